//! A license, and changes to it, as the terminal shows them.

use keydesk_core::{
    Binding, Money,
    license::{ActivationView, AddOnView, LicenseView, Proration, SuspensionView, TierChange},
    seat::Seat,
    text, time,
};
use keydesk_desk::{Changed, Done};
use serde_json::json;

use crate::output::{Output, facts, paragraphs, short_id, table, word};

pub fn described(license: &LicenseView) -> String {
    let joined = |items: Vec<String>| items.join(", ");
    let email = license.email.as_ref().map(ToString::to_string);
    let features = license.features.iter().filter(|(_, on)| **on).map(|(name, _)| name.clone());
    let limits = license
        .limits
        .iter()
        .map(|(name, limit)| format!("{name} {}", keydesk_core::text::limit_words(*limit)));
    facts([
        ("Key", license.key.clone()),
        (
            "Customer",
            joined(license.name.clone().into_iter().chain(email).chain(license.org.clone()).collect()),
        ),
        ("Tier", format!("{} ({})", license.tier_name, license.tier)),
        ("Status", license.status.to_string()),
        ("Suspended", Vec::from_iter(license.suspensions.iter().map(suspension)).join("\n")),
        ("Expires", time::expiry_words(license.expires_at)),
        (
            "Renews",
            license
                .renews
                .map(|renews| if renews { "by itself" } else { "no" })
                .unwrap_or_default()
                .to_owned(),
        ),
        ("Updates through", license.updates_until.map(time::words).unwrap_or_default()),
        ("Products", joined(license.products.iter().map(ToString::to_string).collect())),
        ("Features", joined(features.collect())),
        ("Limits", joined(limits.collect())),
        ("Add-ons", joined(license.addons.iter().map(add_on).collect())),
        ("Seats", if license.binding == Binding::None { String::new() } else { seats(license) }),
        ("Activations", license.activations.iter().map(activation).collect::<Vec<_>>().join("\n")),
        ("Allowed domains", joined(license.allowed_domains.iter().map(ToString::to_string).collect())),
        ("Allowed IPs", joined(license.allowed_ips.iter().map(ToString::to_string).collect())),
        ("Notes", license.notes.clone()),
        ("Id", license.id.to_string()),
    ])
}

pub fn seats(license: &LicenseView) -> String {
    format!("{} of {}", license.seats_used, keydesk_core::text::limit_words(license.max_activations.0.into()))
}

fn suspension(one: &SuspensionView) -> String {
    format!(
        "since {} ({}) {}",
        time::words(one.since),
        word(&one.cause),
        one.reason.as_deref().unwrap_or_default()
    )
}

fn add_on(add_on: &AddOnView) -> String {
    let value = add_on.value.map(|value| format!("={}", json!(value))).unwrap_or_default();
    let end = add_on
        .expires_at
        .map(|end| format!(" ({} {})", if add_on.live { "through" } else { "ended" }, time::words(end)));
    format!("{}{value}{}", add_on.code, end.unwrap_or_default())
}

fn activation(activation: &ActivationView) -> String {
    let site = activation
        .domain
        .as_ref()
        .map(ToString::to_string)
        .or(activation.fingerprint.as_ref().map(ToString::to_string));
    let standing = match activation.seat {
        Seat::OverLimit => " (over the limit)",
        Seat::Development => " (development)",
        Seat::Held | Seat::NotNeeded => "",
    };
    let seen = activation.last_seen_at.map(|seen| format!(", last seen {}", time::words(seen)));
    format!("{}{standing}{}", site.unwrap_or_default(), seen.unwrap_or_default())
}

pub fn done_line(done: &Done) -> String {
    let undo = done
        .undo
        .as_ref()
        .map(|id| format!(" To take it back: keydesk undo {}", short_id(id)))
        .unwrap_or_default();
    done.summary
        .as_ref()
        .map_or("It was already so; nothing changed.".to_owned(), |summary| format!("{summary}.{undo}"))
}

/// The license, with `change_id` for `undo`.
pub fn changed(Changed { license, done }: &Changed) -> Output {
    let mut json = json!(license);
    json["change_id"] = json!(done.undo);
    Output::new(&json, paragraphs([done_line(done), described(license)]))
}

/// `done` is `None` for a dry run, where `license` is as it would be.
pub fn tier_change(
    license: &LicenseView,
    change: &TierChange,
    proration: Proration,
    done: Option<&Done>,
) -> Output {
    let (chosen, diff) = (change.option(proration), &change.diff);
    let mut json = json!(license);
    json["change_id"] = json!(done.and_then(|done| done.undo.as_ref()));
    json["dry_run"] = done.is_none().into();
    json["quote"] = json!(chosen.and_then(|option| option.quote.as_ref()));
    json["preview"] = json!(change);
    let Some(done) = done else {
        let effect = facts([
            ("Tier", format!("{} → {}", change.from, change.to)),
            ("Gains", [&diff.products_gained[..], &diff.features_gained].concat().join(", ")),
            ("Loses", [&diff.products_lost[..], &diff.features_lost].concat().join(", ")),
            ("Keeps as add-ons", diff.products_kept.join(", ")),
            (
                "Limits",
                diff.limits
                    .iter()
                    .map(|one| format!("{} {} → {}", one.field, one.from, one.to))
                    .collect::<Vec<_>>()
                    .join(", "),
            ),
            (
                "Would lose their seat",
                if diff.losing_seat.is_empty() { String::new() } else { text::listed(&diff.losing_seat) },
            ),
        ]);
        let options = change.options.iter().map(|option| {
            let money = |minor: fn(&keydesk_core::license::Quote) -> i64| {
                let money = option
                    .quote
                    .as_ref()
                    .map(|quote| Money { minor: minor(quote), currency: quote.currency.clone() });
                money.map_or("no quote".to_owned(), |money| money.to_string())
            };
            [
                word(&option.proration),
                time::expiry_words(option.expires_at),
                money(|quote| quote.credit),
                money(|quote| quote.due),
            ]
        });
        let options = table(["proration", "expires", "credit", "due"], options);
        return Output::new(
            &json,
            paragraphs([effect, options, "This was a dry run: nothing was changed.".to_owned()]),
        );
    };
    let reply =
        chosen.filter(|_| done.summary.is_some()).map(|option| format!("For your reply:\n{}", option.reply));
    Output::new(&json, paragraphs([done_line(done), described(license), reply.unwrap_or_default()]))
}
