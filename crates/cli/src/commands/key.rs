use std::path::PathBuf;

use clap::Subcommand;
use keydesk_core::{Code, Error, Result, signing::KeyStage, text};
use keydesk_desk::{OtherKey, SigningKeyView, Workspace};
use serde_json::json;

use super::offline_text::offline_key_table;
use crate::{
    context::{self, Context},
    output::{Output, facts, paragraphs, table},
};

#[derive(Subcommand)]
pub enum Key {
    /// Print the active key's public half, for products to embed
    Public,
    /// List the keys and their stages
    List,
    /// Make a key. It is staged until `key use`, so that products can ship it first
    New,
    /// Sign with this key from now on. What the former key signed stays valid
    Use { kid: String },
    /// Never sign with this key again, and list all that it signed
    Compromised { kid: String },
    /// Save the private keys, encrypted with a passphrase from KEYDESK_BACKUP_PASSPHRASE, KEYDESK_PASSPHRASE or a prompt
    Backup {
        file: PathBuf,
        /// Replace the file if it exists
        #[arg(long)]
        force: bool,
    },
    /// Bring private keys back from a backup
    Restore {
        file: PathBuf,
        /// Where another key is active: retire it, and sign with the backup's
        #[arg(long)]
        force: bool,
        /// Where another key is active: keep it so, and add the backup's as staged
        #[arg(long, conflicts_with = "force")]
        staged: bool,
    },
    /// Take over a key: a 32-byte seed in hex or base64, or PKCS#8 PEM
    Import { file: PathBuf },
}

impl Key {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let needs_secrets =
            !matches!(self, Self::Public | Self::List | Self::Use { .. } | Self::Compromised { .. });
        let desk = if needs_secrets { context.unlocked_desk().await? } else { context.desk().await? };
        match self {
            Self::Public => {
                let key = desk.public_key().await?;
                let text = facts([
                    ("Key id", key.kid.clone()),
                    ("Hex", key.hex.clone()),
                    ("Base64", key.base64.clone()),
                ]);
                Ok(Output::new(&key, paragraphs([text, key.pem.clone()])))
            }
            Self::List => list(desk).await,
            Self::New => one(desk, &desk.new_key().await?).await,
            Self::Import { file } => one(desk, &desk.import_key(&file).await?).await,
            Self::Use { kid } => {
                desk.use_key(&kid).await?;
                one(desk, &kid).await
            }
            Self::Compromised { kid } => compromised(desk, &kid).await,
            Self::Backup { file, force } => {
                // The file may be the only copy of some other key.
                if !force && file.metadata().is_ok_and(|existing| existing.len() > 0) {
                    return Err(Error::new(
                        Code::AlreadyExists,
                        format!("{} exists. Choose another name, or add --force.", file.display()),
                    ));
                }
                let saved = desk.backup_keys(&file, context::backup_passphrase()?).await?;
                let keys = text::counted(saved.keys.len(), "signing key");
                Ok(Output::new(
                    &saved,
                    format!(
                        "Saved {keys} to {}. Keep it, and its passphrase, away from this computer.",
                        file.display()
                    ),
                ))
            }
            Self::Restore { file, force, staged } => {
                let other = if force {
                    OtherKey::Replace
                } else if staged {
                    OtherKey::Keep
                } else {
                    OtherKey::Ask
                };
                desk.restore_keys(&file, context::passphrase_of_backup()?, other).await?;
                list(desk).await
            }
        }
    }
}

async fn list(desk: &Workspace) -> Result<Output> {
    let keys = desk.signing_keys().await?.keys;
    let row = |key: &SigningKeyView| {
        let private = match (key.held_here, key.backed_up) {
            (false, _) => "elsewhere",
            (true, false) => "here, not backed up",
            (true, true) => "here, backed up",
        };
        [
            key.public.kid.clone(),
            key.stage.to_string(),
            key.created_at.date_naive().to_string(),
            key.signed.to_string(),
            private.to_owned(),
        ]
    };
    let text = match keys.is_empty() {
        true => {
            "There is no signing key. Make one with `keydesk key new`, or restore or import one.".to_owned()
        }
        false => table(["key id", "stage", "created", "signed", "private key"], keys.iter().map(row)),
    };
    Ok(Output::new(&json!({ "keys": keys }), text))
}

async fn one(desk: &Workspace, kid: &str) -> Result<Output> {
    let key = desk
        .signing_keys()
        .await?
        .keys
        .into_iter()
        .find(|key| key.public.kid.eq_ignore_ascii_case(kid.trim()));
    let key =
        key.ok_or_else(|| Error::new(Code::NotFound, "The key was removed a moment ago. List the keys."))?;
    let mut text = format!("Signing key {kid} is {}. Its public key is {}", key.stage, key.public.hex);
    if key.stage == KeyStage::Staged {
        text += &format!("\nOnce your products trust it: keydesk key use {kid}");
    }
    if key.held_here && !key.backed_up {
        text += "\nBack it up: keydesk key backup FILE";
    }
    Ok(Output::new(&key, text))
}

async fn compromised(desk: &Workspace, kid: &str) -> Result<Output> {
    desk.mark_compromised(kid).await?;
    let mut signed = desk.offline_keys(None).await?;
    signed.retain(|token| {
        token.claims.kid.as_ref().is_some_and(|signer| signer.eq_ignore_ascii_case(kid.trim()))
    });
    let lead = format!(
        "Signing key {kid} is marked as compromised. It signed {}.",
        text::counted(signed.len(), "offline key")
    );
    let next = "Put a new key to use, sign again any that are still in use (keydesk offline resign), and ship products without the old public key.";
    Ok(Output::new(
        &json!({ "kid": kid, "stage": KeyStage::Compromised, "tokens": signed }),
        paragraphs([lead, offline_key_table(&signed), next.to_owned()]),
    ))
}
