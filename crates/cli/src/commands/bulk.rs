use clap::{Args, Subcommand};
use keydesk_core::{Error, Result, license::LicenseAction, text};
use keydesk_desk::{BulkChange, BulkReport, LicenseFilter, Selection};
use serde_json::json;

use super::{grants::Grant, license::ProrationFlag, list::Filter};
use crate::{
    context::Context,
    output::{Output, short_id},
};

#[derive(Args)]
#[command(after_help = "The filter comes before the action: keydesk bulk --tier crm --expiring 30 renew")]
pub struct Bulk {
    /// Every license; needed where no filter is given
    #[arg(long)]
    all: bool,
    /// Count what would change, and change nothing
    #[arg(long, global = true)]
    dry_run: bool,
    /// Give no time to licenses that have expired or were cancelled
    #[arg(long, global = true)]
    skip_lapsed: bool,
    #[arg(long, global = true, value_name = "TEXT")]
    reason: Option<String>,
    #[command(flatten)]
    filter: Filter,
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Add one term to each
    Renew,
    /// Add days to each
    Extend { days: u32 },
    /// Move each to a tier
    ChangeTier {
        tier: String,
        #[command(flatten)]
        proration: ProrationFlag,
    },
    /// Stop each until it is resumed
    Suspend,
    /// Lift each one's suspension
    Resume,
    /// Give each an add-on
    Addon(Grant),
}

impl Bulk {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let filter = LicenseFilter::from(self.filter);
        // A shell variable that came out empty must not widen the change to everyone.
        let blank = [&filter.search, &filter.tier, &filter.product]
            .into_iter()
            .flatten()
            .any(|text| text.trim().is_empty());
        if !self.all && (blank || filter == LicenseFilter::default()) {
            return Err(Error::invalid("This would change every license. Give a filter, or say --all."));
        }
        let action = match self.action {
            Action::Renew => LicenseAction::Renew,
            Action::Extend { days } => LicenseAction::Extend { days },
            Action::ChangeTier { tier, proration } => {
                LicenseAction::ChangeTier { tier, proration: proration.proration }
            }
            Action::Suspend => LicenseAction::Suspend,
            Action::Resume => LicenseAction::Resume,
            Action::Addon(grant) => grant.into(),
        };
        let (desk, selection) = (context.desk().await?, Selection::Filter { filter, except: Vec::new() });
        let report = desk
            .bulk(
                &selection,
                &BulkChange { action, reason: self.reason, skip_lapsed: self.skip_lapsed },
                self.dry_run,
                &context.progress("Working"),
            )
            .await?;
        Ok(reported(&report, if self.dry_run { "Would make" } else { "Made" }))
    }
}

pub fn reported(report: &BulkReport, verb: &str) -> Output {
    let mut lines = vec![format!("{verb} {}.", text::counted(report.changed, "change"))];
    lines.extend(report.examples.iter().map(|example| format!("  {example}")));
    lines.extend((report.changed > report.examples.len()).then(|| "  …".to_owned()));
    let counts = [
        (report.unchanged, "Already so"),
        (report.losing_access, "Losing a product or feature"),
        (report.losing_seats, "Losing a seat in use"),
        (report.lapsed, "Lapsed (--skip-lapsed leaves these out)"),
    ];
    lines.extend(
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{what}: {count}")),
    );
    lines.extend(
        report.skipped.iter().map(|skipped| format!("Skipped {}: {}", skipped.count, skipped.message)),
    );
    lines.extend(
        report.done.undo.as_ref().map(|id| format!("To take it back: keydesk undo {}", short_id(id))),
    );
    let json = json!({
        "changed": report.changed, "unchanged": report.unchanged, "skipped": report.skipped,
        "losing_access": report.losing_access, "losing_seats": report.losing_seats, "lapsed": report.lapsed, "change_id": report.done.undo,
    });
    Output::new(&json, lines.join("\n"))
}
