//! The license managers whose exports are recognised, and what each means by its columns.
//!
//! To add one, give it a `Layout`, a line in `LAYOUTS`, and its name in the window's `MatchStep.tsx`. Headers are written
//! as `plain` leaves them.

use serde::Serialize;
use specta::Type;

use super::field::Field;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    Keydesk,
    Edd,
    WooCommerce,
    DigitalLicenseManager,
    SoftwareLicenseManager,
    Freemius,
    LemonSqueezy,
    Gumroad,
    Keygen,
    Other,
}

pub(super) struct Rules {
    pub layout: Layout,
    /// A file that has all the headers of any one set is this one's.
    pub marks: &'static [&'static [&'static str]],
    /// Ahead of a field's usual headers.
    pub columns: &'static [(Field, &'static [&'static str])],
    /// These look as if they mattered, and do not.
    pub harmless: &'static [&'static str],
    /// Its own words for a status, each with one that is known.
    pub statuses: &'static [(&'static str, &'static str)],
    pub zero_seats_is_unlimited: bool,
    pub blank_seats_is_unlimited: bool,
    /// Without a date, a license never expires. Otherwise that gets a warning, or the tier's term.
    pub no_expiry_is_never: bool,
    /// The shop by whose user ids, or for a guest whose order ids, its customers are known.
    pub users_of: Option<&'static str>,
}

const OTHER: Rules = Rules {
    layout: Layout::Other,
    marks: &[],
    columns: &[],
    harmless: &[],
    statuses: &[],
    zero_seats_is_unlimited: false,
    blank_seats_is_unlimited: false,
    no_expiry_is_never: false,
    users_of: None,
};

/// For those that leave a limit blank where there is none.
const OPEN_ENDED: Rules = Rules {
    zero_seats_is_unlimited: true,
    blank_seats_is_unlimited: true,
    no_expiry_is_never: true,
    ..OTHER
};

const WOOCOMMERCE: Rules = Rules {
    layout: Layout::WooCommerce,
    marks: &[&["licensekey", "timesactivatedmax"]],
    columns: &[(Field::ByLayout, &["orderid"])],
    harmless: &["timesactivated"],
    // 4 is "inactive", which may or may not mean "switched off".
    statuses: &[("1", "sold"), ("2", "delivered"), ("3", "active"), ("5", "disabled")],
    users_of: Some("WooCommerce"),
    ..OPEN_ENDED
};

/// The first whose marks fit counts.
const LAYOUTS: [Rules; 9] = [
    Rules {
        layout: Layout::Keydesk,
        marks: &[&["keydeskids"]],
        columns: &[(Field::ActivatedAt, &["activatedat"])],
        ..OTHER
    },
    // These are the headers that `sheet::keygen` gives.
    Rules {
        layout: Layout::Keygen,
        marks: &[&["keygenid"]],
        columns: &[
            (Field::KeydeskIds, &["keygenid"]),
            (Field::Suspended, &["suspended"]),
            (Field::ActivatedAt, &["activatedat"]),
        ],
        // Inactive is idle for 90 days, and banned is said of the owner.
        statuses: &[("inactive", "active"), ("banned", "suspended")],
        no_expiry_is_never: true,
        ..OTHER
    },
    Rules {
        layout: Layout::Edd,
        marks: &[&["licensekey", "licensestatus", "activationlimit"]],
        harmless: &["activationcount"],
        // No site is activated yet.
        statuses: &[("inactive", "active")],
        zero_seats_is_unlimited: true,
        ..OTHER
    },
    WOOCOMMERCE,
    Rules {
        layout: Layout::DigitalLicenseManager,
        marks: &[
            &["licensekey", "activationslimit", "orderid"],
            &["licensekey", "activationslimit", "userid"],
            &["licensekey", "orderid", "productid", "userid", "source"],
        ],
        ..WOOCOMMERCE
    },
    Rules {
        layout: Layout::SoftwareLicenseManager,
        marks: &[
            &["licstatus"],
            &["licensekey", "maxalloweddomains"],
            &["licensekey", "dateexpiry", "productref"],
        ],
        columns: &[
            (Field::Tier, &["productref"]),
            (Field::Status, &["licstatus"]),
            (Field::Expires, &["dateexpiry"]),
            (Field::Seats, &["maxalloweddomains"]),
            (Field::Subscription, &["subscrid"]),
        ],
        harmless: &["daterenewed"],
        statuses: &[("pending", "active")],
        ..OTHER
    },
    Rules {
        layout: Layout::Freemius,
        marks: &[
            &["secretkey", "planid"],
            &["secretkey", "pluginid"],
            &["secretkey", "quota"],
            &["secretkey", "iscancelled"],
        ],
        columns: &[
            (Field::Key, &["secretkey"]),
            (Field::Tier, &["planname", "plantitle", "plan", "planid"]),
            (Field::Seats, &["quota"]),
            (Field::Cancelled, &["iscancelled"]),
        ],
        harmless: &["activated", "activatedlocal", "isblockfeatures"],
        ..OPEN_ENDED
    },
    Rules {
        layout: Layout::LemonSqueezy,
        marks: &[
            &["key", "keyshort"],
            &["key", "instancescount"],
            &["key", "statusformatted"],
            &["key", "orderitemid"],
            &["key", "useremail", "activationlimit"],
            &["key", "useremail", "storeid"],
        ],
        columns: &[
            (Field::Name, &["username"]),
            (Field::Status, &["status", "statusformatted"]),
            (Field::Suspended, &["disabled"]),
        ],
        harmless: &["statusformatted", "instancescount"],
        // No instance is activated yet.
        statuses: &[("inactive", "active")],
        ..OPEN_ENDED
    },
    // Its rows are sales, which `gumroad.rs` makes licenses of.
    Rules {
        layout: Layout::Gumroad,
        marks: &[
            &["licensekey", "itemname", "purchaseemail"],
            &["licensekey", "itemname", "purchaseid"],
            &["licensekey", "purchaseid", "purchaseemail"],
        ],
        columns: &[
            (Field::Email, &["purchaseemail", "email", "buyeremail"]),
            (Field::Name, &["buyername"]),
            (Field::Tier, &["itemname", "productid"]),
            (Field::Issued, &["purchasedate", "purchasetime"]),
            (Field::Expires, &["subscriptionenddate"]),
            (Field::Suspended, &["accessrevoked"]),
            (Field::Enabled, &["licensekeyenabled"]),
            (
                Field::ByLayout,
                &[
                    "gifteeemail",
                    "quantity",
                    "recurrence",
                    "recurringcharge",
                    "refunded",
                    "partialrefund",
                    "fullyrefunded",
                    "disputed",
                    "disputewon",
                ],
            ),
        ],
        // Its "State" is postal, and a cancelled subscription runs to its end date.
        harmless: &["state", "cancellationdate", "licensekeyactivationcount", "buyerrefundedtotal"],
        no_expiry_is_never: true,
        ..OTHER
    },
];

impl Rules {
    /// `names` are the file's headers, as `plain` leaves them.
    pub fn of(names: &[String]) -> &'static Self {
        let fits = |mark: &&[&str]| mark.iter().all(|wanted| names.iter().any(|name| name == wanted));
        LAYOUTS.iter().find(|rules| rules.marks.iter().any(fits)).unwrap_or(&OTHER)
    }

    pub fn headers_of(&self, field: Field) -> Option<&'static [&'static str]> {
        self.columns.iter().find(|(own, _)| *own == field).map(|(_, headers)| *headers)
    }
}
