use axum::Json;
use keydesk_core::{
    access::Permission,
    catalog::Metered,
    check::{Activity, Attempt, Refusal},
    records::RecordQuery,
};

use serde::Deserialize;
use utoipa::IntoParams;

use crate::http::{Params, Reply, Segments, Staff, State};

const SHOWN: usize = 50;

/// Gives a license's latest 50 attempts, and its usage
#[utoipa::path(get, path = "/{id}/activity", tag = "licenses", security(("token" = [])),
    responses((status = 200, description = "Attempts reach the log within a second", body = Activity)))]
pub(super) async fn of_license(
    app: State,
    staff: Staff,
    Segments(name): Segments<String>,
) -> Reply<Json<Activity>> {
    staff.allowed(Permission::Browse)?;
    let mut tx = app.db.read().await?;
    let records = tx.load(RecordQuery::license_named(&name)).await?;
    let effective = records.effective(records.license_named(&name)?)?;
    let meters = records.catalog.tiers.iter().flat_map(|tier| tier.quotas.keys());
    let quotas = meters
        .map(|meter| Ok((meter.clone(), effective.quota(meter, app.now())?)))
        .collect::<keydesk_core::Result<_>>()?;
    let used = tx.usage(effective.license.id, &quotas, app.now()).await?;
    drop(tx);
    // A meter that only other tiers limit is shown once it has counted something.
    let shown = quotas
        .into_iter()
        .filter(|(meter, _)| used.contains_key(meter) || effective.tier.quotas.contains_key(meter));
    let usage = shown
        .map(|(meter, quota)| (meter.clone(), Metered::new(quota, used.get(&meter).copied().unwrap_or(0))))
        .collect();
    Ok(Json(Activity { attempts: app.recent_attempts(Some(effective.license.id), SHOWN).await?, usage }))
}

/// Gives the latest 50 attempts with keys that no license has
#[utoipa::path(get, path = "/api/v1/attempts", tag = "server", security(("token" = [])),
    responses((status = 200, description = "Newest first, with the keys masked", body = Vec<Attempt>)))]
pub(super) async fn of_unknown_keys(app: State, staff: Staff) -> Reply<Json<Vec<Attempt>>> {
    staff.allowed(Permission::Browse)?;
    Ok(Json(app.recent_attempts(None, SHOWN).await?))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct RefusedSite {
    /// A domain, a site's address or a machine's fingerprint.
    site: String,
}

/// Finds the licenses that have lately refused a site
#[utoipa::path(get, path = "/api/v1/refusals", tag = "licenses", params(RefusedSite), security(("token" = [])),
    responses((status = 200, description = "Each license's latest refusal, newest first", body = Vec<Refusal>)))]
pub(super) async fn refusals(
    app: State,
    staff: Staff,
    Params(asked): Params<RefusedSite>,
) -> Reply<Json<Vec<Refusal>>> {
    staff.allowed(Permission::Browse)?;
    Ok(Json(app.refusals_of(&asked.site).await?))
}
