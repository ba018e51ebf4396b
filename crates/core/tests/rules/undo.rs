use keydesk_core::{
    Code,
    license::{LicenseAction::*, Proration, Terms},
};

use crate::vendor::*;

#[test]
fn undo_reverses_each_kind_of_change_and_can_itself_be_undone() {
    let terms = SetTerms(Terms {
        expires: Some("never".into()),
        max_activations: Some("7".into()),
        ..Default::default()
    });
    let restart = ChangeTier { tier: "pos".into(), proration: Proration::Restart };
    for action in [
        restart,
        Renew,
        Suspend,
        Cancel,
        Rekey,
        add_on("hrm", None),
        terms,
        notes("x"),
        activate("b.example"),
        deactivate("a.example"),
    ] {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.issue_until("erp", "2027-06-30");
        vendor.act(id, activate("a.example"));
        let state = |vendor: &Vendor| (vendor.license(id).clone(), vendor.records.activations(id).to_vec());
        let (before, change) = (state(&vendor), vendor.act(id, action.clone()));
        let after = state(&vendor);

        let undo = vendor.undo(change).unwrap();
        assert_eq!(state(&vendor), before, "{action:?}");
        assert_eq!(vendor.undo(change).unwrap_err().code, Code::Conflict, "{action:?}");
        vendor.undo(undo).unwrap();
        assert_eq!(state(&vendor), after, "{action:?}");
    }
}

#[test]
fn undo_keeps_later_changes_to_other_fields_and_is_refused_for_the_same_field() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    let (upgrade, hrm) = (vendor.act(id, change_to("pos")), vendor.act(id, add_on("hrm", None)));
    vendor.act(id, add_on("npo", None));
    vendor.undo(hrm).unwrap();
    assert_eq!(vendor.products(id), ["base", "crm", "erp", "npo", "pos"]);
    vendor.act(id, change_to("shop"));
    assert_eq!(vendor.undo(upgrade).unwrap_err().conflict.unwrap().theirs, "shop");
}

#[test]
fn undoing_a_deactivation_does_not_pass_the_seat_limit() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    vendor.act(id, activate("old.example"));
    let freed = vendor.act(id, deactivate("old.example"));
    vendor.act(id, activate("new.example"));
    assert_eq!(vendor.undo(freed).unwrap_err().code, Code::DomainLimit);
}

#[test]
fn an_issue_is_undone_only_while_the_license_is_unused() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let issue_of = |vendor: &Vendor, id| {
        *vendor
            .records
            .entries
            .iter()
            .find(|(_, entry)| entry.summary.starts_with("Issued") && entry.license() == Some(id))
            .unwrap()
            .0
    };
    let (first, second) = (vendor.issue("crm"), vendor.issue("crm"));
    let customer = vendor.license(first).customer;
    vendor.act(second, activate("shop.example"));
    assert_eq!(vendor.undo(issue_of(&vendor, second)).unwrap_err().code, Code::Conflict);
    let undo = vendor.undo(issue_of(&vendor, first)).unwrap();
    assert!(vendor.records.license(first).is_err());
    assert!(vendor.records.customer(customer).is_ok(), "the customer has another license");
    vendor.undo(undo).unwrap();
    assert_eq!(vendor.license(first).customer, customer);
}

#[test]
fn undo_never_leaves_a_license_without_its_tier() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let added = vendor.apply("[[tiers]]\nkey = 'new'\nname = 'New'").unwrap().unwrap().envelope.id;
    let id = vendor.issue("new");
    assert_eq!(vendor.undo(added).unwrap_err().code, Code::Conflict);
    let left = vendor.act(id, change_to("crm"));
    vendor.undo(added).unwrap();
    assert_eq!(vendor.undo(left).unwrap_err().code, Code::UnknownTier);
}

#[test]
fn nothing_before_a_revocation_can_be_undone() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    let upgrade = vendor.act(id, change_to("pos"));
    vendor.act(id, Revoke);
    assert_eq!(vendor.undo(upgrade).unwrap_err().code, Code::Revoked);
}
