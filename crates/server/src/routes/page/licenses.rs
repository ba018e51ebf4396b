//! A customer's licenses, as they see them.

use std::collections::BTreeMap;

use axum::response::Response;
use keydesk_core::{
    Binding, Result, Site, Time,
    catalog::Per,
    license::{EffectiveLicense, EntitlementKind, Status, SuspendedFor},
    release::Release,
    seat::Seat,
    signing::OfflineKey,
    text,
};
use maud::{Markup, html};

use super::{
    offers::{may_download, usable_offline_keys},
    session::{Visit, Visitor},
};
use crate::version::newest_first;

const MOST_LICENSES: usize = 100;
const MOST_SITES: usize = 500;
const OLDER_RELEASES: usize = 10;

/// One license's part of the page.
struct Card<'a> {
    path: &'a str,
    visitor: &'a Visitor,
    effective: EffectiveLicense<'a>,
    now: Time,
}

pub(super) async fn page(visit: &Visit, visitor: &Visitor, note: Markup) -> Result<Response> {
    let (mut tx, now, licenses) = (visit.app.db.read().await?, visit.app.now(), visitor.licenses());
    let mut releases = tx.releases(None).await?;
    releases.retain(|release| !release.withdrawn);
    releases.sort_by(newest_first);
    let offline_keys = usable_offline_keys(&visitor.records, now);
    let mut cards = Vec::new();
    for license in licenses.iter().take(MOST_LICENSES) {
        let card =
            Card { path: &visit.frame.path, visitor, effective: visitor.records.effective(license)?, now };
        card.effective.require_understood()?;
        let used = tx.usage(license.id, &card.effective.tier.quotas, now).await?;
        cards.push(html! {
            article.card {
                (card.standing()) (card.holdings(&used)) (card.seats()) (card.downloads(&releases)) (card.offline(&offline_keys))
            }
        });
    }
    let email = visitor.customer.and_then(|id| visitor.records.customer(id).ok()?.email.as_ref());
    let corner = html! {
        form.who method="post" action={ (visit.frame.path) "/sign-out" } {
            @if let Some(email) = email { bdi { (email) } }
            button { "Sign out" }
        }
    };
    let main = html! {
        (note)
        @for card in cards { (card) }
        @if licenses.len() > MOST_LICENSES {
            p.hint { "These are " (MOST_LICENSES) " of your " (licenses.len()) " licenses. To see another, sign out and enter its key." }
        }
    };
    Ok(visit.frame.page(if licenses.len() == 1 { "Your license" } else { "Your licenses" }, corner, main))
}

fn day(time: Time) -> String {
    time.format("%-d %B %Y").to_string()
}

impl Card<'_> {
    fn standing(&self) -> Markup {
        let (license, status) = (self.effective.license, self.effective.status(self.now));
        let (word, tone) = match status {
            Status::Active => ("Active", "good"),
            Status::Grace => ("Payment due", "warn"),
            Status::Expired => ("Expired", "bad"),
            Status::Suspended => ("Suspended", "warn"),
            Status::Cancelled => ("Cancelled", "bad"),
            Status::Revoked => ("Revoked", "bad"),
        };
        let expiry = license.expires_at().map(day).unwrap_or_default();
        let words = match (status, license.renews) {
            (Status::Active, _) if expiry.is_empty() => match self.effective.updates_until() {
                Some(until) => format!("It does not expire, and covers releases through {}.", day(until)),
                None => "It does not expire.".to_owned(),
            },
            (Status::Active, Some(true)) => format!("It renews by itself on {expiry}."),
            (Status::Active, Some(false)) => format!("It runs through {expiry}, and will not renew."),
            (Status::Active, None) => format!("It runs through {expiry}."),
            (Status::Grace, _) => format!(
                "It was paid through {expiry}, and keeps working through {}.",
                self.effective.lapses_at().map(day).unwrap_or_default()
            ),
            (Status::Expired, _) => {
                format!("It ended on {expiry}. A renewal brings it back, under the same key.")
            }
            // What staff have noted as their reason is not for the customer.
            (Status::Suspended, _) => match license.suspensions().first().map(|first| first.cause) {
                Some(SuspendedFor::PaymentFailed) => {
                    "A payment failed. It works again once that is paid.".to_owned()
                }
                Some(SuspendedFor::Dispute) => "It is on hold while a payment is disputed.".to_owned(),
                Some(SuspendedFor::Staff) | None => "It is on hold. Please get in touch with us.".to_owned(),
            },
            (Status::Cancelled, _) => "It was cancelled or refunded. A renewal brings it back.".to_owned(),
            (Status::Revoked, _) => "It no longer works, and cannot be renewed.".to_owned(),
        };
        let is_worth_renewing = match status {
            Status::Active => {
                license.renews != Some(true)
                    && license.expires_at().or(self.effective.updates_until()).is_some()
            }
            Status::Suspended => {
                license.suspensions().iter().all(|one| one.cause == SuspendedFor::PaymentFailed)
            }
            Status::Grace | Status::Expired | Status::Cancelled => true,
            Status::Revoked => false,
        };
        let renewal = self.effective.tier.renewal_link(license.id).filter(|_| is_worth_renewing);
        let key = if self.visitor.customer.is_some() { license.key.clone() } else { license.key.masked() };
        html! {
            div.title { h2 { bdi { (self.effective.tier.name) } } span.badge.(tone) { (word) } }
            div.row { p { (words) } @if let Some(link) = renewal { a.button.primary href=(link) rel="noreferrer" { "Renew" } } }
            p.key { span.hint { "License key" } code { (key.reveal()) } }
        }
    }

    fn holdings(&self, used: &BTreeMap<String, i64>) -> Markup {
        let mut held = self.effective.entitlement_list(self.now);
        held.retain(|one| one.value.as_deref() != Some("off"));
        html! {
            @if !held.is_empty() {
                section {
                    h3 { "Included" }
                    ul.chips {
                        @for one in held {
                            li { bdi { (one.name.replace('_', " ")) } @if one.kind == EntitlementKind::Limit { ": " (one.value.unwrap_or_default()) } }
                        }
                    }
                }
            }
            @if !self.effective.tier.quotas.is_empty() {
                section {
                    h3 { "Usage" }
                    ul.rows {
                        @for (meter, quota) in &self.effective.quotas(self.now) {
                            @let count = used.get(meter).copied().unwrap_or(0);
                            li {
                                span { (meter.replace('_', " ")) }
                                span.hint { (count) " of " (text::limit_words(quota.limit)) " " (window(quota.per)) }
                                @if quota.limit > 0 { progress value=(count) max=(quota.limit) aria-label=(meter) {} }
                            }
                        }
                    }
                }
            }
        }
    }

    fn seats(&self) -> Markup {
        let noun = match self.effective.tier.binding {
            Binding::Domain => "Sites",
            Binding::Machine => "Machines",
            Binding::None => return html! {},
        };
        let seating = Vec::from_iter(
            self.effective.seating().filter(|(_, seat)| *seat != Seat::NotNeeded).take(MOST_SITES),
        );
        if seating.is_empty() && !self.effective.status(self.now).grants_access() {
            return html! {};
        }
        html! {
            section {
                h3 { (noun) " " span.hint { (self.effective.seats_used()) " of " (text::limit_words(self.effective.seats().0.into())) " in use" } }
                @if seating.is_empty() { p.hint { "None yet. Enter your key in the product to take a seat." } }
                ul.rows {
                    @for (activation, seat) in seating {
                        @let (field, name) = site(&activation.site);
                        li {
                            span {
                                bdi dir="ltr" { (name) }
                                span.hint {
                                    "Since " (day(activation.activated_at))
                                    @if seat == Seat::Development { " · for development, takes no seat" }
                                    @if seat == Seat::OverLimit { " · waits for a free seat" }
                                }
                            }
                            form method="post" action={ (self.path) "/free" } {
                                input type="hidden" name="token" value=(self.visitor.form_token);
                                input type="hidden" name="license" value=(self.effective.license.id);
                                input type="hidden" name=(field) value=(activation.site);
                                @if seat == Seat::Held {
                                    button aria-label={ "Free seat of " (name) } { "Free seat" }
                                } @else {
                                    button aria-label={ "Remove " (name) } { "Remove" }
                                }
                            }
                        }
                    }
                }
            }
        }
    }

    /// `releases` are newest first.
    fn downloads(&self, releases: &[Release]) -> Markup {
        let link = |release: &Release| {
            format!(
                "{}/download/{}/{}/{}",
                self.path, self.effective.license.id, release.product, release.version
            )
        };
        let offers = self.effective.catalog.products.iter().filter_map(|product| {
            let covered = releases.iter().filter(|one| {
                one.product == product.code && may_download(&self.effective, one, self.now).is_ok()
            });
            let mut covered = Vec::from_iter(covered);
            let best = covered.iter().position(|release| release.stability == "stable").unwrap_or(0);
            (!covered.is_empty()).then(|| (product, covered.remove(best), covered))
        });
        let offers = Vec::from_iter(offers);
        html! {
            @if !offers.is_empty() {
                section {
                    h3 { "Downloads" }
                    ul.rows {
                        @for (product, best, others) in offers {
                            li {
                                span { bdi { (product.name) } " " (best.version) span.hint { (day(best.released_at)) } }
                                a.button href=(link(best)) aria-label={ "Download " (product.name) " " (best.version) } { "Download" }
                                @if !others.is_empty() {
                                    details {
                                        summary { "Other versions" }
                                        ul.chips { @for other in others.iter().take(OLDER_RELEASES) { li { a href=(link(other)) { (other.version) } } } }
                                    }
                                }
                            }
                        }
                    }
                }
            }
        }
    }

    fn offline(&self, usable: &[(&OfflineKey, bool)]) -> Markup {
        let license = self.effective.license;
        let keys = Vec::from_iter(usable.iter().filter(|(key, _)| key.license == license.id));
        let is_usual =
            self.effective.tier.offline || !keys.is_empty() || !license.offline_requests.is_empty();
        if !self.effective.status(self.now).grants_access()
            || (!is_usual && self.visitor.records.active_key().is_err())
        {
            return html! {};
        }
        let machines =
            |named: String| if named.is_empty() { "Any of your machines".to_owned() } else { named };
        let field = format!("request-{}", license.id);
        let upload = html! {
            form method="post" action={ (self.path) "/request" } enctype="multipart/form-data" {
                input type="hidden" name="token" value=(self.visitor.form_token);
                label.hint for=(field) { "For a machine without a network, upload the request file that the product wrote there." }
                div.row { input id=(field) type="file" name="request" required; button { "Ask for a key" } }
            }
        };
        html! {
            section {
                @if is_usual {
                    h3 { "Offline keys" }
                    ul.rows {
                        @for (key, is_stale) in keys {
                            @let name = machines(key.claims.deployment_ids.join(", "));
                            li {
                                span {
                                    bdi { (name) }
                                    span.hint {
                                        "Signed " (Time::from_timestamp(key.claims.iat, 0).map(day).unwrap_or_default())
                                        @if *is_stale { " · a new one is due, as your license has changed" }
                                    }
                                }
                                a.button href={ (self.path) "/offline-key/" (key.id) } aria-label={ "Download the offline key for " (name) } { "Download" }
                            }
                        }
                        @for (deployment, since) in &license.offline_requests {
                            li {
                                span { bdi { (machines(deployment.clone())) } span.hint { "Asked for on " (day(*since)) } }
                                span.badge.warn { "Waiting to be signed" }
                            }
                        }
                    }
                    (upload)
                } @else {
                    details { summary { "Need an offline key?" } (upload) }
                }
            }
        }
    }
}

/// Its form field, and its name as people write it.
fn site(site: &Site) -> (&'static str, String) {
    match site {
        Site::Domain(domain) => ("domain", url::quirks::domain_to_unicode(domain.as_str())),
        Site::Fingerprint(machine) => ("fingerprint", machine.to_string()),
    }
}

fn window(per: Per) -> &'static str {
    match per {
        Per::Minute => "this minute",
        Per::Hour => "this hour",
        Per::Day => "today",
        Per::Month => "this month",
        Per::Total => "in all",
    }
}
