use clap::Args;
use keydesk_core::{
    Result,
    check::{Outcome, Step},
};
use keydesk_desk::CheckRequest;
use serde_json::json;

use crate::{
    context::Context,
    output::{Output, paragraphs},
};

#[derive(Args)]
pub struct Check {
    key: String,
    /// By code, name or repository
    #[arg(long)]
    product: Option<String>,
    #[arg(long)]
    feature: Option<String>,
    #[arg(long)]
    domain: Option<String>,
    #[arg(long, value_name = "FINGERPRINT")]
    machine: Option<String>,
    #[arg(long)]
    ip: Option<String>,
    /// A date or an RFC 3339 time [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
}

impl Check {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let Self { key, product, feature, domain, machine, ip, at } = self;
        let request =
            CheckRequest { key, product, feature, domain, fingerprint: machine, ip, at, from_refusal: false };
        let diagnosis = context.desk().await?.diagnose(&request).await?;
        let verdict = &diagnosis.checked.verdict;

        let line = |step: &Step| {
            let mark = match step.outcome {
                Outcome::Pass => "ok  ",
                Outcome::Fail => "FAIL",
                Outcome::Skipped => "-   ",
            };
            format!("{mark}  {}\n", step.detail)
        };
        let listed = |title: &str, items: Vec<String>| {
            if items.is_empty() { String::new() } else { format!("{title}\n  {}", items.join("\n  ")) }
        };
        let near = diagnosis.near_matches.iter();
        let near =
            near.map(|near| format!("{}: {} ({})", near.difference, near.license.customer, near.license.id));
        let text = paragraphs([
            verdict.reason.map_or("Valid".to_owned(), |reason| format!("Invalid: {reason}")),
            diagnosis.checked.steps.iter().map(line).collect::<String>().trim_end().to_owned(),
            diagnosis.hint.clone().unwrap_or_default(),
            diagnosis.caveats.join("\n"),
            listed("It may be a slip for:", near.collect()),
            listed("Ways to fix it:", diagnosis.fixes.iter().map(|fix| fix.label.clone()).collect()),
        ]);
        let mut json = json!(diagnosis.checked);
        let near = diagnosis
            .near_matches
            .iter()
            .map(|near| json!({ "id": near.license.id, "difference": near.difference }));
        json["near_matches"] = near.collect();
        Ok(Output::new(&json, text).succeeding(verdict.valid))
    }
}
