use axum::Json;
use keydesk_core::{
    Code, Error, Result,
    catalog::{Metered, Per},
    check::{Query, Seating, StepName, check},
    delivery::Notice,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    http::{Body, Caller, Reply, State},
    lookup::standing,
    state::{App, CachedLicense},
};

#[derive(Deserialize, ToSchema)]
pub(super) struct Usage {
    #[serde(alias = "license_key")]
    dlid: String,
    meter: String,
    /// 1 where it is left out; 0 only asks. Below 0, it lowers a `total` meter.
    amount: Option<i64>,
    /// Where a site is named, it must pass the check too.
    domain: Option<String>,
    fingerprint: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Counted {
    meter: String,
    #[serde(flatten)]
    metered: Metered,
}

/// Counts a use against a quota: all of `amount`, or with 429 none of it
#[utoipa::path(post, path = "/api/v1/licensing/usage", tag = "sites", request_body = Usage,
    responses((status = 200, description = "What remains", body = Counted)))]
pub(super) async fn count(app: State, caller: Caller, Body(usage): Body<Usage>) -> Reply<Json<Counted>> {
    let amount = usage.amount.unwrap_or(1);
    let mut query = caller.query(usage.domain.as_deref(), usage.fingerprint.as_deref())?;
    let mut cached = app.known("usage", &usage.dlid, &query).await?;
    if cached.effective()?.tier.auto_activate {
        query.meter = Some(usage.meter.clone());
        app.check_and_seat(&mut cached, &mut query, Seating::ByTier).await?;
    }
    let outcome = app.meter(&cached, &query, &usage.meter, amount).await;
    app.note_attempt("usage", Ok(&cached), &query, outcome.as_ref().err().map(|error| error.code));
    Ok(Json(Counted { meter: usage.meter, metered: outcome? }))
}

impl App {
    async fn meter(
        &self,
        cached: &CachedLicense,
        query: &Query,
        meter: &str,
        amount: i64,
    ) -> Result<Metered> {
        let (effective, now) = (cached.effective()?, self.now());
        // The quota's own step is the atomic count below.
        check(Some(&effective), query, now)
            .among(|step| standing(step) || [StepName::AllowedDomains, StepName::Seat].contains(&step))?;
        let quota = effective.quota(meter, now)?;
        if amount < 0 && quota.per != Per::Total {
            return Err(
                Error::invalid("The amount cannot be below zero: only a total meter falls.").at("amount")
            );
        }
        let mut tx = self.db.write_aside().await?;
        let used = tx.meter(effective.license.id, (meter, quota), amount, now).await?.ok_or_else(|| {
            if amount < 0 {
                return Error::invalid(format!("The {meter} meter is at 0, and cannot fall.")).at("amount");
            }
            Error::new(
                Code::UsageLimit,
                format!(
                    "{amount} more would pass the {meter} quota of {}. Nothing was counted.",
                    quota.limit
                ),
            )
        })?;
        if let Some(percent) =
            quota.warning(used).filter(|reached| amount > 0 && quota.warning(used - amount) != Some(*reached))
        {
            let notice = Notice::Usage { meter: meter.to_owned(), percent, used, limit: quota.limit };
            self.queue_usage_notice(&mut tx, &effective, notice, quota.window_start(now)).await?;
        }
        tx.commit().await?;
        Ok(Metered::new(quota, used))
    }
}
