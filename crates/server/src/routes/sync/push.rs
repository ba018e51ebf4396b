//! Deciding what a desk has queued, in either protocol.

use keydesk_core::{
    Code, Error, Result,
    access::Permission,
    command::{Command, Envelope},
    protocol::{Outcome, PAGE, Pushed, Receipt},
    records::RecordQuery,
};
use serde_json::value::RawValue;

use crate::{administration::carry_out, erasure::erase_again, state::App, transaction::Transaction};

pub(super) fn diverged() -> Error {
    Error::new(Code::Diverged, "The server's log no longer holds what this desk last pulled. Sync again.")
}

pub(super) fn envelopes(commands: &[Box<RawValue>]) -> Result<Vec<Envelope>> {
    if commands.len() > PAGE {
        return Err(Error::new(Code::TooLarge, format!("A push holds {PAGE} commands at most.")));
    }
    let malformed =
        |error| Error::invalid(format!("The body is not the JSON that this route takes: {error}."));
    commands.iter().map(|json| Envelope::read_whole(json.get()).map_err(malformed)).collect()
}

impl App {
    /// The desk has the log up to entry `seen`.
    pub(super) async fn decide_pushed(
        &self,
        mut transaction: Transaction,
        envelopes: &[Envelope],
        seen: i64,
    ) -> Result<Pushed> {
        let to_load = |envelopes: &[Envelope]| {
            RecordQuery::of_commands(envelopes.iter().map(|envelope| &envelope.command))
        };
        transaction.load(to_load(envelopes)).await?;
        let mut known = transaction
            .tx
            .receipts(&Vec::from_iter(envelopes.iter().map(|envelope| envelope.id)), seen)
            .await?;
        let (mut receipts, mut kept, mut may_have_erased) = (Vec::new(), Vec::new(), false);
        for (index, envelope) in envelopes.iter().enumerate() {
            let id = envelope.id;
            if let Some(outcome) = known.get(&id) {
                receipts.push(Receipt { id, outcome: outcome.clone() });
                continue;
            }
            let changed = if let Command::Server(command) = &envelope.command {
                let changed = match transaction.actor.role.require(Permission::Administer) {
                    Ok(()) => carry_out(&mut transaction, envelope, command).await,
                    Err(refusal) => Err(refusal),
                };
                if changed
                    .as_ref()
                    .is_err_and(|error| ![Code::Forbidden, Code::NotFound].contains(&error.code))
                {
                    changed.clone()?;
                }
                changed
            } else {
                transaction.execute_as(envelope).map(|entry| entry.is_some())
            };
            if matches!(envelope.command, Command::Server(_))
                || (changed == Ok(true) && erase_again(&mut transaction, envelope).await?)
            {
                // An erasure forgets what was loaded.
                transaction.flush().await?;
                transaction.load(to_load(&envelopes[index + 1..])).await?;
                may_have_erased = true;
            }
            let outcome = changed.map_or_else(Outcome::Refused, |changed| {
                if changed { Outcome::Committed } else { Outcome::Unchanged }
            });
            // Another desk may hand the same lost change back with more right, and an upgrade may make a command known.
            let is_final = !matches!(&outcome, Outcome::Refused(error) if envelope.first.is_some() || error.code == Code::NewerVersion);
            known.insert(id, outcome.clone());
            kept.extend(is_final.then(|| Receipt { id, outcome: outcome.clone() }));
            receipts.push(Receipt { id, outcome });
        }
        transaction.tx.save_receipts(&kept).await?;
        self.commit(transaction).await?;
        if may_have_erased {
            self.purge_or_leave().await;
        }
        Ok(Pushed { receipts })
    }
}
