use std::path::PathBuf;

use clap::Subcommand;
use keydesk_core::{
    Result,
    catalog::{CatalogEdit, CatalogImpact, Effect, EffectKind, TierImpact},
    text,
};
use keydesk_desk::Workspace;
use serde_json::{Value, json};

use crate::{
    context::Context,
    output::{Output, paragraphs},
};

#[derive(Subcommand)]
pub enum Catalog {
    /// Add and update the products and tiers in a TOML file
    Apply {
        file: PathBuf,
        /// Show what would change, and for how many licenses
        #[arg(long)]
        dry_run: bool,
        /// Also remove what the file does not name. What is in use is archived instead
        #[arg(long)]
        prune: bool,
    },
    /// Print the catalog as a file that `apply` takes
    Export,
}

impl Catalog {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.desk().await?;
        match self {
            Self::Apply { file, dry_run, prune } => {
                let edit = CatalogEdit::File { text: Workspace::read_catalog_file(&file)?, prune };
                let impact = desk.preview_catalog(&edit).await?;
                if !dry_run {
                    desk.edit_catalog(&edit).await?;
                }
                let json = json!({ "applied": !dry_run, "changes": impact.changes, "tiers": Vec::from_iter(impact.tiers.iter().map(as_json)) });
                Ok(Output::new(&json, describe(&impact, dry_run)))
            }
            Self::Export => {
                let catalog = desk.catalog().await?.catalog;
                Ok(Output::new(&catalog, catalog.to_toml()?))
            }
        }
    }
}

fn as_json(tier: &TierImpact) -> Value {
    let effect = |one: &Effect| json!({ "what": one.what, "loss": one.kind == EffectKind::Loss, "licenses": one.licenses });
    let mut json = json!(tier);
    json["effects"] = tier.effects.iter().map(effect).collect();
    json
}

fn describe(impact: &CatalogImpact, dry_run: bool) -> String {
    let tiers = impact.tiers.iter().map(|tier| {
        let fields =
            tier.differences.iter().map(|one| format!("\n  {}: {} → {}", one.field, one.from, one.to));
        let effects = tier
            .effects
            .iter()
            .map(|effect| format!("\n  {} will {}", text::counted(effect.licenses, "license"), effect.what));
        format!(
            "{} ({}){}",
            tier.name,
            text::counted(tier.licenses, "license"),
            fields.chain(effects).collect::<String>()
        )
    });
    let end = match (impact.changes.is_empty(), dry_run) {
        (true, _) => "The catalog is already so.",
        (false, true) => "This was a dry run: nothing was changed.",
        (false, false) => "",
    };
    paragraphs([impact.changes.join("\n")].into_iter().chain(tiers).chain([end.to_owned()]))
}
