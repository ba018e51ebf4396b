//! What a request says, as PHP would have read it.

use std::collections::BTreeMap;

use axum::http::{HeaderMap, header};
use keydesk_core::{
    Code, Error, Result,
    catalog::{Catalog, Product},
    check::Query,
};
use percent_encoding::percent_decode_str;

use crate::http::Caller;

const LARGEST_BATCH: usize = 100;

#[derive(Clone)]
pub(crate) struct Asked {
    pub caller: Caller,
    values: BTreeMap<String, String>,
    /// WordPress names its site in the User-Agent.
    sender: Option<String>,
}

impl Asked {
    /// The form wins over the query.
    pub fn read(caller: Caller, headers: &HeaderMap, query: &[u8], form: &[u8]) -> Self {
        let agent = headers
            .get(header::USER_AGENT)
            .and_then(|agent| agent.to_str().ok()?.strip_prefix("WordPress/")?.split_once(';'));
        let values =
            [query, form].into_iter().flat_map(|pairs| url::form_urlencoded::parse(pairs).into_owned());
        Self { caller, values: values.collect(), sender: agent.map(|(_, site)| site.trim().to_owned()) }
    }

    /// PHP sends false as 0.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(|value| value.trim()).filter(|value| !["", "0"].contains(value))
    }

    pub fn key(&self) -> &str {
        self.get("license").unwrap_or_default()
    }

    /// The sample updaters encode it twice.
    pub fn item_name(&self) -> Option<String> {
        self.get("item_name").or(self.get("name")).map(|name| decoded(&name.replace('+', " ")))
    }

    pub fn site(&self) -> Option<String> {
        self.get("url").map(decoded).or(self.sender.clone())
    }

    /// A site's address that cannot be read is as good as none.
    pub fn query(&self) -> Query {
        self.caller
            .query(self.site().as_deref(), None)
            .unwrap_or_else(|_| Query { ip: Some(self.caller.0), ..Query::default() })
    }

    /// What it calls the product, where it names one.
    pub fn item(&self) -> Option<String> {
        self.get("item_id").map(str::to_owned).or(self.item_name())
    }

    /// Names are compared by their letters and digits alone, which is no stricter than as WordPress slugs.
    pub fn product<'a>(&self, catalog: &'a Catalog) -> Option<&'a Product> {
        let slug = |name: &str| {
            String::from_iter(
                name.replace("&amp;", "&").to_lowercase().chars().filter(|c| c.is_alphanumeric()),
            )
        };
        self.get("item_id").and_then(|id| catalog.find_product(id)).or_else(|| {
            let name = self.item_name()?;
            let is_named = |product: &&Product| {
                let mut names = [&*product.name, product.code.as_str()]
                    .into_iter()
                    .chain(product.aliases.iter().map(String::as_str));
                names.any(|known| slug(known) == slug(&name))
            };
            catalog.find_product(&name).or_else(|| catalog.products.iter().find(is_named))
        })
    }

    /// The word for a product that the key does not hold.
    pub fn mismatch(&self) -> &'static str {
        if self.get("item_id").is_some() { "invalid_item_id" } else { "item_name_mismatch" }
    }

    /// The requests in `products[NAME][PARAMETER]`, by their names.
    pub fn batch(&self) -> Result<BTreeMap<String, Self>> {
        let mut batch = BTreeMap::new();
        for (path, value) in &self.values {
            let parts =
                path.strip_prefix("products[").and_then(|rest| rest.strip_suffix(']')?.split_once("]["));
            let Some((name, parameter)) = parts else { continue };
            let blank = || Self { caller: self.caller, values: BTreeMap::new(), sender: self.site() };
            batch
                .entry(name.to_owned())
                .or_insert_with(blank)
                .values
                .insert(parameter.to_owned(), value.clone());
            if batch.len() > LARGEST_BATCH {
                return Err(Error::new(
                    Code::TooLarge,
                    format!("A request may ask about {LARGEST_BATCH} products at most."),
                ));
            }
        }
        Ok(batch)
    }
}

fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}
