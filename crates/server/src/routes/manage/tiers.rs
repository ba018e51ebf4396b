use std::collections::BTreeMap;

use axum::{Json, http::StatusCode, response::Response};
use keydesk_core::{
    AtField, Binding, Catalog, Command, Error, KeyType, Needs, Permission, Product, Quota, Result, Seats,
    Swap, Tier, TierKey,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::license_changes::present;
use crate::http::{Reply, Staff, State, Write};

/// In a request, what is left out keeps its value, or for a new tier gets its default.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ProductTier {
    tier_key: String,
    tier_name: Option<String>,
    /// Each product by code, name or repository, or "*" for all. An unknown `owner/name` becomes a new product.
    repos: Option<Vec<String>>,
    /// The same by code. In a request it counts only where `repos` is left out.
    products: Option<Vec<String>>,
    features: Option<BTreeMap<String, bool>>,
    limits: Option<BTreeMap<String, i64>>,
    quotas: Option<BTreeMap<String, Quota>>,
    term: Option<String>,
    #[serde(default, deserialize_with = "present")]
    updates_term: Option<Option<String>>,
    trial: Option<bool>,
    #[serde(default, deserialize_with = "present")]
    price: Option<Option<i64>>,
    #[serde(default, deserialize_with = "present")]
    currency: Option<Option<String>>,
    binding: Option<Binding>,
    #[serde(alias = "max_domains")]
    max_activations: Option<Seats>,
    require_binding: Option<bool>,
    grace_days: Option<u32>,
    key_type: Option<KeyType>,
    archived: Option<bool>,
}

/// Lists the tiers
#[utoipa::path(get, path = "/api/v1/product-tiers", tag = "tiers", security(("token" = [])),
    responses((status = 200, description = "In the catalog's order", body = Vec<ProductTier>)))]
pub(super) async fn list(app: State, staff: Staff) -> Reply<Json<Vec<ProductTier>>> {
    staff.allowed(Permission::Browse)?;
    let catalog = app.db.read().await?.setup().await?.catalog;
    Ok(Json(catalog.tiers.iter().map(|tier| ProductTier::of(&catalog, tier)).collect()))
}

/// Creates or updates a tier; its licenses follow at once
#[utoipa::path(post, path = "/api/v1/product-tiers", tag = "tiers", security(("token" = [])), request_body = ProductTier,
    responses((status = 200, description = "Updated", body = ProductTier), (status = 201, description = "Created", body = ProductTier)))]
pub(super) async fn save(write: Write) -> Reply<Response> {
    let actor = write.allowed(Permission::Administer)?;
    let asked: ProductTier = write.json()?;
    write
        .run(actor, Needs::default(), async move |writing| {
            let key: TierKey = asked.tier_key.parse().at("tier_key")?;
            let was = writing.records.catalog.tier(key.as_str()).cloned();
            let (tier, new_products) =
                asked.onto(was.clone().unwrap_or_else(|| Tier::new(key)), &writing.records.catalog)?;
            let status = if was.is_some() { StatusCode::OK } else { StatusCode::CREATED };
            let products = new_products.into_iter().map(|product| Swap::new(None, Some(product))).collect();
            writing.execute(
                Command::EditCatalog { products, tiers: vec![Swap::new(was, Some(tier.clone()))] },
                None,
            )?;
            Ok((status, ProductTier::of(&writing.records.catalog, &tier)))
        })
        .await
}

impl ProductTier {
    fn of(catalog: &Catalog, tier: &Tier) -> Self {
        let repo = |code: &String| {
            catalog.product(code).and_then(|product| product.repo.clone()).unwrap_or_else(|| code.clone())
        };
        let tier = tier.clone();
        Self {
            tier_key: tier.key.to_string(),
            tier_name: Some(tier.name),
            repos: Some(tier.products.iter().map(repo).collect()),
            products: Some(tier.products),
            features: Some(tier.features),
            limits: Some(tier.limits),
            quotas: Some(tier.quotas),
            term: Some(tier.term.to_string()),
            updates_term: Some(tier.updates_term.map(|term| term.to_string())),
            trial: Some(tier.trial),
            price: Some(tier.price),
            currency: Some(tier.currency),
            binding: Some(tier.binding),
            max_activations: Some(tier.max_activations),
            require_binding: Some(tier.require_binding),
            grace_days: Some(tier.grace_days),
            key_type: Some(tier.key_type),
            archived: Some(tier.archived),
        }
    }

    /// Gives the tier, and the products that must be added for it.
    fn onto(self, was: Tier, catalog: &Catalog) -> Result<(Tier, Vec<Product>)> {
        let mut known = catalog.clone();
        let named = self
            .repos
            .or(self.products)
            .map(|names| names.iter().map(|name| code_of(name, &mut known)).collect::<Result<_>>());
        let updates_term = self
            .updates_term
            .map(|term| term.map(|term| term.parse()).transpose())
            .transpose()
            .at("updates_term")?;
        let tier = Tier {
            name: self.tier_name.unwrap_or(was.name),
            products: named.transpose().at("repos")?.unwrap_or(was.products),
            features: self.features.unwrap_or(was.features),
            limits: self.limits.unwrap_or(was.limits),
            quotas: self.quotas.unwrap_or(was.quotas),
            term: self.term.map(|term| term.parse()).transpose().at("term")?.unwrap_or(was.term),
            updates_term: updates_term.unwrap_or(was.updates_term),
            trial: self.trial.unwrap_or(was.trial),
            price: self.price.unwrap_or(was.price),
            currency: self.currency.unwrap_or(was.currency),
            binding: self.binding.unwrap_or(was.binding),
            max_activations: self.max_activations.unwrap_or(was.max_activations),
            require_binding: self.require_binding.unwrap_or(was.require_binding),
            grace_days: self.grace_days.unwrap_or(was.grace_days),
            key_type: self.key_type.unwrap_or(was.key_type),
            archived: self.archived.unwrap_or(was.archived),
            ..was
        };
        Ok((tier, known.products.split_off(catalog.products.len())))
    }
}

/// A bare name that is not known is more likely a slip than a new product, so only `owner/name` adds one to `known`.
fn code_of(name: &str, known: &mut Catalog) -> Result<String> {
    match (known.named_product(name), name.split_once('/')) {
        _ if name == Tier::EVERY_PRODUCT => Ok(name.to_owned()),
        (Ok(product), _) => Ok(product.code.to_string()),
        (Err(unknown), None) => {
            Err(Error { message: format!("{unknown} A new one is named as owner/name."), ..unknown })
        }
        (Err(_), Some((_, repo))) => {
            let product =
                Product { repo: Some(name.to_owned()), ..Product::new(repo.parse()?, repo.to_owned()) };
            let code = product.code.to_string();
            known.products.push(product);
            Ok(code)
        }
    }
}
