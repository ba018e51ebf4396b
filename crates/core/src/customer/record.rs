//! Who a license belongs to.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{AtField, CustomerId, Email, Error, LicenseKey, Result, Time, newer::NewerFields, text};

const ERASED: &str = "erased-";
const MOST_NOTES: usize = 500;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Customer {
    pub id: CustomerId,
    pub name: Option<String>,
    pub email: Option<Email>,
    /// The organisation id that offline keys carry as their subject.
    pub org: Option<String>,
    /// How another system knows the customer. Without an email address, it is their identity.
    pub reference: Option<String>,
    /// Staff can search for these. Only those of merged customers also name the customer to a shop: one that was
    /// corrected may be a stranger's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[specta(skip)]
    pub former_emails: Vec<Email>,
    /// By their ids, which sort by time.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[specta(skip)]
    pub notes: BTreeMap<String, Note>,
    /// The record holds no license any more, and stays so that its identity leads to this customer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[specta(skip)]
    pub merged_into: Option<CustomerId>,
    /// Every record that leads to this one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[specta(skip)]
    pub merged: Vec<CustomerId>,
    #[serde(flatten)]
    #[specta(skip)]
    pub newer: NewerFields,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Note {
    pub at: Time,
    pub by: String,
    pub text: String,
}

impl Customer {
    pub const ERASED_LABEL: &str = "Erased customer";

    pub fn new(id: CustomerId, name: Option<String>, email: Option<Email>) -> Self {
        let (org, reference, former_emails, notes, merged_into, merged, newer) = Default::default();
        Self { id, name, email, org, reference, former_emails, notes, merged_into, merged, newer }
    }

    /// What a command says of a customer. Two desks may each have met them offline, so the id alone is not enough.
    pub(crate) fn contact(&self) -> Self {
        let Self { id, name, email, org, reference, .. } = self.clone();
        Self { org, reference, ..Self::new(id, name, email) }
    }

    /// Its own id, and those of the customers who were merged into it.
    pub fn ids(&self) -> impl Iterator<Item = CustomerId> {
        [self.id].into_iter().chain(self.merged.iter().copied())
    }

    /// Its address, and those that it had.
    pub fn emails(&self) -> impl Iterator<Item = &Email> {
        self.email.iter().chain(&self.former_emails)
    }

    /// Adds to `former_emails`, which never holds the present address or a repeat.
    pub(super) fn remember<'a>(&mut self, emails: impl Iterator<Item = &'a Email>) {
        let mut seen = std::collections::BTreeSet::from_iter(self.email.iter().map(Self::identity_of));
        self.former_emails.extend(emails.cloned());
        self.former_emails.retain(|email| seen.insert(Self::identity_of(email)));
    }

    /// As a viewer gets it: without a key that was pasted into a note.
    pub fn masked(mut self) -> Self {
        self.notes.values_mut().for_each(|note| note.text = LicenseKey::mask_in(None, &note.text));
        self
    }

    /// No two customers share this.
    pub fn identity(&self) -> String {
        Self::identity_by(self.email.as_ref(), self.reference.as_deref())
            .unwrap_or_else(|| format!("id:{}", self.id))
    }

    pub(crate) fn identity_by(email: Option<&Email>, reference: Option<&str>) -> Option<String> {
        email.map(Self::identity_of).or_else(|| reference.map(Self::identity_of_reference))
    }

    pub fn identity_of_reference(reference: &str) -> String {
        format!("ref:{}", reference.to_lowercase())
    }

    /// The identity that it would have without its address.
    pub fn alias(&self) -> Option<String> {
        self.email.as_ref().and(self.reference.as_deref()).map(Self::identity_of_reference)
    }

    pub fn identity_of(email: &Email) -> String {
        email.as_str().to_lowercase()
    }

    /// All that an erasure leaves.
    pub(super) fn erased(&self) -> Self {
        Self { reference: Some(format!("{ERASED}{}", self.id.0.simple())), ..Self::new(self.id, None, None) }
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

    /// With the address, which tells two of one name apart.
    pub fn full_label(&self) -> String {
        match (&self.name, &self.email) {
            (Some(name), Some(email)) => format!("{name} ({email})"),
            _ => self.label().to_owned(),
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        text::optional_line(self.name.as_deref(), "name").at("name")?;
        text::optional_line(self.org.as_deref(), "organisation id").at("org")?;
        text::optional_line(self.reference.as_deref(), "customer reference")?;
        if self.notes.len() > MOST_NOTES {
            return Err(Error::not_allowed(format!(
                "A customer has {MOST_NOTES} notes at most. Remove some first."
            )));
        }
        match &self.email {
            Some(email) => email.validate().at("email"),
            None if self.reference.is_some() => Ok(()),
            None => Err(Error::invalid("A customer needs an email address. Fill it in.").at("email")),
        }
    }
}
