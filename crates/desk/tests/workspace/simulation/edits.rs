//! The steps in which someone at a desk changes something. Values come from small pools, so that they collide.

use keydesk_core::{
    Code, Error, Result, Seats,
    catalog::{CatalogEdit, Tier},
    customer::CustomerEdit,
    license::{
        IssueRequest,
        LicenseAction::{self, *},
        LicenseView, Proration,
    },
    settings::SettingsEdit,
    signing::OfflineOptions,
};
use keydesk_desk::*;

use super::{ledger::is_revocation, world::*};
use crate::support::*;

impl World {
    pub async fn edit(&mut self, who: usize) {
        let Some(license) = self.some_license(who).await else { return };
        match self.rng.u8(..20) {
            0..14 => {
                let action = self.some_action();
                self.act(who, &license, action, "license edited").await;
            }
            14 => self.issue(who, None).await,
            15 => {
                let key = format!("given-key-{}", self.rng.u8(..3));
                self.issue(who, Some(key)).await;
            }
            16 => self.edit_tier(who).await,
            _ => {
                let (desk, back) = (&self.desks[who], self.rng.usize(..4));
                let Some(change) = desk.log(None, None).await.into_iter().nth(back) else { return };
                let outcome = desk.undo(&change.id.to_string(), &Progress::default()).await;
                self.note(who, outcome.map(|report| report.done), "change undone").await;
            }
        }
    }

    pub async fn edit_customer(&mut self, who: usize) {
        let Some(license) = self.some_license(who).await else { return };
        let (edit, event) = if self.rng.u8(..3) == 0 {
            let name = self.pick(&["Harbor Supplies", "Mühle & Söhne", ""]);
            (CustomerEdit { name: Some(name.into()), ..Default::default() }, "customer renamed")
        } else {
            (
                CustomerEdit { email: Some(self.some_email()), ..Default::default() },
                "customer's email changed",
            )
        };
        let outcome = self.desks[who].edit_customer(&license.customer_id.to_string(), &edit).await;
        if outcome.as_ref().is_err_and(|error| error.code == Code::AlreadyExists) {
            self.saw(who, "email refused by the desk");
        }
        self.note(who, outcome, event).await;
    }

    /// Each way in which a secret gets into the log, other than as a license's key.
    pub async fn handle_secret(&mut self, who: usize) {
        let Some(license) = self.some_license(who).await else { return };
        match self.rng.u8(..3) {
            // A short key that is no longer the license's own cannot be told from any other word.
            0 if license.key.starts_with("given") => {}
            0 => {
                let pasted = notes(&format!("Sent {} by mail", license.key));
                self.act(who, &license, pasted, "key pasted into a note").await;
            }
            1 => {
                let secret = format!("key-secret-{}", self.rng.u8(..3));
                self.secrets.insert(secret.clone());
                let edit = SettingsEdit { key_secret: Some(secret), ..Default::default() };
                let outcome = self.desks[who].edit_settings(&edit).await;
                self.note(who, outcome, "key secret changed").await;
            }
            _ => {
                let options = OfflineOptions { allow_unconfirmed: true, ..Default::default() };
                let job = SignJob { license: license.id.to_string(), options };
                match self.desks[FOUNDER].sign_offline_key(&job).await {
                    Ok(signed) => {
                        self.secrets.insert(signed.token);
                        self.acknowledged(FOUNDER, "offline key signed").await;
                    }
                    Err(error) => assert_refusal(&error),
                }
            }
        }
    }

    pub async fn edit_as_viewer(&mut self) {
        let Some(license) = self.some_license(VIEWER).await else { return };
        let outcome = self.desks[VIEWER].act(&license.id.to_string(), &[Suspend], None).await;
        assert_eq!(outcome.unwrap_err().code, Code::Forbidden);
        self.saw(VIEWER, "viewer's edit refused");
    }

    /// Enters a change in the ledger, if the desk took it.
    pub async fn note(&mut self, who: usize, outcome: Result<Done>, event: &'static str) {
        match outcome {
            Ok(Done { summary: Some(_), .. }) => self.acknowledged(who, event).await,
            Ok(_) => {}
            Err(error) => assert_refusal(&error),
        }
    }

    async fn acknowledged(&mut self, who: usize, event: &'static str) {
        let newest = HistoryQuery { limit: 1, ..Default::default() };
        let change = self.desks[who].history(&newest).await.unwrap().entries.remove(0);
        if is_revocation(&change) {
            self.ledger.revoked.extend(change.license);
            return self.saw(who, "license revoked");
        }
        self.ledger.made.insert(change.id);
        self.saw(who, event);
    }

    pub fn some_email(&mut self) -> String {
        self.pick(&["c0@new.example", "C0@new.example", "c1@new.example", "c2@new.example"]).into()
    }

    fn some_action(&mut self) -> LicenseAction {
        let (tier, proration, site) = (self.pick(&TIERS), self.pick(&Proration::ALL), self.some_site());
        self.pick(&[
            ChangeTier { tier: tier.into(), proration },
            Renew,
            Suspend,
            Resume,
            Cancel,
            Rekey,
            add_on("app"),
            RemoveAddOn { code: "app".into() },
            notes(&site),
            activate(&site),
            activate(&site),
            activate(&site),
            Deactivate { domain: Some(site), fingerprint: None },
            Revoke,
        ])
    }

    pub async fn act(
        &mut self,
        who: usize,
        license: &LicenseView,
        action: LicenseAction,
        event: &'static str,
    ) {
        let outcome = self.desks[who].act(&license.id.to_string(), &[action], None).await;
        self.note_with_key(who, outcome, event).await;
    }

    async fn issue(&mut self, who: usize, key: Option<String>) {
        let request = IssueRequest {
            tier: self.pick(&TIERS).into(),
            email: self.some_email(),
            key,
            ..Default::default()
        };
        let outcome = self.desks[who].issue(&request).await;
        self.note_with_key(who, outcome, "license issued").await;
    }

    async fn note_with_key(&mut self, who: usize, outcome: Result<Changed>, event: &'static str) {
        self.secrets.extend(outcome.iter().map(|changed| changed.license.key.clone()));
        self.note(who, outcome.map(|changed| changed.done), event).await;
    }

    /// No seats stands for removing the tier.
    async fn edit_tier(&mut self, who: usize) {
        let (tier, seats) = (self.pick(&TIERS), self.rng.i32(0..3));
        let desk = &self.desks[who];
        let was = desk.catalog().await.unwrap().catalog.tier(tier).cloned().map(Box::new);
        let now = was
            .clone()
            .filter(|_| seats > 0)
            .map(|was| Box::new(Tier { max_activations: Seats(seats), ..*was }));
        let outcome = desk.edit_catalog(&CatalogEdit::Tier { was, now }).await;
        self.note(who, outcome, "catalog edited").await;
    }
}

fn assert_refusal(error: &Error) {
    assert!(![Code::Io, Code::Corrupt, Code::Unavailable].contains(&error.code), "{error}");
}
