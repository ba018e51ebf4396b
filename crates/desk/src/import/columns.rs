//! Which column holds what: by a known layout, else by the columns' usual names.

use keydesk_core::{Error, Result, text};
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::sheet::Row;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Field {
    Key,
    Email,
    Name,
    FirstName,
    LastName,
    Org,
    /// How the other system knows a customer who has no email address.
    CustomerRef,
    Tier,
    Status,
    Expires,
    /// Days from the issue date, where there is no expiry.
    ValidDays,
    Issued,
    Seats,
    Sites,
    Machines,
    AddOns,
    AllowedDomains,
    AllowedIps,
    Notes,
    // The rest are in Keydesk's own exports.
    OwnSeats,
    OwnGraceDays,
    ActivatedAt,
    RenewsOnDay,
    UpdatesFrom,
    KeydeskIds,
}

#[derive(Debug, Clone, Deserialize, Type)]
pub struct ColumnChoice {
    /// As the plan shows it.
    pub header: String,
    /// Null leaves the column unused.
    pub field: Option<Field>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    Keydesk,
    Edd,
    WooCommerce,
    Other,
}

/// As `plain` leaves them, likeliest first.
const NAMES: [(Field, &[&str]); 25] = [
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
    (Field::ActivatedAt, &["activatedat"]),
    (Field::RenewsOnDay, &["renewsonday"]),
    (Field::UpdatesFrom, &["updatesfrom"]),
    (Field::KeydeskIds, &["keydeskids"]),
];

/// Without letter case, spaces, punctuation or a remark in brackets, and in one spelling.
fn plain(header: &str) -> String {
    let name = header.split('(').next().unwrap_or_default().chars().filter(|c| c.is_alphanumeric());
    name.flat_map(char::to_lowercase).collect::<String>().replace("licence", "license")
}

/// How many fields a row names.
pub(super) fn header_score(row: &Row) -> usize {
    let names: Vec<String> =
        row.cells.iter().filter(|cell| cell.len() < 100).map(|cell| plain(cell)).collect();
    NAMES.iter().filter(|(_, usual)| names.iter().any(|name| usual.contains(&name.as_str()))).count()
}

impl Layout {
    pub(super) fn of(headers: &[String]) -> Self {
        let has =
            |wanted: &[&str]| wanted.iter().all(|name| headers.iter().any(|header| plain(header) == *name));
        match () {
            () if has(&["keydeskids"]) => Self::Keydesk,
            () if has(&["licensekey", "licensestatus", "activationlimit"]) => Self::Edd,
            () if has(&["licensekey", "timesactivatedmax"]) => Self::WooCommerce,
            () => Self::Other,
        }
    }

    /// The field of each column. A field goes to one column only.
    pub(super) fn map(self, headers: &[String], choices: &[ColumnChoice]) -> Result<Vec<Option<Field>>> {
        let names: Vec<String> = headers.iter().map(|header| plain(header)).collect();
        let column_of =
            |usual: &[&str]| usual.iter().find_map(|usual| names.iter().position(|name| name == usual));
        let mut fields = vec![None; headers.len()];
        for (field, usual) in NAMES {
            if field == Field::ActivatedAt && self != Self::Keydesk {
                continue;
            }
            let stands_for_email = field == Field::CustomerRef && column_of(NAMES[1].1).is_none();
            let usual = if stands_for_email {
                &["customerref", "userid", "customerid", "customernumber"]
            } else {
                usual
            };
            column_of(usual).into_iter().for_each(|column| fields[column] = Some(field));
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
            fields.iter_mut().filter(|taken| *taken == field).for_each(|taken| *taken = None);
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
