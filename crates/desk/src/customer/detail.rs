use keydesk_core::{
    Result,
    customer::{Customer, CustomerEdit},
    records::RecordQuery,
};
use keydesk_store::mirror::LicenseFilter;
use serde::Serialize;
use specta::Type;

use crate::workspace::{Done, Session, Workspace};

/// For the licenses, list with the `customer` filter.
#[derive(Debug, Clone, Serialize, Type)]
pub struct CustomerView {
    #[serde(flatten)]
    pub customer: Customer,
    pub label: String,
    pub licenses: i64,
}

impl Workspace {
    /// `name` is an email address or an id.
    pub async fn customer(&self, name: &str) -> Result<CustomerView> {
        let mut session = self.read().await?;
        let customer = session.customer_named(name).await?;
        let filter = LicenseFilter { customer: Some(customer.id), ..LicenseFilter::default() };
        let licenses = session.count(&filter).await?;
        Ok(CustomerView { label: customer.label().to_owned(), customer, licenses })
    }

    pub async fn edit_customer(&self, name: &str, edit: &CustomerEdit) -> Result<Done> {
        let mut session = self.session().await?;
        let customer = session.customer_named(name).await?;
        let command = session.planner().edit_customer(&customer, edit)?;
        session.run(command, None).await?;
        session.commit().await
    }
}

impl Session<'_> {
    pub(super) async fn customer_named(&mut self, name: &str) -> Result<Customer> {
        self.load(RecordQuery::customer_named(name)).await?;
        self.records.customer_named(name).cloned()
    }
}
