//! The server's API tokens.

use clap::Subcommand;
use keydesk_core::{
    Result,
    access::{ApiToken, Role},
    time,
};
use serde_json::json;

use crate::{
    context::Context,
    flags::one_of,
    output::{Output, table},
};

#[derive(Subcommand)]
pub enum Token {
    /// List the tokens
    List,
    /// Make a token. It is shown this once
    Create {
        #[arg(long, value_parser = one_of::<Role>(&["viewer", "support", "admin", "shop"]))]
        role: Role,
        #[arg(long)]
        name: String,
        /// A date, or a span like "90 days" [default: never]
        #[arg(long, value_name = "WHEN")]
        expires: Option<String>,
    },
    /// End a token at once
    Revoke {
        id: String,
        /// Also ask its desks to remove their copies of the records, when they next try to sync
        #[arg(long)]
        remove_copy: bool,
    },
}

impl Token {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        match self {
            Self::Create { role, name, expires } => {
                return desk
                    .create_api_token(&name, role, expires.as_deref())
                    .await
                    .map(|token| Output::new(&token, &token.token));
            }
            Self::Revoke { id, remove_copy } => desk.revoke_api_token(&id, remove_copy).await?,
            Self::List => {}
        }
        let tokens = desk.api_tokens().await?;
        let when = |at: Option<_>| at.map(time::words).unwrap_or_default();
        let row = |token: &ApiToken| {
            [
                token.id.clone(),
                token.name.clone(),
                token.role.to_string(),
                when(token.last_used_at),
                when(token.expires_at),
                when(token.revoked_at),
            ]
        };
        Ok(Output::new(
            &json!({ "tokens": tokens }),
            table(["id", "name", "role", "last used", "expires", "revoked"], tokens.iter().map(row)),
        ))
    }
}
