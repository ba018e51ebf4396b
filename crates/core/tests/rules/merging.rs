//! A command that was planned on one desk, and is decided after another desk's.

use keydesk_core::{
    Code, LicenseId,
    catalog::Tier,
    command::Command,
    customer::CustomerEdit,
    license::{
        IssueRequest,
        LicenseAction::{self, *},
        Status,
    },
};

use crate::vendor::*;

/// The server after `theirs`, and my command, planned before it.
fn race(mine: LicenseAction, theirs: &[LicenseAction]) -> (Vendor, LicenseId, Command) {
    let mut server = Vendor::with_catalog(SUITE);
    let id = server.issue("crm");
    let command = server.fork().plan(id, mine).unwrap();
    theirs.iter().for_each(|action| _ = server.act(id, action.clone()));
    (server, id, command)
}

#[test]
fn edits_to_different_fields_merge() {
    let (mut server, id, mine) = race(change_to("pos"), &[Renew, add_on("hrm", None), notes("Called")]);
    server.run(mine).unwrap();
    assert_eq!(
        (server.products(id).join(" "), server.expiry(id)),
        ("base crm erp pos hrm".into(), "2029-01-15".into())
    );
    assert_eq!(server.license(id).notes, "Called");
}

#[test]
fn the_later_edit_to_one_field_is_refused_with_both_values_and_a_retry_wins() {
    let (mut server, id, mine) = race(change_to("pos"), &[change_to("shop")]);
    let conflict = server.run(mine.clone()).unwrap_err().conflict.unwrap();
    assert_eq!(
        [conflict.field, conflict.was, conflict.mine, conflict.theirs],
        ["Tier", "crm", "pos", "shop"]
    );
    assert_eq!(server.license(id).tier.as_str(), "shop");
    let retry = server.planner().retry(&mine).unwrap();
    server.run(retry).unwrap();
    assert_eq!(server.license(id).tier.as_str(), "pos");
}

#[test]
fn the_same_edit_twice_is_no_conflict_except_a_renewal() {
    let (mut server, _, mine) = race(change_to("pos"), &[change_to("pos")]);
    assert_eq!(server.run(mine).unwrap(), None);

    let (mut server, id, mine) = race(Renew, &[Renew]);
    assert_eq!(server.run(mine.clone()).unwrap_err().code, Code::Conflict);
    let retry = server.planner().retry(&mine).unwrap();
    server.run(retry).unwrap();
    assert_eq!(server.expiry(id), "2030-01-15");
}

#[test]
fn a_revocation_or_suspension_holds_whatever_changed_first() {
    for (action, status) in [(Revoke, Status::Revoked), (Suspend, Status::Suspended)] {
        let (mut server, id, mine) = race(action, &[change_to("pos"), Rekey, Suspend, Resume, Cancel]);
        server.run(mine).unwrap();
        assert_eq!(server.status(id), status);
    }
}

#[test]
fn a_resume_does_not_lift_a_later_suspension() {
    let mut server = Vendor::with_catalog(SUITE);
    let id = server.issue("crm");
    server.act(id, Suspend);
    let mine = server.fork().plan(id, Resume).unwrap();
    server.now = at("2027-01-16");
    server.act(id, Resume);
    server.act(id, Suspend);
    assert_eq!(server.run(mine).unwrap_err().code, Code::Conflict);
}

#[test]
fn an_editor_that_was_open_meanwhile_does_not_overwrite_notes() {
    let (mut server, id, _) = race(Renew, &[notes("Theirs")]);
    assert_eq!(
        server.refusal(id, SetNotes { notes: "Mine".into(), was: Some(String::new()) }),
        Code::Conflict
    );
}

#[test]
fn two_desks_that_meet_one_new_customer_make_one_customer() {
    let mut server = Vendor::with_catalog(SUITE);
    let mut desk = server.fork();
    let (mine, issue) = desk
        .planner()
        .issue(&IssueRequest { tier: "crm".into(), email: "OPS@harbor.example".into(), ..Default::default() })
        .unwrap();
    desk.run(issue.clone()).unwrap();
    let customer = desk.records.customer(desk.license(mine).customer).unwrap().clone();
    let rename = desk
        .planner()
        .edit_customer(&customer, &CustomerEdit { name: Some("Harbor".into()), ..Default::default() })
        .unwrap();

    let theirs = server.issue("pos");
    server.run(issue).unwrap();
    server.run(rename).unwrap();
    assert_eq!(server.license(mine).customer, server.license(theirs).customer);
    assert_eq!(server.records.customer(server.license(mine).customer).unwrap().label(), "Harbor");
}

#[test]
fn tier_edits_merge_down_to_single_features() {
    let mut server = Vendor::with_catalog(SELF_HOSTED);
    let mut desk = server.fork();
    let mut planned = |change: fn(&mut Tier)| {
        let edit = desk.tier_edit("team", change);
        desk.planner().edit_catalog(&edit).unwrap()
    };
    let merging = planned(|tier| _ = tier.limits.insert("repos".into(), 9));
    let clashing = planned(|tier| (tier.grace_days, *tier.limits.get_mut("users").unwrap()) = (1, 70));
    server.edit_catalog(server.tier_edit("team", |tier| _ = tier.limits.insert("users".into(), 60))).unwrap();

    server.run(merging).unwrap();
    let conflict = server.run(clashing.clone()).unwrap_err().conflict.unwrap();
    assert_eq!([conflict.field, conflict.mine, conflict.theirs], ["Limit users", "70", "60"]);
    let retry = server.planner().retry(&clashing).unwrap();
    server.run(retry).unwrap();
    let team = server.records.catalog.tier("team").unwrap();
    assert_eq!((team.limits["users"], team.limits["repos"], team.grace_days), (70, 9, 1));
}

#[test]
fn the_server_parses_again_what_a_command_brings() {
    let (mut server, _, honest) = race(activate("shop.example"), &[]);
    let altered = serde_json::to_string(&honest).unwrap().replace("shop.example", "SHOP.example");
    assert_eq!(server.run(serde_json::from_str(&altered).unwrap()).unwrap_err().code, Code::InvalidInput);
}

#[test]
fn a_queued_activation_is_judged_as_of_when_it_was_made() {
    let (mut server, id, mine) = race(activate("shop.example"), &[]);
    server.now = at("2028-06-01");
    server.run(mine).unwrap();
    assert_eq!(server.refusal(id, activate("staging.shop.example")), Code::Expired);
}
