//! What admins take away from a server. Each goes into the history, and a desk can hand it back after a restore.

use keydesk_core::{
    Endpoint, Result,
    command::{Command, Envelope, ServerCommand},
    release::Release,
};

use crate::{erasure::erase, transaction::Transaction};

pub(crate) fn host_of(url: &str) -> String {
    url.parse::<Endpoint>()
        .ok()
        .and_then(|endpoint| Some(endpoint.url().host_str()?.to_owned()))
        .unwrap_or_default()
}

/// Gives whether it changed anything. The actor is an admin.
pub(crate) async fn carry_out(
    transaction: &mut Transaction,
    envelope: &Envelope,
    command: &ServerCommand,
) -> Result<bool> {
    let (tx, now) = (&mut transaction.tx, transaction.now);
    let changed = match command {
        ServerCommand::EraseCustomer { customer, .. } => {
            return erase(transaction, envelope, *customer).await;
        }
        ServerCommand::RevokeApiToken { id, remove_copy, .. } => {
            tx.revoke_api_token(id, now, *remove_copy).await?
        }
        ServerCommand::RemoveWebhook { id, .. } => tx.remove_webhook(id).await?,
        ServerCommand::WithdrawRelease { product, version } => {
            match tx.release(product.as_str(), version).await?.filter(|release| !release.withdrawn) {
                Some(release) => {
                    tx.save_release(&Release { withdrawn: true, ..release }).await.map(|()| true)?
                }
                None => false,
            }
        }
        ServerCommand::Fold { .. }
        | ServerCommand::MigrateOrders { .. }
        | ServerCommand::CreateApiToken { .. }
        | ServerCommand::AddWebhook { .. }
        | ServerCommand::RollWebhookSecret { .. }
        | ServerCommand::UseServerKey { .. }
        | ServerCommand::AddRelease { .. }
        | ServerCommand::EditRelease { .. } => false,
    };
    Ok(changed && transaction.execute_as(envelope)?.is_some())
}

/// Like `carry_out`, for a route.
pub(crate) async fn administer(transaction: &mut Transaction, command: ServerCommand) -> Result<()> {
    let envelope = transaction.planner().envelope(Command::Server(command.clone()), None, None);
    carry_out(transaction, &envelope, &command).await.map(drop)
}
