//! A new license, as a person or a shop asks for it.

use serde::Deserialize;
use specta::Type;

use super::record::{License, Overrides};
use crate::{
    AtField, CustomerId, Email, Error, LicenseId, Period, Result, Seats,
    command::{Command, Planner, parsed_list},
    customer::Customer,
    lookup_form,
    newer::NewerFields,
    records::RecordQuery,
    text, time,
};

#[derive(Debug, Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct IssueRequest {
    pub tier: String,
    pub email: String,
    pub name: Option<String>,
    pub org: Option<String>,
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
        to_load.keys.extend(self.key.as_deref().map(lookup_form));
    }
}

impl Planner<'_> {
    pub fn issue(&mut self, request: &IssueRequest) -> Result<(LicenseId, Command)> {
        let today = self.now.date_naive();
        let tier = self.records.catalog.named_tier(&request.tier)?.on_offer()?;
        let customer = self.customer(request)?;
        let period = match text::given(request.expires.as_deref()) {
            Some(expires) => Period::ending(time::parse_expiry(expires).at("expires")?, today),
            None => Period::starting(today, tier.term)?,
        };
        let key = match text::given(request.key.as_deref()) {
            Some(key) => key.parse().at("key")?,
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
        Ok((license.id, Command::Issue { license, customer }))
    }

    fn customer(&mut self, request: &IssueRequest) -> Result<Customer> {
        let email: Email = request.email.parse().at("email")?;
        let name = text::optional_line(request.name.as_deref(), "name").at("name")?;
        let org = text::optional_line(request.org.as_deref(), "organisation id").at("org")?;
        let known = self.records.customer_known_as(&Customer::identity_of(&email));
        // Offline keys name the organisation, so a different id must not be dropped in silence.
        if let (Some(new), Some(old)) = (&org, known.and_then(|known| known.org.as_ref()))
            && new != old
        {
            let message = format!(
                "{email} has the organisation id \"{old}\". Leave it out, or edit the customer first."
            );
            return Err(Error::invalid(message).at("org"));
        }
        // Drawn either way, so that an order that is taken again gets the same ids.
        let fresh = CustomerId(self.source.id());
        let id = known.map_or(fresh, |known| known.id);
        Ok(Customer { id, name, email: Some(email), org, reference: None, newer: NewerFields::default() })
    }
}
