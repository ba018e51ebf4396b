//! Which column holds what: by a known layout, else by the columns' usual names.

use keydesk_core::{Error, Result, text};
use serde::Deserialize;
use specta::Type;

use super::{field::Field, layouts::Rules};
use crate::sheet::Row;

#[derive(Debug, Clone, Deserialize, Type)]
pub struct ColumnChoice {
    /// As the plan shows it.
    pub header: String,
    /// Null leaves the column unused.
    pub field: Option<Field>,
}

/// As `plain` leaves them, likeliest first.
const NAMES: [(Field, &[&str]); 29] = [
    (
        Field::Key,
        &[
            "licensekey",
            "key",
            "dlid",
            "downloadid",
            "downloadkey",
            "serialkey",
            "serialnumber",
            "serialno",
            "serial",
            "productkey",
            "activationkey",
            "licensecode",
            "license",
        ],
    ),
    (
        Field::Email,
        &[
            "email",
            "customeremail",
            "emailaddress",
            "customeremailaddress",
            "billingemail",
            "useremail",
            "contactemail",
            "mail",
        ],
    ),
    (
        Field::Name,
        &[
            "customername",
            "customer",
            "name",
            "fullname",
            "company",
            "companyname",
            "client",
            "clientname",
            "licensee",
            "organization",
            "organisation",
        ],
    ),
    (Field::FirstName, &["firstname", "customerfirstname", "givenname"]),
    (Field::LastName, &["lastname", "customerlastname", "surname", "familyname"]),
    (Field::Org, &["org", "orgid", "organizationid", "organisationid"]),
    (Field::CustomerRef, &["customerref"]),
    (
        Field::Tier,
        &[
            "tier",
            "tierkey",
            "tiername",
            "plan",
            "planname",
            "edition",
            "package",
            "licensetype",
            "policy",
            "product",
            "productname",
            "productid",
            "planid",
        ],
    ),
    (Field::Status, &["status", "licensestatus", "state"]),
    (
        Field::Expires,
        &[
            "expiresat",
            "expires",
            "expiry",
            "expirydate",
            "expiration",
            "expirationdate",
            "expireson",
            "expiredate",
            "validuntil",
            "validto",
            "validthrough",
            "validtill",
            "paiduntil",
            "enddate",
            "renewaldate",
        ],
    ),
    (Field::ValidDays, &["validfor", "validdays"]),
    (
        Field::Issued,
        &[
            "issuedat",
            "issued",
            "issuedate",
            "issuedon",
            "purchasedate",
            "purchased",
            "createdat",
            "created",
            "datecreated",
            "startdate",
            "orderdate",
        ],
    ),
    (
        Field::Seats,
        &[
            "seats",
            "maxactivations",
            "activationlimit",
            "activationslimit",
            "timesactivatedmax",
            "maxdomains",
            "maxsites",
            "sitelimit",
            "domainlimit",
            "maxmachines",
            "maxseats",
        ],
    ),
    (
        Field::Sites,
        &[
            "domains",
            "sites",
            "activatedurls",
            "activateddomains",
            "domain",
            "site",
            "urls",
            "url",
            "siteurl",
            "websites",
            "website",
            "activations",
        ],
    ),
    (Field::Machines, &["machines", "fingerprints", "fingerprint", "machine", "machineid"]),
    (Field::AddOns, &["addons", "addon", "entitlements", "customentitlements", "extras"]),
    (Field::AllowedDomains, &["alloweddomains", "alloweddomain"]),
    (Field::AllowedIps, &["allowedips", "allowedip"]),
    (Field::Notes, &["notes", "note", "comments", "comment", "remarks"]),
    (Field::OwnSeats, &["ownseats"]),
    (Field::OwnGraceDays, &["owngracedays"]),
    (Field::Subscription, &["stripesubscription", "stripesubscriptionid", "subscriptionid"]),
    // What these would mean in a file of unknown origin is for its owner to say.
    (Field::Cancelled, &[]),
    (Field::Suspended, &[]),
    (Field::Enabled, &[]),
    (Field::ActivatedAt, &[]),
    (Field::RenewsOnDay, &["renewsonday"]),
    (Field::UpdatesFrom, &["updatesfrom"]),
    (Field::KeydeskIds, &["keydeskids"]),
];

/// Without letter case, spaces, punctuation or a remark in brackets, and in one spelling.
pub(super) fn plain(header: &str) -> String {
    let name = header.split(['(', '（']).next().unwrap_or_default().chars().filter(|c| c.is_alphanumeric());
    name.flat_map(char::to_lowercase).collect::<String>().replace("licence", "license")
}

/// How many fields a row names.
pub(super) fn header_score(row: &Row) -> usize {
    let names: Vec<String> =
        row.cells.iter().filter(|cell| cell.len() < 100).map(|cell| plain(cell)).collect();
    NAMES.iter().filter(|(_, usual)| names.iter().any(|name| usual.contains(&name.as_str()))).count()
}

impl Rules {
    /// The field of each column. A field goes to one column only.
    pub fn map(&self, headers: &[String], choices: &[ColumnChoice]) -> Result<Vec<Option<Field>>> {
        let names: Vec<String> = headers.iter().map(|header| plain(header)).collect();
        let column_of =
            |usual: &[&str]| usual.iter().find_map(|usual| names.iter().position(|name| name == usual));
        let by_layout = self.headers_of(Field::ByLayout).unwrap_or_default();
        let mut fields = Vec::from_iter(
            names.iter().map(|name| by_layout.contains(&name.as_str()).then_some(Field::ByLayout)),
        );
        for (field, usual) in NAMES {
            let stands_for_email = field == Field::CustomerRef && !fields.contains(&Some(Field::Email));
            let usual = if stands_for_email {
                &["customerref", "userid", "customerid", "customernumber"]
            } else {
                usual
            };
            // A file that was edited since may have other headers for what its layout lacks.
            let own = self.headers_of(field);
            let usual = usual.iter().filter(|name| !self.harmless.contains(name));
            let column = column_of(&Vec::from_iter(own.into_iter().flatten().chain(usual).copied()));
            column.into_iter().for_each(|column| fields[column] = Some(field));
        }
        for ColumnChoice { header, field } in choices {
            let column = headers
                .iter()
                .position(|known| known == header)
                .or_else(|| names.iter().position(|name| *name == plain(header)));
            let unknown = || {
                Error::invalid(format!(
                    "The file has no column {}. It has: {}.",
                    text::quoted(header),
                    text::listed(headers)
                ))
            };
            let column = column.ok_or_else(|| unknown().at("columns"))?;
            fields
                .iter_mut()
                .filter(|taken| *taken == field && *field != Some(Field::ByLayout))
                .for_each(|taken| *taken = None);
            fields[column] = *field;
        }
        Ok(fields)
    }
}

/// Each column gets a name of its own, so that it can be pointed at.
pub(super) fn distinct_headers(cells: &[String]) -> Vec<String> {
    let named = |(column, cell): (usize, &String)| {
        let name: String = cell.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(100).collect();
        match name {
            name if name.is_empty() => format!("Column {}", column + 1),
            name if cells[..column].contains(cell) => format!("{name} (column {})", column + 1),
            name => name,
        }
    };
    cells.iter().enumerate().map(named).collect()
}
