//! The desks that sync with the server.

use clap::Subcommand;
use keydesk_core::{Result, protocol::DeskInfo, text, time};
use serde_json::json;

use crate::{
    context::{self, Context},
    output::{Output, table, word},
};

#[derive(Subcommand)]
pub enum Desk {
    /// List the desks, each with its version and its last sync
    List,
    /// Remove this desk's copy of the records, once its API token is revoked
    RemoveCopy {
        /// Do not ask; needed where there is no terminal
        #[arg(long)]
        yes: bool,
    },
}

impl Desk {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        if let Self::RemoveCopy { yes } = self {
            let status = desk.sync_status().await?;
            let unsent = text::counted(status.pending + status.review, "change");
            context::confirm(
                yes,
                &format!(
                    "This removes every license and the history from this desk, with {unsent} that the server does not have."
                ),
                "remove",
            )?;
            desk.remove_copy().await?;
            return Ok(Output::new(
                &json!({ "removed": true }),
                "Removed this desk's copy. Signing keys stay in the key store.",
            ));
        }
        let desks = desk.desks().await?;
        let row = |desk: &DeskInfo| {
            [
                desk.name.clone(),
                desk.role.to_string(),
                desk.version.clone(),
                time::words(desk.last_sync_at),
                word(&desk.state),
                desk.token_id.clone(),
            ]
        };
        Ok(Output::new(
            &json!({ "desks": desks }),
            table(["name", "role", "version", "last sync", "state", "api token"], desks.iter().map(row)),
        ))
    }
}
