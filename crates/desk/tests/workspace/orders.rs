use keydesk_core::{
    Code,
    access::Role,
    license::LicenseAction::*,
    order::{HandOrder, OrderEvent},
};
use keydesk_desk::*;
use secrecy::SecretString;
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    orders_reach_every_desk_and_meet_its_edits,
    orders_come_back_after_a_restore_and_outlast_an_erasure
];

async fn order(central: &Central, shop: &SecretString, id: &str, event: &str, mut fields: Value) -> Value {
    let common = json!({ "id": id, "event": event, "tier": "crm", "email": "ops@harbor.example" });
    fields.as_object_mut().unwrap().extend(common.as_object().cloned().unwrap());
    central.post(Some(shop), "licensing/orders", fields).await
}

async fn lines(desk: &Desk) -> Vec<String> {
    let orders = desk.orders(None, 100).await.unwrap();
    let mut lines = Vec::from_iter(
        orders.iter().map(|one| format!("{} {} {}", one.id, one.event, one.amount.unwrap_or(0))),
    );
    lines.sort();
    lines
}

fn transfer(id: &str) -> HandOrder {
    let (order, currency, tier, proration, expires) = Default::default();
    HandOrder {
        event: OrderEvent::Renewal,
        id: Some(id.into()),
        amount: Some(9000),
        notify: false,
        order,
        currency,
        tier,
        proration,
        expires,
    }
}

async fn orders_reach_every_desk_and_meet_its_edits(engine: Engine) {
    let central = Central::with(engine, |options| options.recent_entries = 1).await;
    let (admin, shop) = (Desk::founding(&central, SUITE).await, central.token(Role::Shop).await);
    let support = Desk::joining(&central, Role::Support).await;
    let sold = order(&central, &shop, "WC-48113", "purchase", json!({ "amount": 9900 })).await;
    let key = sold["key"].as_str().unwrap();
    support.synced().await;
    let sale = support.log(Some(key), None).await.remove(0);
    assert_eq!(
        support.undo(&sale.id.to_string(), &Progress::default()).await.unwrap_err().code,
        Code::Forbidden
    );

    // The shop renews it while support, offline, records a bank transfer.
    support.change(key, RecordOrder(transfer("=INV-7"))).await;
    support.act(key, &[Suspend], Some("Asked for a pause")).await.unwrap();
    order(&central, &shop, "WC-48200", "renewal", json!({ "amount": 9900 })).await;
    assert_eq!(support.synced().await.refused, 0);
    admin.synced().await;
    let viewer = Desk::joining(&central, Role::Viewer).await;
    for desk in [&admin, &support, &viewer] {
        assert_eq!(
            lines(desk).await,
            ["=INV-7 renewal 9000", "WC-48113 purchase 9900", "WC-48200 renewal 9900"]
        );
        let found = desk.views(LicenseFilter { search: Some("wc-48200".into()), ..Default::default() }).await;
        assert_eq!((found.len(), found[0].expires_at), (1, Some(at("2030-01-15"))));
        assert_eq!(found[0].suspensions[0].reason.as_deref(), Some("Asked for a pause"));
        assert_eq!(desk.customer_orders(found[0].customer_id).await.unwrap().len(), 3);
    }

    let file = admin.file("orders.csv");
    assert_eq!(admin.export(&Subject::Orders, &file, &Progress::default()).await.unwrap().rows, 3);
    let text = std::fs::read_to_string(file).unwrap();
    assert!(
        text.contains(
            "WC-48113,,purchase,2027-01-15T12:00:00Z,9900,USD,,paid,crm,,,false,ops@harbor.example"
        ),
        "{text}"
    );
    assert!(text.contains("'=INV-7,by hand"), "{text}");
}

async fn orders_come_back_after_a_restore_and_outlast_an_erasure(engine: Engine) {
    let mut central = Central::with(engine, |_| ()).await;
    let (admin, shop) = (Desk::founding(&central, SUITE).await, central.token(Role::Shop).await);
    let backup = central.back_up("backup").await;
    let key = order(&central, &shop, "1", "purchase", json!({ "amount": 9900 })).await["key"]
        .as_str()
        .unwrap()
        .to_owned();
    admin.synced().await;
    admin.change(&key, Extend { days: 5 }).await;
    admin.synced().await;
    order(&central, &shop, "2", "renewal", json!({})).await;
    order(&central, &shop, "3", "refund", json!({ "order": "1", "amount": 900 })).await;
    admin.synced().await;
    let (before, booked) = (admin.snapshot().await, lines(&admin).await);

    central.restore(&backup).await;
    admin.synced().await;
    assert!(admin.reapply_lost(&Progress::default()).await.unwrap().skipped.is_empty());
    admin.synced().await;
    assert_eq!((admin.snapshot().await, lines(&admin).await), (before, booked.clone()));

    admin.erase_customer("ops@harbor.example", false, &Progress::default()).await.unwrap();
    assert_eq!(lines(&admin).await, booked);
    assert!(!central.contents().await.contains("\"buyer\""));
    assert_eq!(order(&central, &shop, "1", "purchase", json!({})).await["error"]["code"], "conflict");
    assert_eq!(
        order(&central, &shop, "4", "refund", json!({ "order": "2" })).await["expires_at"],
        "2028-01-20T23:59:59Z"
    );
}
