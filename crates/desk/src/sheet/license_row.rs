//! A license as a row of a table, in the form that the import reads back.

use serde_json::Value;

/// The version of the JSON export.
pub(crate) const FORMAT: u32 = 1;

pub(crate) const COLUMNS: [&str; 22] = [
    "key",
    "tier",
    "status",
    "email",
    "name",
    "org",
    "expires_at",
    "issued_at",
    "activations",
    "addons",
    "seats",
    "own_seats",
    "own_grace_days",
    "allowed_domains",
    "allowed_ips",
    "notes",
    "activated_at",
    "renews_on_day",
    "updates_from",
    "customer_ref",
    "keydesk_ids",
    "stripe_subscription",
];

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.trim().to_owned(),
        Value::Bool(_) | Value::Number(_) | Value::Array(_) | Value::Object(_) => value.to_string(),
    }
}

/// A day's last second is written as the date alone, which means the same and is easier to read.
fn time(value: &Value) -> String {
    text(value).replace("T23:59:59Z", "")
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or_else(|| std::slice::from_ref(value), Vec::as_slice)
}

fn joined(list: &Value, separator: &str, item: impl Fn(&Value) -> String) -> String {
    items(list).iter().filter(|one| !one.is_null()).map(item).collect::<Vec<_>>().join(separator)
}

/// `license` is in its JSON form. Without `own`, as a list prints it, what only that holds is left to the tier.
pub(crate) fn cells_of(license: &Value) -> [String; 22] {
    let (own, sites) = (&license["own"], &license["activations"]);
    let site = |one: &Value| match (&one["domain"], &one["fingerprint"]) {
        (Value::Null, Value::Null) => text(one),
        (Value::Null, machine) => format!("machine:{}", text(machine)),
        // The import takes a lone word for a mistake, unless it is written as an address.
        (domain, _) if !text(domain).contains(['.', ':']) => format!("http://{}", text(domain)),
        // It also drops one "www.".
        (domain, _)
            if text(domain).starts_with("www.")
                && text(domain)
                    .parse()
                    .is_ok_and(|read: keydesk_core::Domain| read.as_str() != text(domain)) =>
        {
            format!("www.{}", text(domain))
        }
        (domain, _) => text(domain),
    };
    // A fingerprint may hold a comma, and never a line break.
    let between_sites =
        if items(sites).iter().any(|one| !one["fingerprint"].is_null()) { "\n" } else { ", " };
    COLUMNS.map(|column| match column {
        "status" => status(license),
        "expires_at" if license.get(column) == Some(&Value::Null) => "never".to_owned(),
        "expires_at" => time(&license[column]),
        "activations" => joined(sites, between_sites, site),
        "activated_at" => joined(sites, ", ", |one| text(&one[column])),
        "addons" => joined(&license[column], "; ", add_on),
        "seats" => {
            seats(&license["max_activations"]).filter(|_| license["binding"] != "none").unwrap_or_default()
        }
        "own_seats" => seats(&own["seats"]).unwrap_or_default(),
        "own_grace_days" => text(&own["grace_days"]),
        "allowed_domains" | "allowed_ips" => joined(&license[column], ", ", text),
        "renews_on_day" => text(&own["anchor_day"]),
        "updates_from" | "customer_ref" | "stripe_subscription" => text(&own[column]),
        "keydesk_ids" => {
            format!("{} {}", text(&license["id"]), text(&license["customer_id"])).trim().to_owned()
        }
        _ => text(&license[column]),
    })
}

fn seats(seats: &Value) -> Option<String> {
    seats
        .as_i64()
        .map(keydesk_core::text::limit_words)
        .or_else(|| Some(text(seats)).filter(|text| !text.is_empty()))
}

/// A license can be suspended and cancelled at once, and lifting one must leave the other.
fn status(license: &Value) -> String {
    let (shown, own) = (text(&license["status"]), &license["own"]);
    let suspension = own["suspension"]
        .as_str()
        .map(|cause| if cause == "payment_failed" { "unpaid" } else { "suspended" });
    let states = [
        (shown == "revoked").then_some("revoked"),
        suspension,
        (own["cancelled"] == true).then_some("cancelled"),
    ];
    states.into_iter().flatten().map(str::to_owned).reduce(|all, state| all + " + " + &state).unwrap_or(shown)
}

fn add_on(add_on: &Value) -> String {
    let mut written = if add_on.is_object() { text(&add_on["code"]) } else { text(add_on) };
    for (lead, part) in [("=", text(&add_on["value"])), (" until ", time(&add_on["expires_at"]))] {
        if !part.is_empty() {
            written += &format!("{lead}{part}");
        }
    }
    written
}
