//! What only a server can do. A desk holds these in its history, and hands them back to a server that has lost them.

use serde::{Deserialize, Serialize};

use crate::{CustomerId, ProductCode, access::Role, text};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ServerCommand {
    /// `entries` are those of the history that go with the customer.
    EraseCustomer {
        customer: CustomerId,
        entries: Vec<i64>,
    },
    /// Routine entries up to `through` have had their time.
    Fold {
        through: i64,
        count: u64,
    },
    /// Its entry holds the orders of format 1's order book, as records.
    MigrateOrders {
        count: u64,
    },
    CreateApiToken {
        id: String,
        name: String,
        role: Role,
    },
    RevokeApiToken {
        id: String,
        name: String,
        remove_copy: bool,
    },
    /// Only the host, since the rest of a webhook's address may be a secret.
    AddWebhook {
        id: String,
        host: String,
    },
    RemoveWebhook {
        id: String,
        host: String,
    },
    RollWebhookSecret {
        id: String,
        host: String,
    },
    UseServerKey {
        kid: String,
    },
    AddRelease {
        product: ProductCode,
        version: String,
    },
    EditRelease {
        product: ProductCode,
        version: String,
        /// The names of what changed.
        fields: Vec<String>,
    },
    WithdrawRelease {
        product: ProductCode,
        version: String,
    },
}

impl ServerCommand {
    /// A desk never has a token, a webhook's secret or a package, so it cannot bring those back.
    pub fn can_be_reapplied(&self) -> bool {
        match self {
            Self::EraseCustomer { .. }
            | Self::RevokeApiToken { .. }
            | Self::RemoveWebhook { .. }
            | Self::WithdrawRelease { .. } => true,
            Self::Fold { .. }
            | Self::MigrateOrders { .. }
            | Self::CreateApiToken { .. }
            | Self::AddWebhook { .. }
            | Self::RollWebhookSecret { .. }
            | Self::UseServerKey { .. }
            | Self::AddRelease { .. }
            | Self::EditRelease { .. } => false,
        }
    }

    pub fn summary(&self) -> String {
        match self {
            Self::EraseCustomer { .. } => "Erased a customer".to_owned(),
            Self::Fold { count, .. } => {
                format!("Folded away {} by customers' sites", text::counted(count, "old change"))
            }
            Self::MigrateOrders { count } => {
                format!("Brought in {} from before the upgrade", text::counted(count, "order"))
            }
            Self::CreateApiToken { name, role, .. } => format!("Made the API token {name} ({role})"),
            Self::RevokeApiToken { name, remove_copy: false, .. } => format!("Revoked the API token {name}"),
            Self::RevokeApiToken { name, .. } => {
                format!("Revoked the API token {name}, and asked its desks to remove their copies")
            }
            Self::AddWebhook { host, .. } => format!("Added a webhook at {host}"),
            Self::RemoveWebhook { host, .. } => format!("Removed a webhook at {host}"),
            Self::RollWebhookSecret { host, .. } => format!("Gave the webhook at {host} a new secret"),
            Self::UseServerKey { kid } => format!("Switched to the server key {kid}"),
            Self::AddRelease { product, version } => format!("Released {product} {version}"),
            Self::EditRelease { product, version, fields } => {
                format!("Changed the {} of {product} {version}", text::listed(fields))
            }
            Self::WithdrawRelease { product, version } => format!("Withdrew {product} {version}"),
        }
    }
}
