use keydesk_store::Journal;

use crate::http::{Reply, State};

pub(super) async fn healthz() -> &'static str {
    "ok"
}

pub(super) async fn readyz(app: State) -> Reply<&'static str> {
    app.db.read().await?.head(Journal::Commits).await?;
    Ok("ok")
}
