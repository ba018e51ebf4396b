//! A new license, as a person or a shop asks for it.

use serde::{Deserialize, Serialize};
use specta::Type;

use super::record::{License, Overrides};
use crate::{
    AtField, Code, CustomerId, Email, Error, LicenseId, LicenseKey, Period, Result, Seats,
    catalog::Tier,
    command::{Command, Planner, parsed_list},
    customer::Customer,
    lookup_form,
    records::RecordQuery,
    text, typed_date,
};

#[derive(Debug, Clone, Default, Serialize, Deserialize, Type)]
#[serde(default)]
pub struct IssueRequest {
    pub tier: String,
    pub email: String,
    pub name: Option<String>,
    pub org: Option<String>,
    /// The shop's id for the customer. With it, `email` may be empty.
    #[specta(skip)]
    pub reference: Option<String>,
    /// A date or "never"; one term from today where it is left out.
    pub expires: Option<String>,
    /// A key that the customer already has; a new one where it is left out.
    pub key: Option<String>,
    pub max_activations: Option<i32>,
    pub allowed_domains: Vec<String>,
    pub allowed_ips: Vec<String>,
    pub notes: Option<String>,
}

impl IssueRequest {
    pub fn add_to_query(&self, to_load: &mut RecordQuery) {
        to_load.identities.extend(self.email.parse().map(|email| Customer::identity_of(&email)));
        to_load.references.extend(text::given(self.reference.as_deref()).map(str::to_owned));
        to_load.keys.extend(self.key.as_deref().map(lookup_form));
        to_load.aliases.extend(self.key.as_deref().map(lookup_form));
    }
}

impl Planner<'_> {
    pub fn issue(&mut self, request: &IssueRequest) -> Result<(LicenseId, Command)> {
        let (license, customer) =
            self.new_license(request, self.records.catalog.named_tier(&request.tier)?.on_offer()?)?;
        Ok((license.id, Command::Issue { license, customer, order: None }))
    }

    pub(crate) fn new_license(&mut self, request: &IssueRequest, tier: &Tier) -> Result<(License, Customer)> {
        let today = self.now.date_naive();
        let customer = self.customer(request)?;
        let period = match text::given(request.expires.as_deref()) {
            Some(expires) => Period::ending(typed_date::expiry(expires, today).at("expires")?, today),
            None => Period::starting(today, tier.term)?,
        };
        let key = match text::given(request.key.as_deref()) {
            Some(key) => self.given_key(key)?,
            None => self.records.settings.new_key(tier.key_type, today, self.source)?,
        };
        let license = License {
            overrides: Overrides {
                seats: request.max_activations.map(Seats),
                grace_days: None,
                allowed_domains: parsed_list(&request.allowed_domains).at("allowed_domains")?,
                allowed_ips: parsed_list(&request.allowed_ips).at("allowed_ips")?,
            },
            notes: text::note(request.notes.as_deref().unwrap_or_default(), "note").at("notes")?,
            ..License::new(LicenseId(self.source.id()), key, customer.id, tier.key.clone(), period, self.now)
        };
        Ok((license, customer))
    }

    pub(super) fn given_key(&self, key: &str) -> Result<LicenseKey> {
        if self.records.license_with_key(key).is_none() && self.records.license_that_had(key).is_some() {
            let message = "This key was replaced on another license, perhaps because it leaked. Choose a different one.";
            return Err(Error::new(Code::AlreadyExists, message).at("key"));
        }
        key.parse().at("key")
    }

    pub(crate) fn customer(&mut self, request: &IssueRequest) -> Result<Customer> {
        let reference = text::optional_line(request.reference.as_deref(), "customer id").at("contact_id")?;
        let email =
            (reference.is_none() || !request.email.trim().is_empty()).then(|| request.email.parse::<Email>());
        let email = email.transpose().at("email")?;
        let name = text::optional_line(request.name.as_deref(), "name").at("name")?;
        let org = text::optional_line(request.org.as_deref(), "organisation id").at("org")?;
        // An address that is given decides, so that a key never goes to another one.
        let by_reference =
            reference.as_deref().and_then(|reference| self.records.customer_with_reference(reference));
        let known =
            email.as_ref().and_then(|email| self.records.customer_known_as(&Customer::identity_of(email)));
        let known = known.or(by_reference.filter(|known| known.email.is_none() || email.is_none()));
        // Offline keys name the organisation, so a different id must not be dropped in silence.
        if let (Some(new), Some(old)) = (&org, known.and_then(|known| known.org.as_ref()))
            && new != old
        {
            let message = format!(
                "{} has the organisation id \"{old}\". Leave it out, or edit the customer first.",
                email.as_ref().map_or("The customer", Email::as_str)
            );
            return Err(Error::invalid(message).at("org"));
        }
        // Drawn either way, so that an order that is taken again gets the same ids.
        let fresh = CustomerId(self.source.id());
        let id = known.map_or(fresh, |known| known.id);
        Ok(Customer { org, reference, ..Customer::new(id, name, email) })
    }
}
