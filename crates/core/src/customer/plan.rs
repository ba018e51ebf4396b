//! An edit to a customer, as a person asks for it.

use serde::Deserialize;
use specta::Type;

use super::record::Customer;
use crate::{
    AtField, Result,
    command::{Command, Planner, Swap, replaced},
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
        let email = edit.email.as_deref().filter(|email| from.email.is_some() || !email.trim().is_empty());
        let to = Customer {
            name: replaced(&from.name, &edit.name),
            email: email.map(str::parse).transpose().at("email")?.or(from.email.clone()),
            org: replaced(&from.org, &edit.org),
            ..from.clone()
        };
        Ok(Command::EditCustomer(Swap::new(from.clone(), to)))
    }
}
