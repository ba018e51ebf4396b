//! One customer: reading them, and changing them.

use keydesk_core::{
    CustomerId, Email, Result,
    access::Permission,
    command::{Command, Planner},
    customer::{Customer, CustomerEdit, Note},
    delivery::Delivery,
    records::RecordQuery,
};
use keydesk_store::mirror::LicenseFilter;
use reqwest::Method;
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
    pub former_emails: Vec<Email>,
    /// Newest first.
    pub notes: Vec<NoteView>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct NoteView {
    pub id: String,
    #[serde(flatten)]
    pub note: Note,
}

/// What a merge does, or would do.
#[derive(Debug, Clone, Serialize, Type)]
pub struct Merged {
    /// The one customer that results.
    pub customer: CustomerView,
    /// How many licenses move.
    pub moved: usize,
    /// What does not come along, a sentence each.
    pub dropped: Vec<String>,
    pub done: Done,
}

impl Workspace {
    /// `name` is an email address or an id, here and below. That of a merged customer gives whom they became.
    pub async fn customer(&self, name: &str) -> Result<CustomerView> {
        let mut session = self.read().await?;
        let customer = session.customer_named(name).await?;
        session.customer_view(customer).await
    }

    pub async fn edit_customer(&self, name: &str, edit: &CustomerEdit) -> Result<Done> {
        self.change_customer(name, None, |planner, customer| planner.edit_customer(customer, edit)).await
    }

    pub async fn add_note(&self, name: &str, text: &str) -> Result<Done> {
        self.change_customer(name, Some("customers"), |planner, customer| planner.add_note(customer, text))
            .await
    }

    pub async fn remove_note(&self, name: &str, id: &str) -> Result<Done> {
        self.change_customer(name, Some("customers"), |planner, customer| planner.remove_note(customer, id))
            .await
    }

    pub async fn merge_customers(&self, from: &str, into: &str, preview: bool) -> Result<Merged> {
        let mut session = self.begin(preview).await?;
        session.require_of_server("customers").await?;
        let (from, into) = (session.customer_named(from).await?, session.customer_named(into).await?);
        let had = session.customer_view(into.clone()).await?.licenses;
        let command = session.planner().merge_customers(&from, &into)?;
        let moved = session.run(command, None).await?.map_or(0, |entry| entry.licenses().count());
        let whole = session.records.customer(into.id)?.clone();
        let dropped = [
            from.name.filter(|name| Some(name) != whole.name.as_ref()).map(|name| format!("The name {name} is not kept.")),
            from.org.filter(|org| Some(org) != whole.org.as_ref()).map(|org| {
                format!("The organisation id {org} is not kept. Offline keys that name it go on working, and new ones name the other.")
            }),
        ];
        let customer = CustomerView { licenses: had + moved as i64, ..session.customer_view(whole).await? };
        Ok(Merged {
            customer,
            moved,
            dropped: dropped.into_iter().flatten().collect(),
            done: session.commit().await?,
        })
    }

    /// From the server, newest first.
    pub async fn customer_mails(&self, id: CustomerId) -> Result<Vec<Delivery>> {
        self.ask_for("customers", Method::GET, &["customers", &id.to_string(), "mails"], None).await
    }

    async fn change_customer(
        &self,
        name: &str,
        feature: Option<&str>,
        plan: impl FnOnce(&mut Planner, &Customer) -> Result<Command>,
    ) -> Result<Done> {
        let mut session = self.session().await?;
        if let Some(feature) = feature {
            session.require_of_server(feature).await?;
        }
        let customer = session.customer_named(name).await?;
        let command = plan(&mut session.planner(), &customer)?;
        session.run(command, None).await?;
        session.commit().await
    }
}

impl Session<'_> {
    pub(crate) async fn customer_named(&mut self, name: &str) -> Result<Customer> {
        self.load(RecordQuery::customer_named(name)).await?;
        self.records.customer_named(name).cloned()
    }

    async fn customer_view(&mut self, customer: Customer) -> Result<CustomerView> {
        let licenses =
            self.count(&LicenseFilter { customer: Some(customer.id), ..LicenseFilter::default() }).await?;
        let mut customer =
            if self.actor.role.may(Permission::SeeKeys) { customer } else { customer.masked() };
        let mut notes = Vec::from_iter(
            std::mem::take(&mut customer.notes).into_iter().map(|(id, note)| NoteView { id, note }),
        );
        notes.sort_by(|a, b| (b.note.at, &b.id).cmp(&(a.note.at, &a.id)));
        let former_emails = std::mem::take(&mut customer.former_emails);
        customer.merged.clear();
        Ok(CustomerView { label: customer.label().to_owned(), customer, licenses, former_emails, notes })
    }
}
