//! Reading licenses.

use axum::Json;
use keydesk_core::{
    AtField, Email, LicenseId, TierKey, Time,
    access::Permission,
    customer::Customer,
    license::{EntitlementDiff, LicenseView, Proration, Quote, TierChange, TierChangeOption},
    records::RecordQuery,
    text,
};
use keydesk_store::central::LicenseSearch;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::http::{Params, Reply, Segments, Staff, State};

const USUAL_PAGE: usize = 50;
const LARGEST_PAGE: usize = 1000;

/// A filter that is not known here is refused, since ignoring it would list licenses that were not asked for.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
#[serde(deny_unknown_fields)]
pub(super) struct Listing {
    email: Option<String>,
    tier: Option<String>,
    /// 50 where it is left out, and 1,000 at most.
    limit: Option<usize>,
    /// The `next` of the page before. Unlike `page`, it stays quick and exact however far the list goes.
    after: Option<String>,
    /// From 1.
    page: Option<usize>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct LicenseList {
    total: i64,
    licenses: Vec<LicenseView>,
    next: Option<LicenseId>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct QuoteFor {
    tier: String,
    #[param(inline)]
    proration: Option<Proration>,
}

/// `credit`, `due` and `currency` are null without both prices in one currency.
#[derive(Serialize, ToSchema)]
pub(super) struct Quoted {
    from: TierKey,
    to: TierKey,
    proration: Option<Proration>,
    credit: Option<i64>,
    due: Option<i64>,
    currency: Option<String>,
    #[schema(value_type = Option<String>, format = DateTime)]
    expires_at: Option<Time>,
    #[serde(rename = "shift")]
    diff: EntitlementDiff,
    /// Every mode that applies.
    options: Vec<TierChangeOption>,
}

/// Lists licenses, oldest first
#[utoipa::path(get, path = "/", tag = "licenses", security(("token" = [])), params(Listing),
    responses((status = 200, description = "A page", body = LicenseList)))]
pub(super) async fn list(
    app: State,
    staff: Staff,
    Params(listing): Params<Listing>,
) -> Reply<Json<LicenseList>> {
    let role = staff.allowed(Permission::Browse)?.role;
    let mut tx = app.db.read().await?;
    let mut records = tx.setup().await?;
    let search = LicenseSearch {
        tier: text::given(listing.tier.as_deref())
            .map(|name| records.catalog.named_tier(name))
            .transpose()?
            .map(|tier| tier.key.to_string()),
        customer: text::given(listing.email.as_deref())
            .map(str::parse::<Email>)
            .transpose()
            .at("email")?
            .as_ref()
            .map(Customer::identity_of),
    };
    let limit = listing.limit.unwrap_or(USUAL_PAGE).clamp(1, LARGEST_PAGE);
    let skip = listing.page.unwrap_or(1).saturating_sub(1).saturating_mul(limit).min(u32::MAX as usize);
    let mut ids = tx
        .find_licenses(
            &search,
            text::given(listing.after.as_deref()).map(str::parse).transpose()?,
            skip,
            limit + 1,
        )
        .await?;
    let next = (ids.len() > limit).then(|| ids[limit - 1]);
    ids.truncate(limit);

    tx.load_more(&mut records, RecordQuery::of_licenses(ids.iter().copied())).await?;
    let (last_seen, now) = (tx.last_seen(&ids).await?, app.now());
    let licenses = ids
        .iter()
        .map(|id| LicenseView::new(&records, records.license(*id)?, &last_seen, role, now))
        .collect::<Result<_, _>>()?;
    Ok(Json(LicenseList { total: tx.count_licenses(&search).await?, licenses, next }))
}

/// Gives one license, by its id or its key
#[utoipa::path(get, path = "/{id}", tag = "licenses", security(("token" = [])), responses((status = 200, description = "The license", body = LicenseView)))]
pub(super) async fn read(
    app: State,
    staff: Staff,
    Segments(name): Segments<String>,
) -> Reply<Json<LicenseView>> {
    let mut tx = app.db.read().await?;
    let records = tx.load(RecordQuery::license_named(&name)).await?;
    let license = records.license_named(&name)?;
    Ok(Json(LicenseView::new(
        &records,
        license,
        &tx.last_seen(&[license.id]).await?,
        staff.any_role().role,
        app.now(),
    )?))
}

/// Says what a tier change would cost and do
#[utoipa::path(get, path = "/{id}/quote", tag = "licenses", security(("token" = [])), params(QuoteFor),
    responses((status = 200, description = "In minor units; below zero is owed to the customer", body = Quoted)))]
pub(super) async fn quote(
    app: State,
    _: Staff,
    Segments(name): Segments<String>,
    Params(asked): Params<QuoteFor>,
) -> Reply<Json<Quoted>> {
    let records = app.db.read().await?.load(RecordQuery::license_named(&name)).await?;
    let change = TierChange::preview(
        &records.effective(records.license_named(&name)?)?,
        records.catalog.named_tier(&asked.tier)?,
        app.now(),
    )?;
    let option = change.option(asked.proration.unwrap_or_default()).cloned();
    let (proration, expires_at) =
        (option.as_ref().map(|one| one.proration), option.as_ref().and_then(|one| one.expires_at));
    let (credit, due, currency) = match option.and_then(|option| option.quote) {
        Some(Quote { credit, due, currency }) => (Some(credit), Some(due), Some(currency)),
        None => (None, None, None),
    };
    let TierChange { from, to, diff, options } = change;
    Ok(Json(Quoted { from, to, proration, credit, due, currency, expires_at, diff, options }))
}
