//! What a long history costs a new desk.

use keydesk_core::license::LicenseAction;

use crate::{
    measure::{Target, report},
    vendor::Vendor,
};

const LICENSES: usize = 5000;
const RENEWALS: usize = 12;

pub async fn new_desk() {
    let (mut fresh, mut renewed) = (Vendor::imported(LICENSES, 1).await, Vendor::imported(LICENSES, 1).await);
    for _ in 0..RENEWALS {
        renewed.change_all(LicenseAction::Renew).await;
    }
    fresh.go_online().await;
    renewed.go_online().await;
    let ((fresh_cost, fresh_bytes), (cost, bytes)) = (fresh.first_sync(7).await, renewed.first_sync(7).await);
    println!(
        "\nA new desk on {LICENSES} licenses that were renewed {RENEWALS} times, against one on fresh licenses."
    );
    report(
        "its size (bytes a license)",
        bytes / LICENSES as f64,
        fresh_bytes / LICENSES as f64,
        Target::AtMost(1.5),
    );
    report("its first sync (s)", cost.seconds, fresh_cost.seconds, Target::AtMost(1.5));
}
