use keydesk_core::{
    Code, CommandId, LicenseId, Result,
    access::Role,
    license::{IssueRequest, LicenseAction::*},
    text,
};

use crate::vendor::*;

fn who_may(attempt: impl Fn(&mut Vendor, LicenseId) -> Result<()>) -> String {
    let allowed = Role::ALL.into_iter().filter(|role| {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.issue("crm");
        vendor.role = *role;
        attempt(&mut vendor, id).inspect_err(|error| assert_eq!(error.code, Code::Forbidden)).is_ok()
    });
    text::listed(allowed)
}

#[test]
fn each_action_is_open_to_its_roles_only() {
    for action in [
        change_to("pos"),
        Renew,
        Suspend,
        Resume,
        Rekey,
        add_on("hrm", None),
        activate("a.example"),
        notes("x"),
    ] {
        assert_eq!(
            who_may(|vendor, id| vendor.try_to(id, action.clone()).map(drop)),
            "support, admin, shop",
            "{action:?}"
        );
    }
    assert_eq!(
        who_may(|vendor, _| vendor
            .issue_with(IssueRequest { tier: "crm".into(), ..Default::default() })
            .map(drop)),
        "support, admin, shop"
    );
    assert_eq!(who_may(|vendor, id| vendor.try_to(id, Cancel).map(drop)), "admin, shop");
    assert_eq!(who_may(|vendor, id| vendor.try_to(id, Revoke).map(drop)), "admin");
    assert_eq!(who_may(|vendor, _| vendor.apply(SELF_HOSTED).map(drop)), "admin");
}

#[test]
fn undo_is_no_way_around_a_role() {
    let undoing = |change: fn(&mut Vendor, LicenseId) -> CommandId| {
        who_may(|vendor, id| {
            let role = std::mem::replace(&mut vendor.role, Role::Admin);
            let change = change(vendor, id);
            vendor.role = role;
            vendor.undo(change).map(drop)
        })
    };
    assert_eq!(undoing(|vendor, _| vendor.apply(SELF_HOSTED).unwrap().unwrap().envelope.id), "admin");
    assert_eq!(undoing(|vendor, id| (vendor.act(id, Cancel), vendor.act(id, Renew)).1), "admin, shop");
    assert_eq!(undoing(|vendor, id| vendor.act(id, Renew)), "support, admin, shop");
}

#[test]
fn a_catalog_that_is_already_so_needs_no_admin() {
    assert_eq!(who_may(|vendor, _| vendor.apply(SUITE).map(drop)), "viewer, support, admin, shop");
}
