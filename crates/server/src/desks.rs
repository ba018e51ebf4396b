//! Which desks sync with this server, and how each stands.

use chrono::TimeDelta;
use keydesk_core::{
    Result,
    access::ApiToken,
    protocol::{DeskInfo, DeskState},
    text,
};
use keydesk_store::{Tx, central::Central};

use crate::state::App;

/// A desk syncs every few seconds, and is written down once in this long.
const PRECISION: TimeDelta = TimeDelta::minutes(1);

/// A format-1 desk has no id of its own, and goes by its token.
pub(crate) fn format1_id(token: &ApiToken) -> String {
    format!("token-{}", token.id)
}

/// Latest sync first.
pub(crate) async fn list_desks(tx: &mut Tx<Central>) -> Result<Vec<DeskInfo>> {
    let (mut desks, tokens, asked) =
        (tx.desks().await?, tx.api_tokens().await?, tx.asked_to_remove_copy().await?);
    for desk in desks.iter_mut().filter(|desk| desk.state != DeskState::RemovedCopy) {
        if asked.contains(&desk.token_id) {
            desk.state = DeskState::AskedToRemoveCopy;
        } else if tokens.iter().any(|token| token.id == desk.token_id && token.revoked_at.is_some()) {
            desk.state = DeskState::Revoked;
        }
    }
    desks.sort_by_key(|desk| std::cmp::Reverse(desk.last_sync_at));
    Ok(desks)
}

impl App {
    pub(crate) async fn note_desk(
        &self,
        token: &ApiToken,
        id: &str,
        (version, protocol): (&str, u32),
        state: DeskState,
    ) -> Result<()> {
        let (id, version) = (text::required_line(id, "desk's id")?, text::line(version, "desk's version")?);
        let (token_id, name, role) = (token.id.clone(), token.name.clone(), token.role);
        let desk = DeskInfo { id, token_id, name, role, version, protocol, last_sync_at: self.now(), state };
        let known = self.db.read().await?.desk(&desk.id).await?;
        if known.is_some_and(|known| {
            desk.last_sync_at - known.last_sync_at < PRECISION
                && DeskInfo { last_sync_at: desk.last_sync_at, ..known } == desk
        }) {
            return Ok(());
        }
        let mut tx = self.db.write_aside().await?;
        if protocol > 1 {
            // It has been updated. Should another desk with this token not be, its next sync lists it again.
            tx.remove_desk(&format1_id(token)).await?;
        }
        tx.save_desk(&desk).await?;
        tx.commit().await
    }
}
