use keydesk_core::{
    Code,
    history::Entry,
    license::{IssueRequest, LicenseAction},
    settings::{KeyFormat, SettingsEdit},
};

use crate::vendor::*;

fn structured() -> Vendor {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let edit = SettingsEdit {
        key_format: Some(KeyFormat::Structured),
        key_prefix: Some("acme".into()),
        key_secret: Some("secret".into()),
        ..Default::default()
    };
    let command = vendor.planner().edit_settings(&edit).unwrap();
    vendor.run(command).unwrap();
    vendor
}

#[test]
fn a_dlid_is_32_lower_case_hex_characters() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    let key = vendor.license(id).key.reveal();
    assert!(key.len() == 32 && key.chars().all(|c| matches!(c, '0'..='9' | 'a'..='f')), "{key}");
}

#[test]
fn a_structured_key_has_its_six_parts() {
    let mut vendor = structured();
    let id = vendor.issue("metered");
    let key = vendor.license(id).key.reveal();
    let [prefix, kind, developer, date, random, _] = key.split('-').collect::<Vec<_>>().try_into().unwrap();
    // printf Acme | openssl dgst -sha256 -hmac secret
    assert_eq!([prefix, kind, developer, date], ["ACME", "API", "742EDFE7", "20270115"]);
    assert!(random.len() == 9 && random.chars().all(|c| "ABCDEFGHJKMNPQRSTUVWXYZ23456789".contains(c)));
    assert_eq!(vendor.records.settings.checksum_holds(&key.to_lowercase()), Some(true));
}

#[test]
fn a_checksum_made_elsewhere_holds_and_a_slip_breaks_it() {
    let settings = structured().records.settings;
    // printf ACME-PLUGIN-0A1B2C3D-20260101-ABCDEFGHJ | openssl dgst -sha256 -hmac secret
    assert_eq!(settings.checksum_holds("ACME-PLUGIN-0A1B2C3D-20260101-ABCDEFGHJ-D172C4A9"), Some(true));
    assert_eq!(settings.checksum_holds("ACME-PLUGIN-0A1B2C3D-20260101-ABCDEFGHK-D172C4A9"), Some(false));
    assert_eq!(settings.checksum_holds("ACME-PLUGIN-0A1B2C3D-20260101-ABCDEFGHJ-D1"), Some(false));
    // The same, over a body with lower-case letters.
    assert_eq!(settings.checksum_holds("ACME-PLUGIN-0a1b2c3d-20260101-abcDEFghj-3f3dabca"), Some(true));
    assert_eq!(settings.checksum_holds("ACME-PLUGIN-0a1b2c3d-20260101-abcDEFghk-3f3dabca"), Some(false));
    assert_eq!(settings.checksum_holds("5f1c0e7a9b3d4c2e8a6f0b1d2c3e4f50"), None);
}

#[test]
fn a_given_key_keeps_its_form_and_is_found_however_it_is_pasted() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let request =
        |key: &str| IssueRequest { tier: "crm".into(), key: Some(key.into()), ..Default::default() };
    let id = vendor.issue_with(request("00412-Ab")).unwrap();
    assert_eq!(vendor.license(id).key.reveal(), "00412-Ab");
    for pasted in ["00412-AB", " \"00412-ab\"\r\n", "“00412\u{200b}-Ab”", "\u{feff}'00412-Ab'\u{a0}"] {
        assert_eq!(vendor.records.license_with_key(pasted).map(|license| license.id), Some(id), "{pasted:?}");
    }
    assert_eq!(vendor.issue_with(request("00412-aB")).unwrap_err().code, Code::AlreadyExists);
    assert!(vendor.records.license_with_key(&id.to_string()).is_none(), "an id is no credential");
}

#[test]
fn debug_output_and_a_viewers_copy_of_the_log_hold_no_key() {
    let mut vendor = structured();
    let id = vendor.issue("team");
    let first = vendor.license(id).key.reveal().to_owned();
    vendor.act(id, notes(&format!("They sent {}", first.to_lowercase())));
    vendor.act(id, LicenseAction::Rekey);
    vendor.act(id, notes(""));
    let second = vendor.license(id).key.reveal().to_owned();
    assert!(!format!("{:?}", vendor.license(id)).contains(&second));
    for entry in vendor.records.entries.values() {
        let body = entry.clone().masked_body();
        assert!(
            [&first, &first.to_lowercase(), &second, "\"secret\""]
                .iter()
                .all(|secret| !body.contains(secret)),
            "{body}"
        );
        assert!(!format!("{} {:?}", entry.summary, entry.differences()).contains(&second));
        serde_json::from_str::<Entry>(&body).unwrap();
    }
}
