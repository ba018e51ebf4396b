//! Peers that know more, and a desk that knows less.

use serde_json::json;

use super::world::*;

impl World {
    pub async fn write_as_newer_server(&mut self, who: usize) {
        let Some(license) = self.some_license(who).await else { return };
        if self.central.write_as_newer(license.id, json!({ "telepathy": self.rng.u8(1..9) })).await {
            self.saw(None, "newer server wrote");
        }
    }

    pub async fn push_as_newer_desk(&mut self, who: usize) {
        let Some(license) = self.some_license(who).await else { return };
        let [command, field, revocation] =
            self.central.push_as_newer(&self.tokens[FOUNDER], license.id).await;
        assert_eq!([&command["refused"]["code"], &field["refused"]["code"]], ["newer_version"; 2]);
        if revocation.is_string() {
            self.ledger.revoked.insert(license.id);
            self.saw(None, "newer desk's revocation held");
        } else {
            assert_eq!(revocation["refused"]["code"], "not_found");
        }
    }

    pub fn update_older_desk(&mut self) {
        if let Some(who) = self.older.take() {
            self.central.speak_format1(&self.tokens[who], false);
            self.saw(who, "format-1 desk updated");
        }
    }
}
