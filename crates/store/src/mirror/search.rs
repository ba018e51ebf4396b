//! What the search box matches: any part of a key, email, name, organisation, site, order id or note.

use std::{cmp::Reverse, collections::BTreeSet};

use keydesk_core::{
    Domain, Email, Site, customer::Customer, license::EffectiveLicense, lookup_form, order::Order, text,
};

use crate::folded::folded;

const MOST_TERMS: usize = 8;

/// A long term's start narrows it down enough. Every term is confirmed on the text.
const MOST_LETTERS: usize = 72;

const MOST_TRIGRAMS: usize = 4;

pub(super) fn haystack(effective: &EffectiveLicense, customer: &Customer, orders: &[Order]) -> String {
    let mut haystack = customer_haystack(customer);
    let mut add = |text: &str| add_words(&mut haystack, text);
    add(&effective.license.notes);
    add(effective.license.key.reveal());
    effective.license.stripe_subscription.iter().for_each(|id| add(id));
    effective.license.former_keys.iter().for_each(|key| add(key.reveal()));
    BTreeSet::from_iter(orders.iter().flat_map(Order::names)).into_iter().for_each(|name| add(name));
    let email = customer.email.as_ref().map(|email| email.as_str());

    let sites = effective.activations.iter().map(|activation| match &activation.site {
        Site::Domain(domain) => domain.as_str(),
        Site::Fingerprint(fingerprint) => fingerprint.as_str(),
    });
    for site in
        sites.chain(effective.license.overrides.allowed_domains.iter().map(|pattern| pattern.as_str()))
    {
        // The email often ends in the site, and then only the start of its word is missing.
        add(site.get(..2).filter(|_| email.is_some_and(|email| email.ends_with(site))).unwrap_or(site));
        if site.contains("xn--") {
            add(&url::quirks::domain_to_unicode(site.trim_start_matches("*.")));
        }
    }
    haystack
}

pub(super) fn customer_haystack(customer: &Customer) -> String {
    let mut haystack = String::with_capacity(128);
    let names = [&customer.name, &customer.org, &customer.reference].into_iter().flatten();
    let texts = names.chain(customer.notes.values().map(|note| &note.text)).map(String::as_str);
    texts.chain(customer.emails().map(Email::as_str)).for_each(|text| add_words(&mut haystack, text));
    haystack
}

/// Each word stands after two spaces, which makes a word's first one or two letters a trigram too.
fn add_words(haystack: &mut String, text: &str) {
    folded(text).split_whitespace().for_each(|word| haystack.extend(["  ", word]));
}

/// Substrings that a license's haystack must all hold.
pub(super) struct Needles(pub Vec<String>);

impl Needles {
    pub fn parse(input: &str) -> Self {
        let input = text::without_invisibles(input);
        let terms = input.split_whitespace().take(MOST_TERMS).map(term).filter(|term| !term.is_empty());
        Self(terms.map(|term| format!("{term:>3}")).collect())
    }

    /// An FTS5 query by the few trigrams that are rarest among the lines of `sample`. Looking one up takes as long as it
    /// is common, and the likes of "com" narrow nothing down.
    pub fn rarest_trigrams(&self, sample: &str) -> String {
        let mut candidates = Vec::new();
        for (term, needle) in self.0.iter().enumerate() {
            let letters: Vec<char> = needle.chars().take(MOST_LETTERS).collect();
            for (place, trigram) in letters.windows(3).map(String::from_iter).enumerate() {
                candidates.push((sample.matches(&trigram).count(), term, Reverse(place), trigram));
            }
        }
        candidates.sort();
        let mut chosen: Vec<(usize, usize, &str)> = Vec::new();
        let common = sample.lines().count() / 2;
        // Trigrams that stand close together mostly find the same rows. So each term's rarest comes first, and
        // neighbours, which share two letters, last.
        for apart in [usize::MAX, 2, 1] {
            for (count, term, Reverse(place), trigram) in &candidates {
                let most = if apart == usize::MAX || chosen.len() < 2 { common } else { 1 };
                if chosen.len() == MOST_TRIGRAMS || (*count > most && !chosen.is_empty()) {
                    break;
                }
                if !chosen.iter().any(|(other, at, _)| other == term && at.abs_diff(*place) < apart) {
                    chosen.push((*term, *place, trigram));
                }
            }
        }
        let quoted = chosen.iter().map(|(.., trigram)| format!("\"{}\"", trigram.replace('"', "\"\"")));
        quoted.collect::<Vec<_>>().join(" AND ")
    }
}

/// A pasted address stands for the key in it, or else for its host.
fn term(word: &str) -> String {
    let word = lookup_form(word.trim_matches(['<', '>', '(', ')', ',', ';']));
    let word = word.strip_prefix("mailto:").unwrap_or(&word);
    if let Some((_, rest)) = word.split_once("dlid=") {
        return folded(rest.split('&').next().unwrap_or_default());
    }
    let is_address = word.contains("://")
        || word.starts_with("www.")
        || word.split_once(['/', ':']).is_some_and(|(host, _)| host.contains('.'));
    word.parse::<Domain>()
        .ok()
        .filter(|_| is_address)
        .map_or_else(|| folded(word), |domain| domain.to_string())
}
