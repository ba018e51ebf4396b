use keydesk_core::{
    Code, CustomerId, LicenseId, Result, Site, Source,
    command::Command,
    customer::Customer,
    history::{Cursor, Entry},
    license::License,
};
use serde_json::{Value, json};

use crate::vendor::*;

/// Imports a copy of a license under another key, for the customer with `email`.
fn imported(email: &str, sites: &[&str]) -> Entry {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("pos");
    let owner = vendor.records.customer(vendor.license(id).customer).unwrap().clone();
    let email = if email.is_empty() { owner.email.clone() } else { email.parse().ok() };
    let customer = Customer { id: CustomerId(vendor.source.id()), email, ..owner };
    let (new_id, key) = (LicenseId(vendor.source.id()), "another".parse().unwrap());
    let license = License { id: new_id, key, customer: customer.id, ..vendor.license(id).clone() };
    let sites = sites.iter().map(|site| (Site::Domain(site.parse().unwrap()), vendor.now)).collect();
    vendor.run(Command::Import { was: None, license, customer, sites }).unwrap().unwrap()
}

fn read(body: String) -> Result<Entry> {
    Cursor::default().append(String::new(), false, body).entry()
}

#[test]
fn a_record_that_the_command_spells_out_is_stored_once() {
    let entry = imported("new@pine.example", &["a.example", "b.example"]);
    let stored: Value = serde_json::from_str(&entry.body()).unwrap();
    let pointers = [json!("customer"), json!("license"), json!({ "site": 0 }), json!({ "site": 1 })];
    assert_eq!(stored["changes"], json!(pointers.map(|to| json!({ "created": to }))));
    assert_eq!(read(entry.body()).unwrap(), entry);
    assert_eq!(read(entry.body().replace("\"site\":1", "\"site\":2")).unwrap_err().code, Code::Corrupt);
}

#[test]
fn a_record_that_turned_out_otherwise_is_stored_whole() {
    // The license goes to the known customer, and the repeated site leaves the last one a lower rank than its place.
    let entry = imported("", &["a.example", "a.example", "b.example"]);
    let stored: Value = serde_json::from_str(&entry.body()).unwrap();
    let whole = stored["changes"].as_array().unwrap().iter().map(|change| change.get("after").is_some());
    assert_eq!(whole.collect::<Vec<_>>(), [true, false, true]);
    assert_eq!(read(entry.body()).unwrap(), entry);
}
