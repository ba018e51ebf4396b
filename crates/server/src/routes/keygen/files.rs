//! License and machine files: what a license was at one moment, signed by the server's key, for use without it.

use std::collections::HashMap;

use aws_lc_rs::aead::{AES_256_GCM, Aad, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use axum::{
    body::Bytes,
    http::{Method, StatusCode},
    response::IntoResponse,
};
use base64::{Engine, prelude::BASE64_STANDARD};
use chrono::TimeDelta;
use keydesk_core::{Code, Error, Result, Source};
use keydesk_store::OsSource;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{
    auth::Holder,
    errors::{Answer, Refusal},
    json_api::{Id, document},
    machines::named,
    resources::{entitlement_codes, machine_id, related},
};
use crate::{
    http::{Params, Reply, Segments, State},
    state::App,
};

/// In seconds: a month, and from an hour to a century.
const USUAL_TTL: i64 = 2_629_746;
const TTLS: std::ops::RangeInclusive<i64> = 3600..=1200 * USUAL_TTL;

const PLAIN: &str = "base64+ed25519";
const ENCRYPTED: &str = "aes-256-gcm+ed25519";

/// Each is accepted. Those that would name a customer, and those that Keydesk lacks, add nothing.
const OF_LICENSE: &[&str] =
    &["entitlements", "product", "policy", "owner", "user", "users", "group", "environment"];
const OF_MACHINE: &[&str] = &[
    "license",
    "license.entitlements",
    "license.product",
    "license.policy",
    "license.owner",
    "license.user",
    "license.users",
    "components",
    "owner",
    "group",
    "environment",
];

/// Under another name, so that it is not taken for a part of the API's description.
type RawBody = Bytes;

type Query = Reply<Params<HashMap<String, String>>>;

struct Options {
    ttl: Option<i64>,
    algorithm: &'static str,
    includes: Vec<String>,
}

/// Checks out a license file, where the tier has `license_files`; GET gives the bare certificate
#[utoipa::path(method(post, get), path = "/licenses/{id}/actions/check-out", tag = "keygen", security(("license" = [])),
    params(("ttl" = Option<i64>, Query), ("encrypt" = Option<bool>, Query), ("algorithm" = Option<String>, Query), ("include" = Option<String>, Query)),
    responses((status = 200, description = "The file", content((Object = "application/vnd.api+json"), (String = "text/plain")))))]
pub(super) async fn of_license(
    app: State,
    holder: Holder,
    method: Method,
    path: Reply<Segments<Id>>,
    query: Query,
    body: RawBody,
) -> Answer {
    holder.must_be(&path?.0.id)?;
    let options = Options::read(query?.0, &body, OF_LICENSE)?;
    let license = app.keygen_license(&holder.cached.effective()?);
    app.check_out(&holder, &method, &options, ("license", license), holder.key())
}

/// Checks out a machine file, in the same way
#[utoipa::path(method(post, get), path = "/machines/{id}/actions/check-out", tag = "keygen", security(("license" = [])),
    params(("ttl" = Option<i64>, Query), ("encrypt" = Option<bool>, Query), ("algorithm" = Option<String>, Query), ("include" = Option<String>, Query)),
    responses((status = 200, description = "The file", content((Object = "application/vnd.api+json"), (String = "text/plain")))))]
pub(super) async fn of_machine(
    app: State,
    holder: Holder,
    method: Method,
    path: Reply<Segments<Id>>,
    query: Query,
    body: RawBody,
) -> Answer {
    let name = path?.0.id;
    let (machine, options) = (named(&holder, &name)?, Options::read(query?.0, &body, OF_MACHINE)?);
    // An erased customer's machine is stored under a pseudonym, and only its request can say its fingerprint.
    let fingerprint = if name.parse() == Ok(machine_id(machine)) { machine.site.to_string() } else { name };
    let secret = [holder.key(), &fingerprint].concat();
    app.check_out(&holder, &method, &options, ("machine", holder.machine(&app, machine)?), &secret)
}

impl Options {
    /// The body's `meta` wins over the query. Any other body is ignored.
    fn read(query: HashMap<String, String>, body: &[u8], includable: &[&str]) -> Result<Self, Refusal> {
        let body: Value = serde_json::from_slice(body).unwrap_or_default();
        let words = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let given = |name: &str| match body["meta"].get(name) {
            Some(Value::Null) => Some(String::new()),
            Some(Value::Array(list)) => Some(Vec::from_iter(list.iter().map(words)).join(",")),
            Some(value) => Some(words(value)),
            None => query.get(name).cloned(),
        };
        let invalid = |option: &str, message: String| {
            Refusal::new(
                StatusCode::BAD_REQUEST,
                &format!("CHECKOUT_{option}_INVALID"),
                Error::invalid(message),
            )
        };
        let ttl = match given("ttl").as_deref() {
            None => Some(USUAL_TTL),
            Some("" | "null") => None,
            Some(seconds) => {
                Some(seconds.parse().ok().filter(|seconds| TTLS.contains(seconds)).ok_or_else(|| {
                    invalid(
                        "TTL",
                        "The ttl is in seconds, from 3600 to 100 years. Leave it empty for no expiry."
                            .to_owned(),
                    )
                })?)
            }
        };
        let algorithm = match given("algorithm").as_deref().unwrap_or_default() {
            "" if matches!(given("encrypt").as_deref(), Some("true" | "1")) => ENCRYPTED,
            "" => PLAIN,
            // A plus that is not encoded reads as a space.
            named => [PLAIN, ENCRYPTED]
                .into_iter()
                .find(|known| *known == named.replace(' ', "+"))
                .ok_or_else(|| invalid("ALGORITHM", format!("Use {PLAIN} or {ENCRYPTED}.")))?,
        };
        let includes = given("include").unwrap_or_default();
        let includes = Vec::from_iter(
            includes.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned),
        );
        if includes.iter().any(|name| !includable.contains(&name.as_str())) {
            return Err(invalid("INCLUDE", format!("This file can include: {}.", includable.join(", "))));
        }
        Ok(Self { ttl, algorithm, includes })
    }

    fn includes(&self, name: &str) -> bool {
        self.includes.iter().any(|one| one.split('.').any(|part| part == name))
    }
}

impl App {
    fn check_out(
        &self,
        holder: &Holder,
        method: &Method,
        options: &Options,
        (kind, data): (&str, Value),
        secret: &str,
    ) -> Answer {
        let (effective, issued) = (holder.cached.effective()?, self.now());
        if !effective.tier.license_files {
            let message = format!(
                "The {} tier does not allow license files. Its vendor can turn on license_files.",
                effective.tier.name
            );
            return Err(Refusal::new(
                StatusCode::FORBIDDEN,
                "FORBIDDEN",
                Error::new(Code::Forbidden, message),
            ));
        }
        let license = self.keygen_license(&effective);
        let codes = entitlement_codes(effective.entitlements(issued))
            .into_iter()
            .filter(|_| options.includes("entitlements"));
        let parents = ["product", "policy"].into_iter().filter(|name| options.includes(name));
        let included = (options.includes("license").then(|| license.clone()).into_iter())
            .chain(codes.map(|code| self.keygen_entitlement(&effective, &code)))
            .chain(parents.map(|name| self.keygen_parent(&effective, &license, name)));
        let (ttl, expiry) = (options.ttl, options.ttl.map(|seconds| issued + TimeDelta::seconds(seconds)));
        let payload = json!({ "data": data, "included": Vec::from_iter(included), "meta": { "issued": issued, "expiry": expiry, "ttl": ttl } }).to_string();

        let enc = if options.algorithm == ENCRYPTED {
            encrypted(payload, secret)?
        } else {
            BASE64_STANDARD.encode(payload)
        };
        let sig = BASE64_STANDARD.encode(self.identity.sign_for(&holder.path, &format!("{kind}/{enc}")));
        let certificate = armored(kind, &json!({ "enc": enc, "sig": sig, "alg": options.algorithm }));
        if method != Method::POST {
            return Ok(certificate.into_response());
        }
        let mut relationships = json!({ "account": related("accounts", &self.identity.id), "license": related("licenses", effective.license.id) });
        relationships[kind] = json!({ "data": { "type": data["type"], "id": data["id"] } });
        let attributes = json!({
            "certificate": certificate, "algorithm": options.algorithm, "includes": options.includes, "ttl": ttl, "issued": issued, "expiry": expiry,
        });
        let file = json!({ "id": OsSource.id(), "type": format!("{kind}-files"), "attributes": attributes, "relationships": relationships });
        Ok(document(StatusCode::OK, &json!({ "data": file })))
    }
}

/// The ciphertext, the IV and the tag.
fn encrypted(payload: String, secret: &str) -> Result<String> {
    let (mut bytes, random) = (payload.into_bytes(), OsSource.random()?);
    let iv: [u8; NONCE_LEN] = std::array::from_fn(|index| random[index]);
    let tag = UnboundKey::new(&AES_256_GCM, &Sha256::digest(secret))
        .and_then(|key| {
            LessSafeKey::new(key).seal_in_place_separate_tag(
                Nonce::assume_unique_for_key(iv),
                Aad::empty(),
                &mut bytes,
            )
        })
        .map_err(|_| Error::new(Code::Unavailable, "The file could not be encrypted. Try again."))?;
    Ok([&bytes[..], &iv, tag.as_ref()].map(|part| BASE64_STANDARD.encode(part)).join("."))
}

fn armored(kind: &str, signed: &Value) -> String {
    let (label, text) = (kind.to_uppercase(), BASE64_STANDARD.encode(signed.to_string()));
    let lines = Vec::from_iter(text.as_bytes().chunks(60).map(String::from_utf8_lossy)).join("\n");
    format!("-----BEGIN {label} FILE-----\n{lines}\n-----END {label} FILE-----\n")
}
