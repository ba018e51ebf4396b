//! An edit to a customer, as a person asks for it.

use serde::Deserialize;
use specta::Type;

use super::{
    command::CustomerCommand,
    decide::stored,
    record::{Customer, Note},
};
use crate::{
    AtField, Code, Error, Result,
    command::{Command, Planner, Swap, replaced},
    license::{IssueRequest, License},
    text,
};

/// What is left out stays as it is; an empty name or organisation id is removed.
#[derive(Debug, Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct CustomerEdit {
    pub name: Option<String>,
    pub email: Option<String>,
    pub org: Option<String>,
}

impl Planner<'_> {
    pub fn edit_customer(&self, from: &Customer, edit: &CustomerEdit) -> Result<Command> {
        let from = from.contact();
        let email = edit.email.as_deref().filter(|email| from.email.is_some() || !email.trim().is_empty());
        let to = Customer {
            name: replaced(&from.name, &edit.name),
            email: email.map(str::parse).transpose().at("email")?.or(from.email.clone()),
            org: replaced(&from.org, &edit.org),
            ..from.clone()
        };
        Ok(Command::EditCustomer(Swap::new(from, to)))
    }

    pub fn merge_customers(&self, from: &Customer, into: &Customer) -> Result<Command> {
        if from.id == into.id {
            return Err(Error::invalid("These are one customer already.").at("into"));
        }
        Ok(Command::Customer(CustomerCommand::MergeCustomers {
            from: from.contact().into(),
            into: into.contact().into(),
        }))
    }

    /// It is signed when it is decided.
    pub fn add_note(&mut self, customer: &Customer, text: &str) -> Result<Command> {
        let text =
            text::given(Some(text)).ok_or_else(|| Error::invalid("The note is empty. Write something."));
        let text = text.and_then(|text| text::note(text, "note")).at("text")?;
        let (id, notes) =
            (self.source.id().to_string(), Some(Note { at: self.now, by: String::new(), text }));
        Ok(Command::Customer(CustomerCommand::NoteCustomer {
            customer: customer.contact().into(),
            id,
            notes,
        }))
    }

    pub fn remove_note(&self, customer: &Customer, id: &str) -> Result<Command> {
        if !customer.notes.contains_key(id) {
            return Err(Error::new(Code::NotFound, "This note is gone already."));
        }
        let (customer, id) = (customer.contact().into(), id.to_owned());
        Ok(Command::Customer(CustomerCommand::NoteCustomer { customer, id, notes: None }))
    }

    /// Makes `license` that of the customer whom a shop means by `request`, or gives its owner the address or the
    /// shop's id that they lack. `None` where all is so already.
    pub fn match_owner(&mut self, license: &License, request: &IssueRequest) -> Result<Option<Command>> {
        let (meant, owner) = (self.customer(request)?, self.records.customer(license.customer)?.contact());
        let is_owner =
            self.records.customer(meant.id).map_or(owner.reference.is_none(), |known| known.id == owner.id);
        if !is_owner {
            let (from, to) = (owner.into(), meant.into());
            return Ok(Some(Command::Customer(CustomerCommand::Transfer { license: license.id, from, to })));
        }
        let filled = Customer {
            email: owner.email.clone().or(meant.email),
            reference: owner.reference.clone().or(meant.reference),
            ..owner.clone()
        };
        Ok((filled != owner).then(|| Command::EditCustomer(Swap::new(owner, filled))))
    }

    /// A customer who is known keeps the name that they have.
    pub(crate) fn transfer(&mut self, license: &License, email: &str, name: Option<&str>) -> Result<Command> {
        let request = IssueRequest {
            email: email.to_owned(),
            name: name.map(str::to_owned),
            ..IssueRequest::default()
        };
        let (to, from) =
            (self.customer(&request)?, self.records.customer(license.customer)?.contact().into());
        let known = stored(self.records, &to).ok().filter(|known| known.name.is_some());
        let to = known.map_or(to, Customer::contact).into();
        Ok(Command::Customer(CustomerCommand::Transfer { license: license.id, from, to }))
    }
}
