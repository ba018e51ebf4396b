//! Saving licenses, orders or the history to a file.

use std::path::PathBuf;

use clap::Args;
use keydesk_core::{Result, text};
use keydesk_desk::Subject;
use serde_json::json;

use super::list::Filter;
use crate::{
    context::{Context, confirm_replacing},
    output::Output,
};

#[derive(Args)]
pub struct Export {
    /// Its ending chooses the format: .csv, .xlsx or .json
    file: PathBuf,
    /// The audit log instead of licenses; of the filters, only --search applies
    #[arg(long, conflicts_with_all = ["status", "tier", "product", "expiring", "never_activated", "dormant", "over_seats", "widely_used"])]
    history: bool,
    /// All orders instead of licenses, with their amounts in minor units
    #[arg(long, conflicts_with_all = ["history", "Filter"])]
    orders: bool,
    #[command(flatten)]
    filter: Filter,
}

impl Export {
    pub async fn run(self, context: &Context) -> Result<Output> {
        confirm_replacing(&self.file)?;
        let filter = keydesk_desk::LicenseFilter::from(self.filter);
        let (subject, noun) = if self.history {
            (Subject::History { search: filter.search }, "change")
        } else if self.orders {
            (Subject::Orders, "order")
        } else {
            (Subject::Licenses { filter }, "license")
        };
        let rows =
            context.desk().await?.export(&subject, &self.file, &context.progress("Exporting")).await?.rows;
        let file = self.file.display().to_string();
        Ok(Output::new(
            &json!({ "file": file, "rows": rows }),
            format!("Saved {} to {file}.", text::counted(rows, noun)),
        ))
    }
}
