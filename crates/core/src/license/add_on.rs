//! Custom entitlements, which outlive every tier change.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{
    AtField, Error, Result, Time,
    catalog::{Catalog, validate_limit},
    text, time,
};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct AddOn {
    pub grant: Grant,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<Time>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Grant {
    Product,
    Feature(bool),
    Limit(i64),
}

impl AddOn {
    pub fn is_live(&self, now: Time) -> bool {
        self.expires_at.is_none_or(|end| now <= end)
    }

    pub fn words(&self) -> String {
        let grant = match self.grant {
            Grant::Product => "granted".to_owned(),
            Grant::Feature(on) => if on { "on" } else { "off" }.to_owned(),
            Grant::Limit(limit) => text::limit_words(limit),
        };
        match self.expires_at {
            Some(end) => format!("{grant} until {}", time::words(end)),
            None => grant,
        }
    }

    pub(crate) fn validate(&self, code: &str) -> Result<()> {
        text::code(code, "add-on code").at("code")?;
        self.expires_at.map(time::in_range).transpose().at("expires")?;
        match self.grant {
            Grant::Limit(limit) => validate_limit(limit).at("value"),
            Grant::Product | Grant::Feature(_) => Ok(()),
        }
    }
}

impl Grant {
    /// Reads `CODE[=VALUE]`, and gives the code as the catalog spells it.
    ///
    /// A feature or limit that no tier has is fine: that is what a custom entitlement is for.
    pub(crate) fn parse(catalog: &Catalog, code: &str, value: Option<&str>) -> Result<(String, Self)> {
        let code = code.trim();
        let spelled = |name: &&String| name.eq_ignore_ascii_case(code);
        let feature = catalog.tiers.iter().flat_map(|tier| tier.features.keys()).find(spelled);
        let limit =
            catalog.tiers.iter().flat_map(|tier| tier.limits.keys().chain(tier.quotas.keys())).find(spelled);
        let product = catalog.find_product(code).map(|product| product.code.to_string());
        let needs = |what: &str| Err(Error::invalid(format!("{} is {what}", text::quoted(code))).at("value"));

        match (text::given(value).map(Self::parse_value).transpose().at("value")?, product, feature, limit) {
            (Some(grant @ Self::Feature(_)), _, Some(name), _)
            | (Some(grant @ Self::Limit(_)), _, _, Some(name)) => Ok((name.clone(), grant)),
            (None | Some(Self::Feature(true)), Some(code), ..) => Ok((code, Self::Product)),
            (_, Some(_), ..) => {
                needs("a product, so it takes no value. An add-on cannot take a product away.")
            }
            (_, _, Some(name), _) => needs(&format!("a feature. Write {name}=true or {name}=false.")),
            (_, _, _, Some(name)) => {
                needs(&format!("a limit. Give a number, like {name}=50, or -1 for unlimited."))
            }
            (Some(grant), ..) => {
                Ok((text::code(code, "feature or limit name").at("code")?.to_owned(), grant))
            }
            (None, ..) => Err(catalog.unknown_product(code).at("code")),
        }
    }

    /// For a name that the catalog does not have, which is more often a slip than a custom entitlement.
    pub(crate) fn doubt(catalog: &Catalog, code: &str) -> Option<String> {
        let names = catalog
            .tiers
            .iter()
            .flat_map(|tier| tier.features.keys().chain(tier.limits.keys()).chain(tier.quotas.keys()));
        let names = BTreeSet::from_iter(names.map(String::as_str));
        if catalog.find_product(code).is_some()
            || names.iter().any(|name| name.eq_ignore_ascii_case(code.trim()))
        {
            return None;
        }
        let hint =
            if names.is_empty() { String::new() } else { text::suggestion(code, names.iter().copied()) };
        let doubt = format!(
            "No tier has {}, so it matters only if your product asks for that name. {hint}",
            text::quoted(code.trim())
        );
        Some(doubt.trim_end().to_owned())
    }

    fn parse_value(value: &str) -> Result<Self> {
        match value.to_lowercase().as_str() {
            "true" | "on" => Ok(Self::Feature(true)),
            "false" | "off" => Ok(Self::Feature(false)),
            "unlimited" => Ok(Self::Limit(-1)),
            number => number.parse().map(Self::Limit).map_err(|_| {
                Error::invalid(format!(
                    "{} is no add-on value. Use true, false or a whole number.",
                    text::quoted(value)
                ))
            }),
        }
    }
}
