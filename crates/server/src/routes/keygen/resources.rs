//! Our records as Keygen's resources.

use keydesk_core::{
    Interval, Seats, Site, Time,
    catalog::Tier,
    license::{EffectiveLicense, Entitlements, Status},
    seat::{Activation, Heartbeat},
};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use uuid::Uuid;

use crate::state::App;

pub(super) const USUAL_HEARTBEAT: Interval = Interval(600);

/// Keygen's clients expect a UUID for everything. One made from the names stays the same without being stored.
fn uuid_of(names: &[&str]) -> Uuid {
    let digest = Sha256::digest(names.join("\n"));
    uuid::Builder::from_random_bytes(std::array::from_fn(|index| digest[index])).into_uuid()
}

pub(super) fn related(kind: &str, id: impl ToString) -> Value {
    json!({ "data": { "type": kind, "id": id.to_string() } })
}

pub(super) fn resource(
    kind: &str,
    id: Uuid,
    created: Time,
    mut attributes: Value,
    relationships: Value,
) -> Value {
    (attributes["metadata"], attributes["created"], attributes["updated"]) =
        (json!({}), json!(created), json!(created));
    json!({ "id": id, "type": kind, "attributes": attributes, "relationships": relationships })
}

pub(super) fn machine_id(activation: &Activation) -> Uuid {
    uuid_of(&["machine", &activation.license.to_string(), &activation.site.id()])
}

pub(super) fn machines<'a>(
    effective: &EffectiveLicense<'a>,
) -> impl Iterator<Item = &'a Activation> + use<'a> {
    effective.activations.iter().filter(|activation| matches!(activation.site, Site::Fingerprint(_)))
}

/// What a license holds, by the codes that products ask for: its products, and the features that are on.
pub(super) fn entitlement_codes(Entitlements { products, features, .. }: Entitlements) -> Vec<String> {
    products
        .iter()
        .map(ToString::to_string)
        .chain(features.into_iter().filter(|(_, on)| *on).map(|(name, _)| name))
        .collect()
}

impl App {
    pub(super) fn keygen_license(&self, effective: &EffectiveLicense) -> Value {
        let (license, status) = (effective.license, effective.status(self.now()));
        let word = match status {
            Status::Active | Status::Grace => "ACTIVE",
            Status::Expired => "EXPIRED",
            Status::Suspended | Status::Cancelled | Status::Revoked => "SUSPENDED",
        };
        let attributes = json!({
            "key": license.key, "name": effective.tier.name, "expiry": license.expires_at(), "status": word, "uses": 0,
            "suspended": word == "SUSPENDED", "maxMachines": Some(effective.seats()).filter(|seats| *seats != Seats::UNLIMITED),
            "requireHeartbeat": effective.tier.heartbeat.is_some(), "requireCheckIn": false, "protected": false, "scheme": null,
        });
        // A product's Keygen id is among its aliases, where its vendor came from there.
        let product = effective.catalog.products.iter().find(|product| effective.tier.grants(&product.code));
        let former_id =
            product.and_then(|product| product.aliases.iter().find_map(|alias| alias.parse().ok()));
        let product = former_id
            .unwrap_or_else(|| uuid_of(&["product", product.map_or("", |product| product.code.as_str())]));
        let relationships = json!({
            "account": related("accounts", &self.identity.id),
            "product": related("products", product),
            "policy": related("policies", uuid_of(&["policy", effective.tier.key.as_str()])),
        });
        resource("licenses", license.id.0, license.issued_at, attributes, relationships)
    }

    pub(super) fn keygen_machine(
        &self,
        tier: &Tier,
        activation: &Activation,
        beat: Option<Heartbeat>,
    ) -> Value {
        let status =
            beat.map_or("NOT_STARTED", |beat| if beat.due_at < self.now() { "DEAD" } else { "ALIVE" });
        let attributes = json!({
            "fingerprint": activation.site.to_string(), "requireHeartbeat": tier.heartbeat.is_some(), "heartbeatStatus": status,
            "heartbeatDuration": tier.heartbeat.unwrap_or(USUAL_HEARTBEAT).0,
            "lastHeartbeat": beat.map(|beat| beat.heard_at), "nextHeartbeat": beat.map(|beat| beat.due_at),
        });
        let relationships = json!({ "account": related("accounts", &self.identity.id), "license": related("licenses", activation.license) });
        resource("machines", machine_id(activation), activation.activated_at, attributes, relationships)
    }

    /// The product or the policy that `license`, a resource, refers to.
    pub(super) fn keygen_parent(
        &self,
        effective: &EffectiveLicense,
        license: &Value,
        relationship: &str,
    ) -> Value {
        let (named, tier) = (&license["relationships"][relationship]["data"], effective.tier);
        let attributes = match (relationship, effective.catalog.products_of(tier).next()) {
            ("product", Some(code)) => {
                json!({ "code": code, "name": effective.catalog.product_name(code.as_str()) })
            }
            _ => {
                json!({ "name": tier.name, "requireHeartbeat": tier.heartbeat.is_some(), "heartbeatDuration": tier.heartbeat.map(|interval| interval.0) })
            }
        };
        let id = named["id"].as_str().and_then(|id| id.parse().ok()).unwrap_or_default();
        let account = json!({ "account": related("accounts", &self.identity.id) });
        resource(
            named["type"].as_str().unwrap_or_default(),
            id,
            effective.license.issued_at,
            attributes,
            account,
        )
    }

    pub(super) fn keygen_entitlement(&self, effective: &EffectiveLicense, code: &str) -> Value {
        let attributes = json!({ "code": code, "name": effective.catalog.product_name(code) });
        let relationships = json!({ "account": related("accounts", &self.identity.id) });
        resource(
            "entitlements",
            uuid_of(&["entitlement", code]),
            effective.license.issued_at,
            attributes,
            relationships,
        )
    }
}
