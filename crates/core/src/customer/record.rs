//! Who a license belongs to.

use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{AtField, CustomerId, Email, Error, Result, newer::NewerFields, text};

const ERASED: &str = "erased-";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Customer {
    pub id: CustomerId,
    pub name: Option<String>,
    pub email: Option<Email>,
    /// The organisation id that offline keys carry as their subject.
    pub org: Option<String>,
    /// How another system knew a customer who came without an email address.
    pub reference: Option<String>,
    #[serde(flatten)]
    #[specta(skip)]
    pub newer: NewerFields,
}

impl Customer {
    pub const ERASED_LABEL: &str = "Erased customer";

    /// No two customers share this.
    pub fn identity(&self) -> String {
        Self::identity_by(self.email.as_ref(), self.reference.as_deref())
            .unwrap_or_else(|| format!("id:{}", self.id))
    }

    pub(crate) fn identity_by(email: Option<&Email>, reference: Option<&str>) -> Option<String> {
        email.map(Self::identity_of).or_else(|| Some(format!("ref:{}", reference?.to_lowercase())))
    }

    pub fn identity_of(email: &Email) -> String {
        email.as_str().to_lowercase()
    }

    /// All that an erasure leaves.
    pub(super) fn erased(&self) -> Self {
        let (id, reference) = (self.id, Some(format!("{ERASED}{}", self.id.0.simple())));
        Self { id, name: None, email: None, org: None, reference, newer: NewerFields::default() }
    }

    pub fn is_erased(&self) -> bool {
        self.reference.as_ref().is_some_and(|reference| reference.starts_with(ERASED))
            && *self == self.erased()
    }

    /// What lists call this customer.
    pub fn label(&self) -> &str {
        if self.is_erased() {
            return Self::ERASED_LABEL;
        }
        let email = self.email.as_ref().map(Email::as_str);
        self.name.as_deref().or(email).or(self.reference.as_deref()).unwrap_or("Unnamed customer")
    }

    pub(crate) fn validate(&self) -> Result<()> {
        text::optional_line(self.name.as_deref(), "name").at("name")?;
        text::optional_line(self.org.as_deref(), "organisation id").at("org")?;
        text::optional_line(self.reference.as_deref(), "customer reference")?;
        match &self.email {
            Some(email) => email.validate().at("email"),
            None if self.reference.is_some() => Ok(()),
            None => Err(Error::invalid("A customer needs an email address. Fill it in.").at("email")),
        }
    }
}
