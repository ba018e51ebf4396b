//! The catalog as a TOML file.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize, de::IgnoredAny};
use serde_json::Value;
use toml::Spanned;

use super::{lookup::Catalog, product::Product, tier::Tier};
use crate::{Code, Error, Result, records::fields, text};

/// Where each `[[table]]` and each of its keys stands in the file.
#[derive(Deserialize)]
struct Places {
    #[serde(default)]
    products: Vec<Place>,
    #[serde(default)]
    tiers: Vec<Place>,
}

type Place = Spanned<BTreeMap<Spanned<String>, IgnoredAny>>;

impl Catalog {
    /// Reads a catalog file, whose tiers may also list the products of `known`. Every error gives its line.
    pub fn from_toml(source: &str, known: &Catalog) -> Result<Catalog> {
        let syntax = |error: toml::de::Error| {
            at_line(source, error.span().map_or(0, |span| span.start), error.message())
        };
        let places: Places = toml::from_str(source).map_err(syntax)?;
        let (product_fields, tier_fields) = known_fields()?;
        for (place, fields) in places
            .products
            .iter()
            .map(|place| (place, &product_fields))
            .chain(places.tiers.iter().map(|place| (place, &tier_fields)))
        {
            known_fields_only(place, fields).map_err(|error| located(source, place, error))?;
        }

        let file: Catalog = toml::from_str(source).map_err(syntax)?;
        if file.products.is_empty() && file.tiers.is_empty() {
            return Err(at_line(source, 0, "The catalog is empty. Add [[products]] or [[tiers]] tables."));
        }

        let mut seen = BTreeSet::new();
        for (product, place) in file.products.iter().zip(&places.products) {
            let once = first_time(&mut seen, "product", product.code.as_str(), "code");
            product.validate().and(once).map_err(|error| located(source, place, error))?;
        }
        let all = Catalog {
            products: [&file.products[..], &known.products[..]].concat(),
            tiers: file.tiers.clone(),
            dev_sites: Vec::new(),
        };
        for (tier, place) in file.tiers.iter().zip(&places.tiers) {
            let once = first_time(&mut seen, "tier", tier.key.as_str(), "key");
            let valid = tier.validate().and(once).and(all.validate_references(tier));
            valid.map_err(|error| located(source, place, error))?;
        }
        Ok(file)
    }

    /// Writes what `from_toml` reads, leaving out every field that has its default.
    pub fn to_toml(&self) -> Result<String> {
        let (product_fields, tier_fields) = known_fields()?;
        let products = self
            .products
            .iter()
            .map(|product| table("products", product, &["code", "name"], &product_fields));
        let tiers = self.tiers.iter().map(|tier| table("tiers", tier, &["key", "name"], &tier_fields));
        Ok(products.chain(tiers).collect::<Result<Vec<_>>>()?.join("\n"))
    }
}

fn table<T: Serialize + for<'de> Deserialize<'de>>(
    name: &str,
    item: &T,
    required: &[&str],
    known: &[String],
) -> Result<String> {
    let unwritable = |error: &dyn std::fmt::Display| {
        Error::new(Code::Corrupt, format!("Cannot write the catalog: {error}"))
    };
    let fields = fields::object(item);
    let bare: serde_json::Map<_, _> =
        fields.clone().into_iter().filter(|(key, _)| required.contains(&&**key)).collect();
    let plain = T::deserialize(Value::Object(bare)).map_err(|error| unwritable(&error))?;
    let defaults = fields::object(&plain);
    let optional = fields.keys().filter(|key| known.contains(key) && fields.get(*key) != defaults.get(*key));

    let mut text = format!("[[{name}]]\n");
    for key in required.iter().copied().chain(optional.map(String::as_str)) {
        let value = toml::Value::try_from(&fields[key]).map_err(|error| unwritable(&error))?;
        text.push_str(&format!("{key} = {value}\n"));
    }
    Ok(text)
}

fn first_time<'a>(
    seen: &mut BTreeSet<(&'a str, &'a str)>,
    noun: &'a str,
    id: &'a str,
    field: &str,
) -> Result<()> {
    if seen.insert((noun, id)) {
        return Ok(());
    }
    Err(Error::invalid(format!("The {noun} \"{id}\" appears twice. Remove or rename one.")).at(field))
}

/// The fields that a file may give for a product, and for a tier.
fn known_fields() -> Result<(Vec<String>, Vec<String>)> {
    let names = |fields: serde_json::Map<_, _>| {
        fields.into_iter().map(|(name, _)| name).filter(|name| name != "position").collect()
    };
    Ok((names(fields::object(&Product::new("x".parse()?, String::new()))), names(Tier::blank().fields())))
}

fn known_fields_only(place: &Place, known: &[String]) -> Result<()> {
    let Some(unknown) = place.get_ref().keys().map(Spanned::get_ref).find(|key| !known.contains(key)) else {
        return Ok(());
    };
    let known = text::listed(known.iter().map(|name| format!("`{name}`")));
    Err(Error::invalid(format!("unknown field `{unknown}`, expected one of {known}")).at(unknown))
}

fn located(source: &str, place: &Place, error: Error) -> Error {
    let key = place.get_ref().keys().find(|key| Some(key.get_ref()) == error.field.as_ref());
    at_line(source, key.map_or(place.span().start, |key| key.span().start), &error.message)
}

fn at_line(source: &str, offset: usize, message: &str) -> Error {
    let line = source.bytes().take(offset).filter(|byte| *byte == b'\n').count() + 1;

    Error::new(Code::InvalidCatalog, format!("Catalog line {line}: {}", message.trim()))
}
