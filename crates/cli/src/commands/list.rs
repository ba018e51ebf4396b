use clap::Args;
use keydesk_core::{
    Result,
    license::{LicenseView, Status},
    text, time,
};
use keydesk_desk::{LicenseFilter, ListQuery, Sort, SortOrder, Workspace};
use serde_json::json;

use super::license_text::seats;
use crate::{
    flags::one_of,
    output::{Output, paragraphs, table},
};

#[derive(Args)]
#[command(next_help_heading = "Filter")]
pub struct Filter {
    /// Any part of a key, email, name, domain, order id or note; or an address
    #[arg(long, value_name = "TEXT")]
    search: Option<String>,
    #[arg(long, value_parser = one_of::<Status>(&["active", "grace", "expired", "suspended", "cancelled", "revoked"]))]
    status: Option<Status>,
    #[arg(long)]
    tier: Option<String>,
    /// Held through the tier or an add-on
    #[arg(long)]
    product: Option<String>,
    /// Active, and expiring within this many days
    #[arg(long, value_name = "DAYS")]
    expiring: Option<u32>,
    /// No domain or machine is activated
    #[arg(long)]
    never_activated: bool,
    /// Once used, but not seen for 90 days
    #[arg(long)]
    dormant: bool,
    /// More sites than seats
    #[arg(long)]
    over_seats: bool,
    /// The key was used from unusually many domains or addresses in the last week
    #[arg(long)]
    widely_used: bool,
}

#[derive(Args)]
pub struct List {
    #[arg(long, default_value_t = 50, value_name = "N")]
    limit: usize,
    #[arg(long, default_value = "newest", value_parser = one_of::<Sort>(&["newest", "customer", "tier", "expiry"]))]
    sort: Sort,
    #[arg(long)]
    reverse: bool,
    /// Go on from the `next` of an earlier page
    #[arg(long, value_name = "NEXT")]
    after: Option<String>,
    #[command(flatten)]
    filter: Filter,
}

impl From<Filter> for LicenseFilter {
    fn from(
        Filter { search, status, tier, product, expiring, never_activated, dormant, widely_used, over_seats }: Filter,
    ) -> Self {
        Self {
            search,
            status,
            tier,
            product,
            expiring_days: expiring,
            never_activated,
            dormant,
            widely_used,
            over_seats,
            ..Self::default()
        }
    }
}

impl List {
    pub async fn run(self, desk: &Workspace) -> Result<Output> {
        let order = SortOrder { by: self.sort, reversed: self.reverse };
        let query = ListQuery { filter: self.filter.into(), order, after: self.after, limit: self.limit };
        let ((licenses, next), total) = (desk.list_in_full(&query).await?, desk.count(&query.filter).await?);
        let row = |license: &LicenseView| {
            let email = license.email.as_ref().map(ToString::to_string).unwrap_or_default();
            let (name, expiry) =
                (license.name.clone().unwrap_or_default(), time::expiry_words(license.expires_at));
            [
                license.key.clone(),
                name,
                email,
                license.tier.to_string(),
                license.status.to_string(),
                expiry,
                seats(license),
            ]
        };
        let text = match licenses.len() {
            0 if total == 0 => "No license matches.".to_owned(),
            shown => paragraphs([
                table(
                    ["key", "name", "email", "tier", "status", "expires", "seats"],
                    licenses.iter().map(row),
                ),
                format!("{shown} of {}", text::counted(total, "license")),
            ]),
        };
        Ok(Output::new(&json!({ "total": total, "licenses": licenses, "next": next }), text))
    }
}
