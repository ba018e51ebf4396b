//! Walking the licenses, the orders or the history, a page at a time.

use std::path::Path;

use keydesk_core::{Code, Error, Result, license::LicenseView, text};
use keydesk_store::mirror::{LicenseFilter, SortOrder};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use specta::Type;

use super::writer::Writer;
use crate::{
    history::HistoryQuery,
    license::{CHUNK, ListQuery},
    progress::Progress,
    sheet::{COLUMNS, cells_of},
    workspace::{Session, Workspace},
};

const HISTORY_COLUMNS: [&str; 10] =
    ["id", "at", "confirmed_at", "actor", "customer", "license", "summary", "reason", "differences", "batch"];

const ORDER_COLUMNS: [&str; 15] = [
    "id",
    "shop",
    "event",
    "at",
    "amount",
    "currency",
    "order",
    "state",
    "tier",
    "quantity",
    "subscription",
    "test",
    "customer",
    "email",
    "license_id",
];

#[derive(Debug, Clone, Deserialize, Type)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Subject {
    Licenses { filter: LicenseFilter },
    History { search: Option<String> },
    Orders,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct Exported {
    pub rows: usize,
}

impl Workspace {
    /// The file's ending chooses the format. It shows the workspace at one moment, and appears only once it is whole.
    pub async fn export(&self, subject: &Subject, path: &Path, progress: &Progress) -> Result<Exported> {
        let mut session = self.read().await?;
        let writer = match subject {
            Subject::Licenses { filter } => session.export_licenses(filter, path, progress).await?,
            Subject::Orders => session.export_orders(path, progress).await?,
            Subject::History { search } => session.export_history(search.clone(), path, progress).await?,
        };
        crate::files::blocking(move || writer.finish()).await.map(|rows| Exported { rows })
    }
}

impl Session<'_> {
    async fn export_licenses(
        &mut self,
        filter: &LicenseFilter,
        path: &Path,
        progress: &Progress,
    ) -> Result<Writer> {
        let total = self.count(filter).await?;
        let mut writer = Writer::new(path, "licenses", &COLUMNS)?;
        writer.must_fit(total)?;
        let mut query = ListQuery {
            filter: filter.clone(),
            order: SortOrder { reversed: true, ..SortOrder::default() },
            after: None,
            limit: CHUNK,
        };
        loop {
            progress.reached(writer.rows(), total)?;
            let (ids, next) = self.page(&query).await?;
            for view in self.views(&ids).await? {
                writer.write(&self.exported(&view)?, |license| cells_of(license).into())?;
            }
            self.flush().await?;
            let Some(next) = next else { return Ok(writer) };
            query.after = Some(next);
        }
    }

    /// The license as everywhere else, and under `own` what it takes besides to bring it back exactly.
    fn exported(&self, view: &LicenseView) -> Result<Value> {
        let license = self.records.license(view.id)?;
        let mut exported = json!(view);
        // An import dates a suspension anew. `own` has its cause, and the history the rest.
        exported.as_object_mut().and_then(|fields| fields.remove("suspensions"));
        exported["own"] = json!(license.period);
        let own = &mut exported["own"];
        own.as_object_mut().and_then(|period| period.remove("expires_at"));
        // An import knows no orders, so the seats that a quantity gave come back as the license's own.
        let seats = license.overrides.seats.or(license.quantity.map(|_| view.max_activations));
        (own["seats"], own["grace_days"]) = (json!(seats), json!(license.overrides.grace_days));
        (own["suspension"], own["cancelled"]) =
            (json!(license.first_suspension().map(|suspension| suspension.cause)), json!(license.cancelled));
        own["stripe_subscription"] = json!(self.records.stripe_subscription(license));
        own["customer_ref"] = json!(self.records.customer(license.customer)?.reference);
        Ok(exported)
    }

    async fn export_orders(&mut self, path: &Path, progress: &Progress) -> Result<Writer> {
        let (mut writer, total, mut after) =
            (Writer::new(path, "orders", &ORDER_COLUMNS)?, self.tx.count_orders().await?, None);
        writer.must_fit(total)?;
        loop {
            progress.reached(writer.rows(), total)?;
            let (page, Some(next)) = self.orders_before(after, CHUNK).await? else { return Ok(writer) };
            for order in &page {
                writer.write(&json!(order), |json| {
                    let plain =
                        |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
                    ORDER_COLUMNS
                        .map(|name| {
                            Some(&json[name]).filter(|value| !value.is_null()).map(plain).unwrap_or_default()
                        })
                        .into()
                })?;
            }
            self.flush().await?;
            after = Some(next);
        }
    }

    async fn export_history(
        &mut self,
        search: Option<String>,
        path: &Path,
        progress: &Progress,
    ) -> Result<Writer> {
        let mut writer = Writer::new(path, "history", &HISTORY_COLUMNS)?;
        let mut query = HistoryQuery { search, limit: CHUNK, ..HistoryQuery::default() };
        let filter = self.log_filter(&query).await?;
        let total = self.count_entries(&filter).await?
            + self.tx.log_start().await?.seq * i64::from(query.search.is_none());
        writer.must_fit(total)?;
        loop {
            progress.reached(writer.rows(), total)?;
            let page = self.history(&query).await?;
            if let Some(why) = page.older_unavailable {
                return Err(Error::new(Code::Unreachable, why));
            }
            for entry in &page.entries {
                let differences =
                    entry.differences.iter().map(|one| format!("{}: {} → {}", one.field, one.from, one.to));
                writer.write(&json!(entry), |json| {
                    let cell = |name: &str| match name {
                        "customer" => entry.subject.clone().unwrap_or_default(),
                        "differences" if !entry.differences.is_empty() => text::listed(differences.clone()),
                        name => json[name].as_str().unwrap_or_default().to_owned(),
                    };
                    HISTORY_COLUMNS.map(cell).into()
                })?;
            }
            let Some(next) = page.next else { return Ok(writer) };
            query.after = Some(next);
        }
    }
}
