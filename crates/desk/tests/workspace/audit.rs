//! What is done to the server itself, and checking that the history was not rewritten.

use keydesk_core::{Code, access::Role, history::Cursor, license::LicenseAction::*, protocol::DeskState};
use keydesk_desk::*;
use keydesk_store::Journal;

use crate::support::*;

on_both_databases![
    tokens_and_webhooks_are_in_the_history_without_their_secrets,
    a_revoked_desk_removes_its_copy
];

async fn tokens_and_webhooks_are_in_the_history_without_their_secrets(engine: Engine) {
    let (central, admin, _) = Central::with_license(engine).await;
    let token = admin.create_api_token("Shop", Role::Shop, None).await.unwrap();
    let webhook = admin.add_webhook("http://127.0.0.1:9/hooks/unguessable").await.unwrap();
    admin.remove_webhook(&admin.webhooks().await.unwrap()[0].id).await.unwrap();
    let listed = admin.api_tokens().await.unwrap();
    admin.revoke_api_token(&listed.iter().find(|one| one.name == "Shop").unwrap().id, false).await.unwrap();
    admin.synced().await;

    let newest = admin.log(None, None).await.into_iter().take(4).rev();
    assert_eq!(
        Vec::from_iter(newest.map(|entry| format!("{}: {}", entry.actor, entry.summary))),
        [
            "admin: Made the API token Shop (shop)",
            "admin: Added a webhook at 127.0.0.1",
            "admin: Removed a webhook at 127.0.0.1",
            "admin: Revoked the API token Shop"
        ]
    );
    assert_eq!(files_with([token.token.as_str(), webhook.secret.as_str(), "unguessable"], admin.path()), "");
    assert!(central.server.verify_history().await.unwrap().valid);
}

#[tokio::test]
async fn a_log_that_was_rewritten_with_new_hashes_lacks_the_signed_head() {
    let (central, admin, key) = Central::with_license(Engine::Sqlite).await;
    admin.change(&key, change_to("pos")).await;
    admin.synced().await;
    central.server.run_jobs().await.unwrap();
    assert!(central.server.verify_history().await.unwrap().valid);

    let mut commits =
        central.store().await.read().await.unwrap().commits_after(Journal::Commits, 0, 99).await.unwrap();
    let (last, mut cursor) = (commits.pop().unwrap(), Cursor::default());
    assert!(commits.iter().all(|commit| cursor.follow(commit)));
    let forged = cursor.append(last.proof, false, last.body.replace("\"admin\"", "\"someone\""));
    let hash = &forged.hash;
    sqlite3(
        &central.database(),
        &format!(
            "UPDATE log SET body = replace(body, '\"admin\"', '\"someone\"') WHERE seq = {}",
            forged.seq
        ),
    );
    assert!(
        central.server.verify_history().await.unwrap().message.starts_with(&format!("Entry {}", forged.seq))
    );
    sqlite3(
        &central.database(),
        &format!(
            "UPDATE log SET hash = x'{hash}' WHERE seq = {0}; UPDATE heads SET hash = '{hash}', chain = '{hash}' WHERE seq = {0}",
            forged.seq
        ),
    );
    // It does not sign the forgery.
    central.server.run_jobs().await.unwrap();
    let verification = central.server.verify_history().await.unwrap();
    assert!(!verification.valid && verification.message.contains("signed"), "{verification:?}");
}

async fn a_revoked_desk_removes_its_copy(engine: Engine) {
    for (asked, has_unsent) in [(false, false), (true, false), (true, true)] {
        let (central, admin, key) = Central::with_license(engine).await;
        let support = Desk::joining(&central, Role::Support).await;
        assert_eq!(support.remove_copy().await.unwrap_err().code, Code::NotAllowed);
        if has_unsent {
            support.change(&key, Renew).await;
        }
        let listed =
            async || admin.desks().await.unwrap().into_iter().find(|desk| desk.name == "support").unwrap();
        admin.revoke_api_token(&listed().await.token_id, asked).await.unwrap();
        assert_eq!(support.sync(&Progress::default()).await.unwrap_err().code, Code::Unauthorized);

        let revocation = support.sync_status().await.unwrap().revocation.unwrap();
        assert_eq!((revocation.asked_to_remove_copy, revocation.removed_copy), (asked, asked && !has_unsent));
        if !revocation.removed_copy {
            assert_eq!(
                listed().await.state,
                if asked { DeskState::AskedToRemoveCopy } else { DeskState::Revoked }
            );
            assert_ne!(files_with([key.as_str()], support.path()), "");
            support.remove_copy().await.unwrap();
        }
        assert_eq!(files_with([key.as_str(), "harbor"], support.path()), "");
        assert_eq!(listed().await.state, DeskState::RemovedCopy);

        support.connect(&central.url, central.token(Role::Support).await).await.unwrap();
        support.synced().await;
        assert_eq!(support.snapshot().await, admin.snapshot().await);
    }
}
