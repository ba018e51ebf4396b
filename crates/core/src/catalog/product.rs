use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{AtField, Error, ProductCode, Result, newer::NewerFields, text};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]

pub struct Product {
    pub code: ProductCode,
    pub name: String,
    /// `owner/name`.
    pub repo: Option<String>,
    /// Other names that customers' sites send for it, such as an id from an earlier license manager.
    #[serde(default)]
    pub aliases: Vec<String>,
    /// Its update feed is empty without a key. Joomla sends none there, so leave this off for Joomla extensions.
    #[serde(default)]
    pub private_feed: bool,
    /// No longer offered; whoever holds it keeps it.
    #[serde(default)]
    pub archived: bool,
    /// Its place in the catalog; `decide` assigns it.
    #[serde(default)]
    pub position: u32,
    #[serde(flatten)]
    #[specta(skip)]
    pub newer: NewerFields,
}

impl Product {
    pub fn new(code: ProductCode, name: String) -> Self {
        Self {
            code,
            name,
            repo: None,
            aliases: Vec::new(),
            private_feed: false,
            archived: false,
            position: 0,
            newer: NewerFields::default(),
        }
    }

    /// `wanted` is in lower case.
    pub(super) fn answers_to(&self, wanted: &str) -> bool {
        let repo_name = self.repo_parts().map(|(_, name)| name);
        [Some(self.name.as_str()), self.repo.as_deref(), repo_name]
            .into_iter()
            .flatten()
            .chain(self.aliases.iter().map(String::as_str))
            .any(|name| name.chars().flat_map(char::to_lowercase).eq(wanted.chars()))
    }

    pub fn repo_parts(&self) -> Option<(&str, &str)> {
        self.repo.as_deref()?.split_once('/')
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.code.validate().at("code")?;
        text::required_line(&self.name, "product's name").at("name")?;
        for alias in &self.aliases {
            text::required_line(alias, "alias").at("aliases")?;
        }
        let is_part = |part: &str| {
            (1..=100).contains(&part.len())
                && part.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
        };
        match (&self.repo, self.repo_parts()) {
            (None, _) => Ok(()),
            (_, Some((owner, name))) if is_part(owner) && is_part(name) => Ok(()),
            (Some(repo), _) => Err(Error::invalid(format!(
                "{} is not a repository. Write it as owner/name.",
                text::quoted(repo)
            ))
            .at("repo")),
        }
    }
}
