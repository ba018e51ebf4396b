//! The mail that the server sends, and the log of all that it sends.

use keydesk_core::{
    Code, Result,
    access::Permission,
    delivery::{
        Delivery, DeliveryQuery, KeyMessage, MailEdit, MailSetup, NoticeKind, Notices, Template, Wording,
    },
};
use reqwest::Method;
use serde_json::{Value, json};

use crate::{progress::Progress, workspace::Workspace};

impl Workspace {
    pub async fn mail_setup(&self) -> Result<MailSetup> {
        self.ask_for("sales", Method::GET, &["mail"], None).await
    }

    /// Without an edit, mail is turned off.
    pub async fn edit_mail(&self, edit: Option<&MailEdit>) -> Result<MailSetup> {
        let method = if edit.is_some() { Method::PUT } else { Method::DELETE };
        self.ask_for("sales", method, &["mail"], edit.map(|edit| json!(edit))).await
    }

    pub async fn send_test_mail(&self, to: &str, kind: NoticeKind) -> Result<MailSetup> {
        self.ask_for("sales", Method::POST, &["mail", "test"], Some(json!({ "to": to, "kind": kind }))).await
    }

    pub async fn notices(&self) -> Result<Notices> {
        self.ask(Method::GET, &["notices"], None).await
    }

    /// Without a template, the notice gets its standard wording again.
    pub async fn edit_notice(&self, kind: NoticeKind, template: Option<&Template>) -> Result<Notices> {
        let method = if template.is_some() { Method::PUT } else { Method::DELETE };
        self.ask(method, &["notices", &kind.to_string()], template.map(|template| json!(template))).await
    }

    /// As a made-up customer would get it. This asks no server.
    pub async fn preview_notice(
        &self,
        kind: NoticeKind,
        template: &Template,
        page_url: Option<&str>,
    ) -> Result<Template> {
        kind.preview(template, &self.read().await?.records, page_url, self.now())
    }

    /// In the server's wording where that can be had, and otherwise in the standard one, to copy.
    pub async fn key_message(&self, name: &str) -> Result<KeyMessage> {
        let mut session = self.read().await?;
        session.actor.role.require(Permission::SeeKeys)?;
        let license = session.license_named(name).await?.id;
        let (is_pending, records) = (!session.pending(&[license]).await?.is_empty(), session.records.clone());
        drop(session);
        let asked = async {
            if is_pending {
                self.sync(&Progress::default()).await?;
            }
            self.ask_for("sales", Method::GET, &["licenses", &license.to_string(), "mail"], None).await
        };
        asked.await.or_else(|error| {
            let why = match error.code == Code::NotConnected {
                true => "This desk works alone, and it takes a server to send mail.".to_owned(),
                false => error.message,
            };
            let wording = Wording { records: &records, license, page_url: None, link: None, now: self.now() };
            wording.key_message(&NoticeKind::Key.standard_template(), Some(why))
        })
    }

    /// It syncs first, so that the server has this desk's latest key and address.
    pub async fn send_key(&self, name: &str) -> Result<Delivery> {
        let license = self.read().await?.license_named(name).await?.id;
        self.sync(&Progress::default()).await?;
        self.ask_for("sales", Method::POST, &["licenses", &license.to_string(), "mail"], None).await
    }

    pub async fn deliveries(&self, query: &DeliveryQuery) -> Result<Vec<Delivery>> {
        if query.state.is_some() || query.before.is_some() {
            self.require_server("sales").await?;
        }
        let client = self.client().await?;
        client.send(client.request(Method::GET, "deliveries").query(query)).await
    }

    pub async fn deliver_again(&self, id: &str) -> Result<Delivery> {
        self.ask(Method::POST, &["deliveries", id, "retry"], None).await
    }

    /// Gives how many are queued again.
    pub async fn retry_deliveries(&self) -> Result<u64> {
        let reply: Value = self.ask_for("sales", Method::POST, &["deliveries", "retry"], None).await?;
        Ok(reply["retried"].as_u64().unwrap_or(0))
    }
}
