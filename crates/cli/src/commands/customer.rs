use clap::Subcommand;
use keydesk_core::{Result, customer::CustomerEdit};

use crate::{
    context::Context,
    output::{Output, facts},
};

#[derive(Subcommand)]
pub enum Customer {
    /// Show a customer, by email or id
    Show { customer: String },
    /// Change a customer's name, email or organisation id; "" removes a name or id
    Edit {
        customer: String,
        #[arg(long)]
        name: Option<String>,
        #[arg(long)]
        email: Option<String>,
        #[arg(long, value_name = "ID")]
        org: Option<String>,
    },
}

impl Customer {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.desk().await?;
        let (Self::Show { customer } | Self::Edit { customer, .. }) = &self;
        let id = desk.customer(customer).await?.customer.id.to_string();
        if let Self::Edit { name, email, org, .. } = self {
            desk.edit_customer(&id, &CustomerEdit { name, email, org }).await?;
        }
        let view = desk.customer(&id).await?;
        let text = facts([
            ("Name", view.customer.name.clone().unwrap_or_default()),
            ("Email", view.customer.email.as_ref().map(ToString::to_string).unwrap_or_default()),
            ("Organisation id", view.customer.org.clone().unwrap_or_default()),
            ("Licenses", view.licenses.to_string()),
            ("Id", id),
        ]);
        Ok(Output::new(&view, text))
    }
}
