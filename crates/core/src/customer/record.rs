//! Who a license belongs to.

use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{AtField, CustomerId, Email, Error, Result, text};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Customer {
    pub id: CustomerId,
    pub name: Option<String>,
    pub email: Option<Email>,
    /// The organisation id that offline keys carry as their subject.
    pub org: Option<String>,
    /// How another system knew a customer who came without an email address.
    pub reference: Option<String>,
}

impl Customer {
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

    /// What lists call this customer.
    pub fn label(&self) -> &str {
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
