use std::path::Path;

use clap::Args;
use keydesk_core::{
    Result,
    settings::{KeyFormat, OfflineKeyEncoding, SettingsEdit},
    text, time,
};
use keydesk_desk::{Home, KeyStoreKind, LicenseFilter, Setup};
use secrecy::ExposeSecret;
use serde_json::json;

use crate::{
    context::{self, Context, PASSPHRASE},
    flags::one_of,
    output::{Output, facts, word},
};

#[derive(Args)]
pub struct Init {
    /// The vendor's name, as offline keys carry it
    #[arg(long, value_name = "NAME")]
    issuer: String,
    /// Where secrets are kept; `file` takes a passphrase from KEYDESK_PASSPHRASE or a prompt
    #[arg(long, default_value = "os", value_parser = one_of::<KeyStoreKind>(&["os", "file"]))]
    keystore: KeyStoreKind,
    /// Make no signing key: for support staff, or to restore or import one
    #[arg(long)]
    no_key: bool,
}

#[derive(Args)]
pub struct Settings {
    #[arg(long, value_name = "NAME")]
    issuer: Option<String>,
    /// The form of new license keys; existing keys stay as they are
    #[arg(long, value_parser = one_of::<KeyFormat>(&["dlid", "structured"]))]
    key_format: Option<KeyFormat>,
    /// The first word of a structured key
    #[arg(long, value_name = "WORD")]
    key_prefix: Option<String>,
    /// What a structured key's third part is derived from [default: the issuer]
    #[arg(long, value_name = "ID")]
    vendor_id: Option<String>,
    /// Take over the secret of existing structured keys, from KEYDESK_KEY_SECRET or a prompt
    #[arg(long)]
    import_key_secret: bool,
    /// The alphabet of new offline keys
    #[arg(long, value_parser = one_of::<OfflineKeyEncoding>(&["base64url", "base64"]))]
    encoding: Option<OfflineKeyEncoding>,
    /// Whether the server shows customers their licenses at /license
    #[arg(long, value_parser = ["on", "off"])]
    customer_page: Option<String>,
    /// More development sites, which take no seat, like *.preview.example.com. Replaces the list; "" empties it
    #[arg(long, value_name = "PATTERN", num_args = 1..)]
    dev_site: Option<Vec<String>>,
}

/// The home of a workspace that is about to be made, with the passphrase that its key file will have.
pub fn new_home(context: &Context, keystore: KeyStoreKind) -> Result<Home> {
    let passphrase = (keystore == KeyStoreKind::File)
        .then(|| context::new_passphrase(&[PASSPHRASE], "A passphrase for the key file"));
    Ok(Home { passphrase: passphrase.transpose()?, ..context.home()? })
}

impl Init {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let setup = Setup { issuer: self.issuer, keystore: self.keystore, create_key: !self.no_key };
        let desk = context.keep(new_home(context, self.keystore)?.create(&setup).await?);
        let (info, key) = (desk.info().await?, desk.public_key().await.ok());
        let mut text = format!("Created a workspace for {} in {}.\n", info.issuer, info.home);
        if let Some(key) = &key {
            let place = if self.keystore == KeyStoreKind::Os { "the OS keyring" } else { "its key file" };
            text += &format!("Signing key {} is in {place}. Back it up: keydesk key backup FILE\n", key.kid);
        }
        let json =
            json!({ "home": info.home, "issuer": info.issuer, "keystore": info.keystore, "public_key": key });
        Ok(Output::new(&json, text + "Next, add your tiers: keydesk catalog apply FILE.toml"))
    }
}

impl Settings {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.desk().await?;
        let Self {
            issuer,
            key_format,
            key_prefix,
            vendor_id,
            import_key_secret,
            encoding,
            customer_page,
            dev_site,
        } = self;
        let key_secret = import_key_secret
            .then(|| context::secret(&["KEYDESK_KEY_SECRET"], "The key secret"))
            .transpose()?;
        let key_secret = key_secret.map(|secret| secret.expose_secret().to_owned());
        if [&issuer, &key_prefix, &vendor_id, &key_secret, &customer_page].iter().any(|given| given.is_some())
            || key_format.is_some()
            || encoding.is_some()
            || dev_site.is_some()
        {
            desk.edit_settings(&SettingsEdit {
                issuer,
                key_format,
                key_prefix,
                vendor_id,
                key_secret,
                token_encoding: encoding,
                customer_page: customer_page.map(|state| state == "on"),
                dev_sites: dev_site,
            })
            .await?;
        }
        let settings = desk.settings().await?;
        let text = facts([
            ("Issuer", settings.issuer.clone()),
            ("Key format", word(&settings.key_format)),
            ("Key prefix", settings.key_prefix.clone().unwrap_or_default()),
            ("Vendor id", settings.vendor_id.clone().unwrap_or_default()),
            ("Offline key encoding", word(&settings.token_encoding)),
            ("Customer's page", if settings.customer_page { "on" } else { "off" }.to_owned()),
            (
                "Development sites",
                Vec::from_iter(settings.dev_sites.iter().map(ToString::to_string)).join(", "),
            ),
        ]);
        Ok(Output::new(&settings, text))
    }
}

pub async fn demo(context: &Context, licenses: usize) -> Result<Output> {
    let desk = context.keep(context.home()?.sample(licenses, &context.progress("Making sample data")).await?);
    let (licenses, tiers) =
        (desk.count(&LicenseFilter::default()).await?, desk.catalog().await?.catalog.tiers.len());
    let text = format!(
        "Added {} of made-up customers, on {tiers} tiers. Try: keydesk license list",
        text::counted(licenses, "license")
    );
    Ok(Output::new(&json!({ "licenses": licenses, "tiers": tiers }), text))
}

pub async fn status(context: &Context) -> Result<Output> {
    let desk = context.desk().await?;
    let (info, sync, key) = (desk.info().await?, desk.sync_status().await?, desk.public_key().await.ok());
    let licenses = desk.count(&LicenseFilter::default()).await?;
    let if_any = |count: i64, what: &str| {
        if count > 0 { format!("{}{what}", text::counted(count, "change")) } else { String::new() }
    };
    let reminder = if info.backup_needed { "; not backed up (keydesk key backup FILE)" } else { "" };
    let text = facts([
        ("Workspace", info.home.clone()),
        ("Issuer", info.issuer.clone()),
        ("You", format!("{} ({})", info.actor.name, info.actor.role)),
        ("Licenses", licenses.to_string()),
        ("Signing key", key.as_ref().map_or("none".to_owned(), |key| format!("{}{reminder}", key.kid))),
        ("Server", sync.server.clone().unwrap_or("none; this desk works alone".to_owned())),
        ("Last sync", sync.last_synced_at.map(time::words).unwrap_or_default()),
        ("Needs a newer server", sync.needs_newer_server.join("\n")),
        (
            "API token",
            sync.revocation
                .map(|one| {
                    if one.removed_copy {
                        "revoked; this desk's copy is removed"
                    } else {
                        "revoked (keydesk connect URL, or keydesk desk remove-copy)"
                    }
                })
                .unwrap_or_default()
                .to_owned(),
        ),
        ("Pending", if_any(sync.pending, "")),
        ("To review", if_any(sync.review, " (keydesk review list)")),
    ]);
    let json = json!({
        "home": info.home, "issuer": info.issuer, "actor": info.actor, "licenses": licenses, "public_key": key,
        "backup_needed": info.backup_needed, "server": sync.server, "pending": sync.pending, "review": sync.review,
        "last_synced_at": sync.last_synced_at, "server_version": sync.server_version,
        "needs_newer_server": sync.needs_newer_server, "revocation": sync.revocation,
    });
    Ok(Output::new(&json, text))
}

pub async fn backup(context: &Context, file: &Path, encrypt: bool) -> Result<Output> {
    crate::context::confirm_replacing(file)?;
    context.desk().await?.backup(file, encrypt.then(crate::context::backup_passphrase).transpose()?).await?;
    let file = file.display().to_string();
    Ok(Output::new(
        &json!({ "file": file }),
        format!("Saved the workspace to {file}. It holds license keys, and no signing key."),
    ))
}

pub async fn restore(context: &Context, file: &Path) -> Result<Output> {
    let kept = crate::context::restoring(async |passphrase| context.home()?.restore(file, passphrase).await)
        .await?
        .map(|kept| kept.display().to_string());
    let licenses = context.desk().await?.count(&LicenseFilter::default()).await?;
    let note = kept
        .as_ref()
        .map(|kept| format!(" What the workspace held before is in {kept}."))
        .unwrap_or_default();
    Ok(Output::new(
        &json!({ "licenses": licenses, "replaced": kept }),
        format!("Restored {}.{note}", text::counted(licenses, "license")),
    ))
}
