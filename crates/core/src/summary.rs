//! One line for each change, for the history. It never holds a key.

use crate::{Catalog, Change, Command, Period, Record, Records, Swap, fields, text, time};

/// `records` are as they were before `changes`.
pub(crate) fn of(records: &Records, command: &Command, changes: &[Change]) -> String {
    let tier_name =
        |key: &crate::TierKey| records.catalog.tier(key.as_str()).map_or(key.to_string(), |t| t.name.clone());
    match command {
        Command::Issue { license, .. } => format!("Issued a license on {}", tier_name(&license.tier)),
        Command::Import { was: None, license, .. } => {
            format!("Imported a license on {}", tier_name(&license.tier))
        }
        Command::Import { .. } => "Updated by an import".to_owned(),
        Command::ChangeTier { tier, .. } => {
            format!("Changed tier from {} to {}", tier_name(&tier.from), tier_name(&tier.to))
        }
        Command::Renew { period, .. } => match period.to {
            Period::Until { expires_at, .. } => format!("Renewed through {}", time::words(expires_at)),
            Period::Lifetime { .. } => "Renewed".to_owned(),
        },
        Command::Extend { days, period, .. } => {
            format!(
                "Extended by {}, through {}",
                text::counted(days, "day"),
                time::expiry_words(period.to.expires_at())
            )
        }
        Command::Suspend { .. } => "Suspended".to_owned(),
        Command::Resume { .. } => "Resumed".to_owned(),
        Command::Cancel { .. } => "Cancelled".to_owned(),
        Command::Revoke { .. } => "Revoked".to_owned(),
        Command::Rekey { .. } => "Replaced the key".to_owned(),
        Command::Amend { .. } => format!("Changed {}", changed_fields(changes)),
        Command::SetAddOn { code, add_on, .. } => match add_on {
            Swap { to: None, .. } => format!("Removed add-on {code}"),
            Swap {
                from: None,
                to: Some(crate::AddOn { grant: crate::Grant::Product, expires_at: None }),
            } => format!("Added add-on {code}"),
            Swap { from: None, to: Some(new) } => format!("Added add-on {code}: {}", new.words()),
            Swap { to: Some(new), .. } => format!("Changed add-on {code}: {}", new.words()),
        },
        Command::Activate { .. } => match changes.first().and_then(Change::record) {
            Some(Record::Activation(activation)) => format!("Activated {}", activation.site),
            _ => "Activated a site".to_owned(),
        },
        Command::Deactivate { site, .. } => format!("Deactivated {site}"),
        Command::EditCustomer(_) => format!("Changed the customer's {}", changed_fields(changes)),
        Command::EditCatalog { .. } => match &Catalog::change_lines(changes)[..] {
            [only] => only.clone(),
            lines => format!("Made {} to the catalog", text::counted(lines.len(), "change")),
        },
        Command::EditSettings(_) => format!("Set the {}", changed_fields(changes)),
        Command::AddSigningKey { .. } => match changes.first().and_then(Change::record) {
            Some(Record::SigningKey(key)) => format!("Added signing key {}, {}", key.kid, key.stage),
            _ => "Added a signing key".to_owned(),
        },
        Command::UseSigningKey(swap) => {
            format!("Put signing key {} to use", swap.to.as_deref().unwrap_or_default())
        }
        Command::MarkCompromised { kid } => format!("Marked signing key {kid} as compromised"),
        Command::RecordToken(token) => match &token.claims.deployment_ids[..] {
            [] => "Signed an offline key".to_owned(),
            ids => format!("Signed an offline key for {}", text::listed(ids)),
        },
        Command::RevokeToken { .. } => "Revoked an offline key".to_owned(),
        Command::RecordRevocationList(list) => format!("Signed revocation list {}", list.sequence),
        Command::Undo { change } => match records.entries.get(change).map(|entry| entry.summary.as_str()) {
            Some(undone) => undone
                .strip_prefix("Undid: ")
                .map_or_else(|| format!("Undid: {undone}"), |again| format!("Redid: {again}")),
            None => "Undid a change".to_owned(),
        },
    }
}

fn changed_fields(changes: &[Change]) -> String {
    text::listed(
        changes.iter().flat_map(fields::of_change).map(|one| one.field.to_lowercase().replace("ips", "IPs")),
    )
}

impl Catalog {
    /// One line for each product or tier in `changes`.
    pub fn change_lines(changes: &[Change]) -> Vec<String> {
        let about = |record: &Record| match record {
            Record::Product(product) => Some((format!("product {}", product.name), product.archived)),
            Record::Tier(tier) => Some((format!("tier {}", tier.name), tier.archived)),
            _ => None,
        };
        let line = |change: &Change| {
            Some(match (change.before.as_ref().and_then(about), change.after.as_ref().and_then(about)) {
                (None, Some((name, _))) => format!("Added {name}"),
                (Some((name, _)), None) => format!("Deleted {name}"),
                (Some((_, false)), Some((name, true))) => format!("Archived {name}"),
                (Some((_, true)), Some((name, false))) => format!("Restored {name}"),
                // A tier's fields are many, and a preview lists them beside the licenses that they touch.
                (_, Some((name, _))) if matches!(change.after, Some(Record::Product(_))) => {
                    let differences = fields::differences(change.before.as_ref()?, change.after.as_ref()?);
                    format!(
                        "Changed {name}: {}",
                        text::listed(differences.iter().map(|one| one.field.to_lowercase()))
                    )
                }
                (_, after) => format!("Changed {}", after?.0),
            })
        };
        changes.iter().filter_map(line).collect()
    }
}
