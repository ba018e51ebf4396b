//! What a release after this one might write and send.

use keydesk_core::{
    CommandId, LicenseId, Source,
    access::{Actor, Role},
    command::{Command, Envelope},
    history::Entry,
    license::LicenseEdit,
    records::{Change, Record, RecordId, RecordQuery},
};
use keydesk_store::OsSource;
use secrecy::SecretString;
use serde_json::{Value, json};

use super::Central;

pub const NEWER_SUMMARY: &str = "Set telepathy";

impl Central {
    /// As a newer replica on the same database would: one unknown command gives the license and its tier `fields`, and
    /// makes a record of an unknown kind. Gives false where there is no such license.
    pub async fn write_as_newer(&self, license: LicenseId, fields: Value) -> bool {
        let store = self.store().await;
        let mut tx = store.write().await.unwrap();
        let mut records = tx.load(RecordQuery::of_licenses([license])).await.unwrap();
        let Ok(tier) = records.license(license).map(|license| license.tier.clone()) else {
            drop(tx);
            store.close().await;
            return false;
        };
        let with_fields = |id: RecordId| {
            let (before, mut after) = (records.get(&id), json!(records.get(&id)));
            let record = after.as_object_mut().unwrap().values_mut().next().unwrap();
            record.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
            Change { before, after: serde_json::from_value(after).unwrap() }
        };
        let lease = json!({ "lease": { "id": OsSource.id(), "license": license, "seconds": 60 } });
        let lease = Change::created(serde_json::from_value::<Record>(lease).unwrap());
        let changes = vec![with_fields(RecordId::Tier(tier)), with_fields(RecordId::License(license)), lease];
        changes.iter().for_each(|change| records.apply(change));
        let envelope = self.envelope(Command::Newer(json!({ "set_telepathy": { "license": license } })));
        let actor = Actor { name: "A newer desk".into(), role: Role::Admin };
        let entry = Entry { changes, ..Entry::waiting(envelope, NEWER_SUMMARY.into(), &actor, self.now()) };
        tx.record(&[entry], &records).await.unwrap();
        tx.commit().await.unwrap();
        store.close().await;
        true
    }

    /// As a newer desk would, in one push: an unknown command, a cancellation with an unknown field, and
    /// a revocation. Gives the three outcomes.
    pub async fn push_as_newer(&self, token: &SecretString, license: LicenseId) -> [Value; 3] {
        let mut cancel = json!(Command::License(LicenseEdit::Cancel { license }));
        cancel["cancel"]["at_period_end"] = true.into();
        let commands = [
            Command::Newer(json!({ "set_telepathy": { "license": license } })),
            Command::Newer(cancel),
            Command::License(LicenseEdit::Revoke { license }),
        ];
        let push = json!({
            "cursor": { "seq": 0, "hash": "", "chain": "" },
            "commands": commands.map(|command| self.envelope(command)),
        });
        let mut pushed = self.post(Some(token), "sync/v2/push", push).await;
        [0, 1, 2].map(|index| pushed["receipts"][index]["outcome"].take())
    }

    fn envelope(&self, command: Command) -> Envelope {
        Envelope {
            id: CommandId(OsSource.id()),
            batch: None,
            at: self.now(),
            reason: None,
            command,
            first: None,
        }
    }
}
