//! Each parser that we wrote, as a function of any bytes that panics where the parser breaks a rule. The seeded
//! property tests and `./dev fuzz` both run these, starting from each one's samples.

use std::{
    io::{Cursor, Write},
    net::Ipv4Addr,
};

use axum::http::HeaderMap;
use keydesk_core::{Domain, DomainPattern, Interval, Term, Time, time, typed_date};
use keydesk_verify::{Claims, Encoding, Request, Signer, Verifier, unverified_claims};

use crate::{
    http::{Caller, input},
    joomla,
    routes::{EddRequest, GiteaEvent, LooseQuery, PageForm},
    stripe,
    version::{Version, compare},
    wordpress,
};

pub struct Target {
    pub name: &'static str,
    /// Each is accepted.
    pub samples: fn() -> Vec<Vec<u8>>,
    /// Gives whether the input was accepted.
    pub run: fn(&[u8]) -> bool,
}

pub const TARGETS: [Target; 9] = [
    Target {
        name: "domains",
        samples: || bytes(&["https://www.Bücher.example:8443/shop?a=1", "*.xn--a-0fa.co.uk", "[::1]"]),
        run: domain,
    },
    Target {
        name: "dates",
        samples: || {
            bytes(&["2027-06-30T12:00:00+02:00", "30 Sept 2027", "in 3 weeks", "12 months", "10 minutes"])
        },
        run: date,
    },
    Target { name: "offline-keys", samples: || vec![offline_key().into()], run: offline },
    Target {
        name: "requests",
        samples: || vec![Request::new("AB12-CD34", "plant-7").with_version("2.1").to_text().into()],
        run: request,
    },
    Target { name: "manifests", samples: || bytes(&[MANIFEST, PLUGIN]), run: manifest },
    Target {
        name: "zips",
        samples: || vec![zipped(MANIFEST.as_bytes()), zipped(PLUGIN.as_bytes())],
        run: package,
    },
    Target { name: "stripe", samples: || bytes(&[CHECKOUT, INVOICE]), run: stripe_event },
    Target {
        name: "gitea",
        samples: || {
            bytes(&[
                RELEASE,
                "payload=%7B%22action%22:%22published%22,%22release%22:%7B%22tag_name%22:%22v1%22,%22draft%22:false%7D,%22repository%22:%7B%22full_name%22:%22a/b%22%7D%7D",
            ])
        },
        run: gitea_event,
    },
    Target {
        name: "forms",
        samples: || {
            bytes(&[
                "key=AB12&domain=a.example&dlid=a+b/extension.xml",
                "license=k&item_name=A%2BB&url=https%3A%2F%2Fa.example&products[x][item_id]=7",
            ])
        },
        run: form,
    },
];

/// A zip's files, parted by a zero byte: manifest, script, changelog, and WordPress's main file and readme.
const MANIFEST: &str = "<extension type=\"plugin\" group=\"system\" version=\"5.1\"><version>v2.0-rc1</version><scriptfile>s.php</scriptfile>\
    <files><filename plugin=\"till\">till.php</filename></files></extension>\0$minimumJoomla = '4.4';\0## [2.0-rc1]\n- <New>\n## 1.0\n- Old";
const PLUGIN: &str =
    "\0\0\0<?php /* Plugin Name: Till\nVersion: 1.2\nRequires PHP: 8.1 */\0== Changelog ==\n= 1.2 =\n* New";
const CHECKOUT: &str = r#"{"id":"evt_1","type":"checkout.session.completed","created":1800000000,"livemode":true,"data":{"object":{"id":"cs_1","mode":"payment",
    "payment_status":"paid","payment_intent":"pi_1","amount_total":9900,"currency":"usd","customer_details":{"email":"a@b.example","name":"A"},"metadata":{"tier":"pro"}}}}"#;
const INVOICE: &str = r#"{"id":"evt_2","type":"invoice.paid","created":1800000000,"data":{"object":{"id":"in_1","subscription":"sub_1","billing_reason":"subscription_cycle",
    "amount_paid":500,"currency":"jpy","lines":{"data":[{"quantity":2,"amount":500,"period":{"start":1800000000,"end":1830000000},"price":{"id":"price_1"}}]}}}}"#;
const RELEASE: &str = r#"{"action":"published","release":{"tag_name":"v1.0","draft":false},"repository":{"full_name":"acme/till"}}"#;

fn bytes(samples: &[&str]) -> Vec<Vec<u8>> {
    samples.iter().map(|sample| sample.as_bytes().to_vec()).collect()
}

fn now() -> Time {
    Time::from_timestamp(1_800_000_000, 0).unwrap_or_default()
}

/// What is stored must read back as itself.
fn reads_back<T: std::str::FromStr + ToString>(text: &str) -> bool {
    let Ok(written) = text.parse::<T>().map(|value| value.to_string()) else { return false };
    assert_eq!(
        written.parse::<T>().ok().map(|value| value.to_string()).as_ref(),
        Some(&written),
        "from {text:?}"
    );
    true
}

fn domain(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    reads_back::<Domain>(&text) | reads_back::<DomainPattern>(&text)
}

fn date(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    let times = [
        typed_date::parse(&text, now().date_naive()).ok(),
        time::parse(&text).ok(),
        time::parse_loosely(&text),
    ];
    for read in times.into_iter().flatten() {
        assert_eq!(time::parse(&read.to_rfc3339()).ok(), Some(read), "from {text:?}");
    }
    times.iter().any(Option::is_some) | reads_back::<Term>(&text) | reads_back::<Interval>(&text)
}

fn claims() -> Claims {
    let mut claims = Claims::default();
    (claims.iss, claims.tier, claims.exp) = ("acme".to_owned(), "team".to_owned(), 1_900_000_000);
    claims
}

fn offline_key() -> String {
    Signer::from_seed(&[7; 32]).sign(&claims(), Encoding::default())
}

fn offline(input: &[u8]) -> bool {
    let mut verifier = Verifier::new([Signer::from_seed(&[7; 32]).public_key()]);
    let license = verifier.verify_at(input, now().timestamp());
    assert!(license.claims().is_none_or(|read| *read == claims()), "claims that nobody signed");
    assert!(verifier.load_revocations(input).is_err(), "a list that nobody signed");
    unverified_claims(input).is_ok()
}

fn request(input: &[u8]) -> bool {
    Request::parse(input)
        .inspect(|read| assert_eq!(Request::parse(read.to_text()).ok().as_ref(), Some(read)))
        .is_ok()
}

fn zipped(parts: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, part) in ["a.xml", "s.php", "CHANGELOG.md", "till.php", "readme.txt"]
        .iter()
        .zip(parts.split(|byte| *byte == 0))
    {
        assert!(zip.start_file(format!("till/{name}"), stored).is_ok() && zip.write_all(part).is_ok());
    }
    zip.finish().map(Cursor::into_inner).unwrap_or_default()
}

fn manifest(input: &[u8]) -> bool {
    package(&zipped(input))
}

fn package(input: &[u8]) -> bool {
    let read = joomla::read_package(Cursor::new(input), None, &[]).ok();
    let Some(read) = read.or_else(|| wordpress::read_package(Cursor::new(input)).ok()?) else { return false };
    let version = &read.version.0;
    assert!(Version::parse(version).is_ok_and(|again| compare(&again.0, version).is_eq()));
    assert!(
        read.joomla.is_none_or(|pattern| joomla::parse_pattern(&pattern).is_ok_and(|again| again == pattern))
    );
    // These go into XML and headers.
    assert!(read.extension.element.chars().all(|c| c.is_ascii_graphic() && !"<>&\"".contains(c)));
    assert!(read.notes.is_none_or(|notes| notes.chars().all(|c| !c.is_control() || "\n\t".contains(c))));
    true
}

fn stripe_event(input: &[u8]) -> bool {
    assert!(
        stripe::verify(Some(&String::from_utf8_lossy(input)), input, &["whsec_secret".to_owned()], now())
            .is_err()
    );
    input::json(input).and_then(|body| stripe::Event::read(&body)).is_ok_and(|event| !event.orders.is_empty())
}

fn gitea_event(input: &[u8]) -> bool {
    let read = GiteaEvent::read(&GiteaEvent::payload(input));
    read.inspect(|event| assert!(!format!("{}{}", event.repo, event.tag).contains(char::is_control))).is_ok()
}

fn form(input: &[u8]) -> bool {
    let edd = EddRequest::read(Caller(Ipv4Addr::LOCALHOST.into()), &HeaderMap::new(), input, input);
    for asked in edd.batch().unwrap_or_default().into_values().chain([edd.clone()]) {
        assert!(asked.query().ip.is_some() && asked.key() == asked.key().trim());
        asked.item();
    }
    let query = LooseQuery::parse(Some(&String::from_utf8_lossy(input)));
    assert!(query.get("dlid").is_none_or(|key| !key.trim().is_empty()));
    !PageForm::read(input).key.is_empty() || !edd.key().is_empty()
}
