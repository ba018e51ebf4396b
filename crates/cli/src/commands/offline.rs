//! Signing and listing offline keys.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use keydesk_core::{
    Error, Result,
    license::LicenseAction,
    settings::OfflineKeyEncoding,
    signing::{EarlyAddOns, OfflineOptions},
    text, time,
};
use keydesk_desk::{
    ClaimsView, OfflineKeyView, SignJob, SignedBatch, SigningRequest, Workspace, files::Outfile, qr_svg,
};
use serde_json::{Value, json};

use super::{
    license_text::changed,
    offline_text::{described, freshness, offline_key_table},
    verify::Verify,
};
use crate::{
    context::{Context, confirm_replacing},
    flags::one_of,
    output::{Output, facts, paragraphs, table},
};

#[derive(Subcommand)]
pub enum Offline {
    /// Sign an offline key. The token goes to standard output
    Issue(Issue),
    /// Check an offline key as a product would. This needs no workspace
    Verify(Verify),
    /// Show a token's claims, its signer, and whether its license has changed since
    Inspect { file: PathBuf },
    /// List the offline keys that were signed, for all licenses or one
    List { key: Option<String> },
    /// The signing queue: requests, and offline keys whose license has changed since
    #[command(visible_alias = "queue")]
    Stale,
    /// Take a request out of the signing queue
    Decline {
        key: String,
        /// [default: the sale's request, which names none]
        #[arg(long, value_name = "ID")]
        deployment: Option<String>,
    },
    /// Sign the whole queue, or these licenses, into a folder of .lic files
    Resign {
        keys: Vec<String>,
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        #[arg(long)]
        allow_unconfirmed: bool,
    },
    /// Put one offline key on the next revocation list
    Revoke { id: String },
    /// Sign the next revocation list
    Revocations {
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

#[derive(Args)]
pub struct Issue {
    #[arg(required_unless_present = "request")]
    key: Option<String>,
    /// Work on this installation only; may be repeated
    #[arg(long, value_name = "ID")]
    deployment: Vec<String>,
    /// A customer's request file, which names the license and the deployment
    #[arg(long, value_name = "FILE")]
    request: Option<PathBuf>,
    /// [default: the workspace's setting]
    #[arg(long, value_parser = one_of::<OfflineKeyEncoding>(&["base64url", "base64"]))]
    encoding: Option<OfflineKeyEncoding>,
    /// Leave out add-ons that end before the license, instead of ending the key with them
    #[arg(long)]
    leave_out_early_addons: bool,
    /// Sign although the server has not confirmed the license's latest changes
    #[arg(long, visible_alias = "yes")]
    allow_unconfirmed: bool,
    /// Show the claims, and sign nothing
    #[arg(long)]
    dry_run: bool,
    /// Also save it as a .lic file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also save it as a QR code
    #[arg(long, value_name = "FILE.svg")]
    qr: Option<PathBuf>,
}

impl Offline {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let listed = |tokens: Vec<OfflineKeyView>, none: &str| {
            let text = if tokens.is_empty() { none.to_owned() } else { offline_key_table(&tokens) };
            Ok(Output::new(&json!({ "total": tokens.len(), "tokens": tokens }), text))
        };
        match self {
            Self::Issue(issue) => issue.run(context).await,
            Self::Verify(verify) => verify.run(),
            Self::Inspect { file } => {
                let found = context.desk().await?.inspect(&Workspace::read_offline_key(&file)?).await?;
                let about = facts([
                    ("State", format!("{}: {}", found.state, found.message)),
                    (
                        "Signed by",
                        found
                            .signer
                            .as_ref()
                            .map(|key| format!("{} ({})", key.kid, key.stage))
                            .unwrap_or_default(),
                    ),
                    (
                        "Record",
                        found
                            .record
                            .as_ref()
                            .map_or("none in this workspace".to_owned(), |one| freshness(&one.freshness)),
                    ),
                ]);
                let json = json!({
                    "state": found.state, "message": found.message, "claims": payload(&found.claims), "signer": found.signer,
                    "freshness": found.record.as_ref().map(|record| &record.freshness),
                });
                Ok(Output::new(&json, paragraphs([about, described(&found.claims)]))
                    .succeeding(["valid", "grace"].contains(&&*found.state)))
            }
            Self::List { key } => listed(
                context.desk().await?.offline_keys(key.as_deref()).await?,
                "No offline key has been signed.",
            ),
            Self::Stale => queue(context.desk().await?).await,
            Self::Decline { key, deployment } => {
                let action = LicenseAction::DeclineOfflineKey { deployment: deployment.unwrap_or_default() };
                Ok(changed(&context.desk().await?.act(&key, &[action], None).await?))
            }
            Self::Resign { keys, out, allow_unconfirmed } => {
                let desk = context.unlocked_desk().await?;
                let mut jobs = desk.signing_jobs(&keys).await?;
                jobs.iter_mut().for_each(|job| job.options.allow_unconfirmed = allow_unconfirmed);
                let SignedBatch { signed, refused } = desk.sign_batch(&jobs, &out).await?;
                let files: Vec<String> =
                    signed.iter().map(|one| out.join(&one.file_name).display().to_string()).collect();
                let text = paragraphs([
                    format!("Signed {}.", text::counted(files.len(), "offline key")),
                    files.join("\n"),
                    refused.join("\n"),
                ]);
                Ok(Output::new(&json!({ "files": files, "refused": refused }), text)
                    .succeeding(refused.is_empty()))
            }
            Self::Revoke { id } => {
                context.desk().await?.revoke_offline_key(id.parse()?).await?;
                Ok(Output::new(
                    &json!({ "revoked": id }),
                    "It goes on the next list: keydesk offline revocations --out FILE",
                ))
            }
            Self::Revocations { out } => {
                confirm_replacing(&out)?;
                let list = context.unlocked_desk().await?.sign_revocations(&out).await?;
                let (licenses, tokens) = (
                    text::counted(list.published.licenses, "license"),
                    text::counted(list.published.tokens, "offline key"),
                );
                Ok(Output::new(
                    &list,
                    format!(
                        "Saved revocation list {} to {}, with {licenses} and {tokens}.",
                        list.published.sequence, list.path
                    ),
                ))
            }
        }
    }
}

impl Issue {
    async fn run(self, context: &Context) -> Result<Output> {
        let job = self.job(context.desk().await?).await?;
        if self.dry_run {
            let draft = context.desk().await?.draft_offline_key(&job).await?;
            let json = json!({ "claims": payload(&draft.claims), "notices": draft.notices, "unconfirmed": draft.unconfirmed });
            return Ok(Output::new(&json, paragraphs([described(&draft.claims), draft.notices.join("\n")])));
        }
        self.out.iter().chain(&self.qr).try_for_each(|file| confirm_replacing(file))?;
        let [out, qr] = [&self.out, &self.qr].map(|path| path.as_deref().map(Outfile::new).transpose());
        let (out, qr) = (out?, qr?);
        let signed = context.unlocked_desk().await?.sign_offline_key(&job).await?;
        out.map_or(Ok(()), |out| out.write(format!("{}\n", signed.token)))?;
        qr.map_or(Ok(()), |qr| qr.write(qr_svg(&signed.token)?))?;
        if !context.json {
            signed.notices.iter().for_each(|notice| eprintln!("note: {notice}"));
        }
        let json = json!({
            "token": signed.token, "id": signed.id, "license_id": signed.license, "kid": signed.claims.kid,
            "claims": payload(&signed.claims), "notices": signed.notices,
        });
        Ok(Output::new(&json, signed.token))
    }

    async fn job(&self, desk: &Workspace) -> Result<SignJob> {
        let (mut license, mut deployments) = (self.key.clone().unwrap_or_default(), self.deployment.clone());
        if let Some(file) = &self.request {
            let request = desk.read_request(file).await?;
            if self.key.is_some() && desk.license(&license).await?.license.id != request.license.id {
                let owner = request.license.customer;
                return Err(Error::invalid(format!(
                    "The request file is for another license, of {owner}. Check it, or leave the key out."
                )));
            }
            license = request.license.id.to_string();
            deployments.push(request.deployment);
        }
        let early_add_ons =
            if self.leave_out_early_addons { EarlyAddOns::LeaveOut } else { EarlyAddOns::ExpireEarlier };
        Ok(SignJob {
            license,
            options: OfflineOptions {
                deployments,
                early_add_ons,
                encoding: self.encoding,
                allow_unconfirmed: self.allow_unconfirmed,
            },
        })
    }
}

async fn queue(desk: &Workspace) -> Result<Output> {
    let (tokens, requests) = (desk.signing_queue().await?, desk.signing_requests().await?);
    let row = |one: &SigningRequest| {
        let deployment = text::given(Some(&one.deployment)).unwrap_or("any").to_owned();
        [
            time::words(one.since),
            one.customer.clone(),
            one.tier_name.clone(),
            deployment,
            one.license.to_string(),
        ]
    };
    let asked = (!requests.is_empty())
        .then(|| table(["asked", "customer", "tier", "deployment", "license"], requests.iter().map(row)));
    let stale = match (tokens.is_empty(), requests.is_empty()) {
        (true, true) => "No request is waiting, and no offline key is stale.".to_owned(),
        (true, false) => String::new(),
        (false, _) => offline_key_table(&tokens),
    };
    let json = json!({ "total": tokens.len() + requests.len(), "tokens": tokens, "requests": requests });
    Ok(Output::new(&json, paragraphs(asked.into_iter().chain([stale]))))
}

fn payload(claims: &ClaimsView) -> Value {
    serde_json::from_str(&claims.json).unwrap_or_default()
}
