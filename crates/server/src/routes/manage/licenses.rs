//! Reading licenses.

use axum::Json;
use keydesk_core::{
    AtField, CustomerId, Email, LicenseId, TierKey, Time,
    access::{Permission, Role},
    license::{EntitlementDiff, LicenseView, Proration, Quote, TierChange, TierChangeOption},
    records::RecordQuery,
    text,
};
use keydesk_store::{
    Tx,
    central::{Central, LicenseSearch},
};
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
    /// The customer's organisation id, exactly.
    org: Option<String>,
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
    // A shop looks after one customer at a time.
    let names_customer =
        text::given(listing.email.as_deref()).or(text::given(listing.org.as_deref())).is_some();
    let role = if names_customer { staff.any_role() } else { staff.allowed(Permission::Browse)? }.role;
    let mut tx = app.db.read().await?;
    let mut records = tx.setup().await?;
    let email = text::given(listing.email.as_deref()).map(str::parse::<Email>).transpose().at("email")?;
    if let Some(email) = &email {
        tx.load_more(&mut records, RecordQuery::customer_named(email.as_str())).await?;
    }
    let search = LicenseSearch {
        tier: text::given(listing.tier.as_deref())
            .map(|name| records.catalog.named_tier(name))
            .transpose()?
            .map(|tier| tier.key.to_string()),
        // No customer has the nil id.
        customer: email.map(|email| {
            records.customer_named(email.as_str()).map_or(CustomerId(uuid::Uuid::nil()), |one| one.id)
        }),
        org: text::given(listing.org.as_deref()).map(str::to_owned),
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
    let mut licenses: Vec<_> = ids
        .iter()
        .map(|id| LicenseView::new(&records, records.license(*id)?, &last_seen, role, now))
        .collect::<Result<_, _>>()?;
    mask_for(role, &mut tx, &mut licenses).await?;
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
    let role = staff.any_role().role;
    let mut view = LicenseView::new(&records, license, &tx.last_seen(&[license.id]).await?, role, app.now())?;
    mask_for(role, &mut tx, std::slice::from_mut(&mut view)).await?;
    Ok(Json(view))
}

async fn mask_for(role: Role, tx: &mut Tx<Central>, views: &mut [LicenseView]) -> Reply<()> {
    if role.may(Permission::SeeKeys) {
        return Ok(());
    }
    let mut texts = Vec::new();
    for LicenseView { notes, suspensions, .. } in views {
        texts.extend(suspensions.iter_mut().filter_map(|one| one.reason.as_mut()).chain([notes]));
    }
    Ok(tx.mask_keys_in(texts).await.map(drop)?)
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
        &records,
        records.license_named(&name)?,
        records.catalog.named_tier(&asked.tier)?,
        &[],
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
