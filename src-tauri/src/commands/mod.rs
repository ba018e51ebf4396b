//! What the window may ask for.

mod catalog;
mod customers;
mod history;
mod import_export;
mod licenses;
mod mail;
mod offline;
mod sales;
mod server;
mod signing_keys;
mod workspace;

use keydesk_core::access::Role;
use tauri_specta::{Builder, ErrorHandlingMode, collect_commands, collect_events};

use crate::{
    events::{MenuChosen, WorkspaceChanged, WorkspaceUpgrading},
    picker::FileDropped,
};

pub fn api() -> Builder<tauri::Wry> {
    Builder::new()
        .commands(collect_commands![
            crate::picker::pick_file,
            crate::picker::pick_save_file,
            crate::picker::pick_folder,
            workspace::startup,
            workspace::create_workspace,
            workspace::create_sample_workspace,
            workspace::leave_sample_workspace,
            workspace::connect,
            workspace::unlock,
            workspace::settings,
            workspace::edit_settings,
            workspace::back_up_workspace,
            workspace::restore_workspace,
            workspace::stop_job,
            licenses::overview,
            licenses::list_licenses,
            licenses::count_licenses,
            licenses::license,
            licenses::issue_license,
            licenses::change_license,
            licenses::preview_change,
            licenses::preview_tier_change,
            licenses::bulk_change,
            licenses::diagnose,
            licenses::refusals_of,
            licenses::read_date,
            licenses::business,
            customers::list_customers,
            customers::customer,
            customers::edit_customer,
            customers::erase_customer,
            customers::export_customer,
            customers::add_note,
            customers::remove_note,
            customers::merge_customers,
            customers::customer_mails,
            catalog::catalog,
            catalog::preview_catalog,
            catalog::edit_catalog,
            catalog::read_catalog_file,
            catalog::export_catalog,
            history::history,
            history::verify_history,
            history::undo,
            history::sync_status,
            history::sync_now,
            history::remove_copy,
            history::review_list,
            history::preview_retry,
            history::retry_change,
            history::discard_change,
            history::reapply_lost_changes,
            signing_keys::signing_keys,
            signing_keys::custody,
            signing_keys::create_signing_key,
            signing_keys::import_signing_key,
            signing_keys::activate_signing_key,
            signing_keys::mark_key_compromised,
            signing_keys::back_up_signing_keys,
            signing_keys::restore_signing_keys,
            offline::offline_keys,
            offline::signing_queue,
            offline::signing_requests,
            offline::signing_jobs,
            offline::draft_offline_key,
            offline::sign_offline_key,
            offline::sign_offline_keys,
            offline::offline_key_text,
            offline::offline_key_qr,
            offline::save_offline_key,
            offline::save_offline_key_qr,
            offline::revoke_offline_key,
            offline::draft_revocation_list,
            offline::sign_revocation_list,
            offline::read_request_file,
            offline::inspect_offline_key,
            offline::inspect_offline_key_file,
            import_export::survey_import,
            import_export::import_file,
            import_export::save_refused_rows,
            import_export::export_file,
            server::license_activity,
            server::api_tokens,
            server::create_api_token,
            server::server_health,
            server::roll_webhook_secret,
            signing_keys::suggest_passphrase,
            signing_keys::check_passphrase,
            server::revoke_api_token,
            server::desks,
            server::webhooks,
            server::add_webhook,
            server::remove_webhook,
            mail::mail_setup,
            mail::edit_mail,
            mail::send_test_mail,
            mail::notices,
            mail::edit_notice,
            mail::preview_notice,
            mail::key_message,
            mail::send_key,
            mail::deliveries,
            mail::deliver_again,
            mail::retry_deliveries,
            sales::customer_orders,
            sales::stripe,
            sales::set_stripe_secret,
            sales::assign_sale,
            sales::dismiss_sale,
            server::releases,
            server::public_url,
            server::embedding,
            server::add_release,
            server::edit_release,
            server::gitea,
            server::set_gitea,
            server::withdraw_release,
            server::pull_releases,
            server::export_plugin,
        ])
        .events(collect_events![WorkspaceChanged, WorkspaceUpgrading, MenuChosen, FileDropped])
        .constant("UNUSUAL_DECIMALS", keydesk_core::unusual_decimals())
        .constant("ROLES", Vec::from_iter(Role::ALL.map(|role| (role, role.permissions()))))
        .constant("NEW_TIER", keydesk_core::catalog::Tier::blank())
        .error_handling(ErrorHandlingMode::Throw)
        .disable_serde_phases()
        .typ::<keydesk_core::Error>()
        // Ids and times travel as strings. What is left are counts, prices and limits, which `core` keeps below 2^53.
        .dangerously_cast_bigints_to_number()
}
