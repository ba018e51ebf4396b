//! How the server is doing.

use keydesk_core::{Result, time};

use crate::{
    context::Context,
    output::{Output, facts, paragraphs},
};

pub async fn show(context: &Context) -> Result<Output> {
    let health = context.unlocked_desk().await?.server_health().await?;
    let about = facts([
        ("Last backup", health.last_backup_at.map_or("never".to_owned(), time::words)),
        ("Schedule", health.backup_schedule.clone().unwrap_or("none".to_owned())),
        ("Disk", health.disk_free.map(|free| format!("{} MB free", free >> 20)).unwrap_or_default()),
        (
            "Mail and webhooks",
            format!("{} waiting, {} failed", health.deliveries_waiting, health.deliveries_failed),
        ),
    ]);
    let text = paragraphs([about].into_iter().chain(health.warnings.iter().cloned()));
    Ok(Output::new(&health, text).succeeding(health.warnings.is_empty()))
}
