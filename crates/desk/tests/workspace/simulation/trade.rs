//! Orders, transfers, merges and notes. Only the seeds from `FIRST_SEED` on take these steps.

use keydesk_core::{
    access::Role,
    license::LicenseAction::{RecordOrder, Reinstate},
    order::{HandOrder, OrderEvent},
};
use serde_json::json;

use super::world::*;
use crate::support::*;

pub const FIRST_SEED: u64 = 1_000_000;

pub const EXPECTED: &[&str] = &[
    "license transferred",
    "customers merged",
    "note added",
    "license reinstated",
    "order recorded",
    "shop's order taken",
];

impl World {
    pub async fn trade(&mut self, who: usize) {
        let Some(license) = self.some_license(who).await else { return };
        let (customer, email) = (license.customer_id.to_string(), self.some_email());
        match self.rng.u8(..10) {
            0..2 => self.act(who, &license, transfer_to(&email), "license transferred").await,
            2..4 => {
                let Some(other) = self.some_license(who).await else { return };
                let merged =
                    self.desks[who].merge_customers(&customer, &other.customer_id.to_string(), false).await;
                self.note(who, merged.map(|merged| merged.done), "customers merged").await;
            }
            4 => {
                let outcome = self.desks[who].add_note(&customer, "Rang about an invoice").await;
                self.note(who, outcome, "note added").await;
            }
            5 => self.act(who, &license, Reinstate, "license reinstated").await,
            6..8 => {
                let (id, order, currency, tier, proration, expires) =
                    (Some(self.rng.u32(..).to_string()), None, None, None, None, None);
                let event = self.pick(&[OrderEvent::Renewal, OrderEvent::Renewal, OrderEvent::Refund]);
                let order = HandOrder {
                    event,
                    id,
                    order,
                    amount: None,
                    currency,
                    tier,
                    proration,
                    expires,
                    notify: false,
                };
                self.act(who, &license, RecordOrder(order), "order recorded").await;
            }
            _ => {
                let (event, shop) =
                    (self.pick(&["renewal", "payment_failed"]), self.central.token(Role::Shop).await);
                let order = json!({ "id": self.rng.u32(..).to_string(), "event": event, "dlid": license.id });
                if self.central.post(Some(&shop), "licensing/orders", order).await["error"].is_null() {
                    self.saw(None, "shop's order taken");
                }
            }
        }
    }
}
