use std::fs;

use keydesk_core::{
    Code,
    access::Role,
    customer::CustomerEdit,
    license::LicenseAction,
    signing::{Freshness, KeyStage, OfflineOptions},
};
use keydesk_desk::*;
use keydesk_verify::{Request, Verifier};

use crate::support::*;

fn job(key: &str, deployment: &str) -> SignJob {
    SignJob {
        license: key.into(),
        options: OfflineOptions { deployments: vec![deployment.into()], ..Default::default() },
    }
}

#[tokio::test]
async fn a_tier_change_by_support_waits_in_the_admins_signing_queue() {
    let central = Central::start().await;
    let admin = Desk::founding(&central, SELF_HOSTED).await;
    let [key, suspended] =
        [admin.sell("team", "it@plant.example").await, admin.sell("team", "it@mill.example").await];
    assert_eq!(
        admin.sign_offline_key(&job(&key, "plant-1")).await.unwrap_err().code,
        Code::ConfirmationNeeded
    );
    admin.synced().await;
    for (key, deployment) in [(&key, "plant-1"), (&key, "plant-2"), (&suspended, "mill")] {
        admin.sign_offline_key(&job(key, deployment)).await.unwrap();
    }
    admin.synced().await;

    let support = Desk::joining(&central, Role::Support).await;
    assert_eq!(support.custody().await.unwrap().state, CustodyState::HeldElsewhere);
    assert_eq!(support.sign_offline_key(&job(&key, "plant-1")).await.unwrap_err().code, Code::Forbidden);
    support.change(&key, change_to("enterprise")).await;
    support.change(&suspended, LicenseAction::Suspend).await;
    support
        .edit_customer(
            "it@plant.example",
            &CustomerEdit { name: Some("../Plant".into()), ..Default::default() },
        )
        .await
        .unwrap();
    support.synced().await;
    admin.synced().await;
    assert_eq!(admin.signing_queue().await.unwrap().len(), 2);

    let mut jobs = admin.signing_jobs(&[]).await.unwrap();
    jobs.push(job(&suspended, "mill"));
    let batch = admin.sign_batch(&jobs, &admin.file("out")).await.unwrap();
    assert!(batch.signed.len() == 2 && batch.refused[0].contains("suspended"), "{batch:?}");
    let verifier =
        Verifier::new([admin.public_key().await.unwrap().hex.parse().unwrap()]).deployment("plant-2");
    let unlocks = |file: fs::DirEntry| {
        verifier.verify_at(fs::read(file.path()).unwrap(), start().timestamp()).has_feature("investment_view")
    };
    assert_eq!(
        fs::read_dir(admin.file("out")).unwrap().flatten().map(unlocks).filter(|unlocked| *unlocked).count(),
        1
    );

    admin.synced().await;
    support.synced().await;
    assert!(support.signing_queue().await.unwrap().is_empty());
    assert_eq!(support.offline_key_text(batch.signed[0].id).await.unwrap(), batch.signed[0].token);
    let viewer = Desk::joining(&central, Role::Viewer).await;
    assert_eq!(viewer.offline_keys(None).await.unwrap().len(), 5);
    let signature = [batch.signed[0].token.split('.').nth(1).unwrap()];
    assert_ne!(files_with(signature, &support.home.path), "");
    assert_eq!(files_with(signature, &viewer.home.path), "");
    assert!(!sqlite3(&central.database(), ".dump").contains("signing-key/"));
}

#[tokio::test]
async fn inspect_shows_signer_state_and_staleness() {
    let (desk, stranger) = (Desk::with_catalog(SELF_HOSTED).await, Desk::with_catalog(SELF_HOSTED).await);
    let key = desk.sell("team", "it@plant.example").await;
    let signed = desk.sign_offline_key(&job(&key, "plant-1")).await.unwrap();
    let seen = async |desk: &Desk| {
        let found = desk.inspect(signed.token.as_bytes()).await.unwrap();
        (found.state, found.signer.map(|signer| signer.stage), found.record.map(|record| record.freshness))
    };
    assert_eq!(seen(&desk).await, ("valid".into(), Some(KeyStage::Active), Some(Freshness::Current)));
    assert_eq!(seen(&stranger).await, ("invalid".into(), None, None));

    desk.mark_compromised(&signed.claims.kid.clone().unwrap()).await.unwrap();
    let stale = Freshness::Stale { why: "The key that signed it is compromised.".into() };
    assert_eq!(seen(&desk).await, ("valid".into(), Some(KeyStage::Compromised), Some(stale)));
    assert_eq!(desk.sign_offline_key(&job(&key, "plant-1")).await.unwrap_err().code, Code::NoSigningKey);
    desk.revoke_offline_key(signed.id).await.unwrap();
    assert_eq!(seen(&desk).await.0, "revoked");
    assert_eq!(desk.inspect(b"hello").await.unwrap_err().code, Code::InvalidFile);
}

#[tokio::test]
async fn a_request_file_must_hold_the_key_and_be_whole() {
    let desk = Desk::with_catalog(SELF_HOSTED).await;
    let view = desk.view(&desk.sell("team", "it@plant.example").await).await;
    let read = async |text: String| {
        fs::write(desk.file("request"), text).unwrap();
        desk.read_request(&desk.file("request"))
            .await
            .map(|request| (request.license.id, request.deployment))
            .map_err(|error| error.code)
    };
    let text = Request::new(view.key.to_uppercase(), "plant-1").to_text();
    assert_eq!(read(text.clone()).await, Ok((view.id, "plant-1".into())));
    assert_eq!(read(text.replace("plant-1", "plant-7")).await, Err(Code::InvalidFile));
    assert_eq!(read(Request::new(view.id.to_string(), "plant-1").to_text()).await, Err(Code::InvalidDlid));
}
