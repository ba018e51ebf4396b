//! Tiers as the HTTP API has them: a tier's own fields, with its key, name and products under other names.

use axum::{Json, http::StatusCode, response::Response};
use keydesk_core::{
    AtField, Error, Result, TierKey,
    access::Permission,
    catalog::{Catalog, Product, Tier},
    command::{Command, Swap},
    records::RecordQuery,
    text,
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{RefOr, Schema},
};

use crate::http::{Reply, Staff, State, WriteRequest};

/// A tier's fields that are not taken or given under their own names.
const RENAMED: [&str; 4] = ["key", "name", "products", "position"];

/// In a request, what is left out keeps its value, or for a new tier gets its default.
#[derive(Serialize, Deserialize, ToSchema)]

struct Naming {
    tier_key: String,
    tier_name: Option<String>,
    /// Each product by code, name or repository, or "*" for all. An unknown `owner/name` becomes a new product.
    repos: Option<Vec<String>>,
    /// The same by code. In a request it counts only where `repos` is left out.
    products: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ProductTier {
    #[serde(flatten)]
    naming: Naming,
    #[serde(flatten)]
    fields: Map<String, Value>,
}

/// Lists the tiers
#[utoipa::path(get, path = "/api/v1/product-tiers", tag = "tiers", security(("token" = [])),
    responses((status = 200, description = "In the catalog's order", body = Vec<ProductTier>)))]
pub(super) async fn list(app: State, _: Staff) -> Reply<Json<Vec<ProductTier>>> {
    let catalog = app.db.read().await?.setup().await?.catalog;
    Ok(Json(catalog.tiers.iter().map(|tier| ProductTier::of(&catalog, tier)).collect()))
}

/// Creates or updates a tier; its licenses follow at once
#[utoipa::path(post, path = "/api/v1/product-tiers", tag = "tiers", security(("token" = [])), request_body = ProductTier,
    responses((status = 200, description = "Updated", body = ProductTier), (status = 201, description = "Created", body = ProductTier)))]
pub(super) async fn save(write: WriteRequest) -> Reply<Response> {
    let actor = write.allowed(Permission::Administer)?;
    let asked: ProductTier = write.json()?;
    write
        .run(actor, RecordQuery::default(), async move |transaction| {
            let key: TierKey = asked.naming.tier_key.parse().at("tier_key")?;
            let was = transaction.records.catalog.tier(key.as_str()).cloned();
            let (tier, new_products) =
                asked.onto(was.clone().unwrap_or_else(|| Tier::new(key)), &transaction.records.catalog)?;
            let status = if was.is_some() { StatusCode::OK } else { StatusCode::CREATED };
            let products = new_products.into_iter().map(|product| Swap::new(None, Some(product))).collect();
            transaction.execute(
                Command::EditCatalog { products, tiers: vec![Swap::new(was, Some(tier.clone()))] },
                None,
            )?;
            Ok((status, ProductTier::of(&transaction.records.catalog, &tier)))
        })
        .await
}

impl ProductTier {
    fn of(catalog: &Catalog, tier: &Tier) -> Self {
        let repo = |code: &String| {
            catalog.product(code).and_then(|product| product.repo.clone()).unwrap_or_else(|| code.clone())
        };
        let naming = Naming {
            tier_key: tier.key.to_string(),
            tier_name: Some(tier.name.clone()),
            repos: Some(tier.products.iter().map(repo).collect()),
            products: Some(tier.products.clone()),
        };
        Self { naming, fields: own_fields(&tier.fields().into()) }
    }

    /// Gives the tier, and the products that must be added for it.
    fn onto(self, mut tier: Tier, catalog: &Catalog) -> Result<(Tier, Vec<Product>)> {
        let defaults = own_fields(&Tier::blank().fields().into());
        for (name, value) in self.fields {
            let name = if name == "max_domains" { "max_activations" } else { &name };
            let unknown = || {
                Error::invalid(format!("The body has an unknown field {}. Remove it.", text::quoted(name)))
            };
            // Null clears a field that may be empty, and leaves any other alone.
            if defaults.get(name).ok_or_else(unknown)?.is_null() || !value.is_null() {
                let mut edited = json!(tier);
                edited[name] = value;
                tier = Tier::deserialize(edited).map_err(|error| {
                    Error::invalid(error.to_string().chars().take(300).collect::<String>()).at(name)
                })?;
            }
        }
        let (Naming { tier_name, repos, products, .. }, mut known) = (self.naming, catalog.clone());
        if let Some(names) = repos.or(products) {
            tier.products =
                names.iter().map(|name| code_of(name, &mut known)).collect::<Result<_>>().at("repos")?;
        }
        tier.name = tier_name.unwrap_or(tier.name);
        Ok((tier, known.products.split_off(catalog.products.len())))
    }
}

fn own_fields(tier: &Value) -> Map<String, Value> {
    let mut fields = tier.as_object().cloned().unwrap_or_default();
    fields.retain(|name, _| !RENAMED.contains(&name.as_str()));
    fields
}

impl PartialSchema for ProductTier {
    /// Any of the tier's own fields may be null.
    fn schema() -> RefOr<Schema> {
        let mut schema = json!(Naming::schema());
        schema["additionalProperties"] = false.into();
        for (name, mut field) in own_fields(&json!(Tier::schema())["properties"]) {
            field.as_object_mut().and_then(|field| field.remove("description"));
            match field["type"].as_str() {
                Some(kind) => field["type"] = json!([kind, "null"]),
                None if field["type"].is_null() => field = json!({ "oneOf": [field, { "type": "null" }] }),
                None => {}
            }
            schema["properties"][name] = field;
        }
        serde_json::from_value(schema).unwrap_or_else(|_| Naming::schema())
    }
}

impl ToSchema for ProductTier {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        Tier::schemas(schemas);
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
