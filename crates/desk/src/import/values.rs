//! Cells other than dates.

use keydesk_core::{
    Email, Error, LicenseKey, Result, Seats, Site,
    license::{ImportedAddOn, Standing, SuspensionCause},
    text, time,
};

use super::{dates::Written, layouts::Rules};

/// What people put in a cell to say that it has nothing.
pub(super) fn is_nothing(cell: &str) -> bool {
    cell.len() <= 4 && ["", "-", "–", "—", "n/a", "null", "\\n"].contains(&cell.to_lowercase().as_str())
}

pub(super) fn key(cell: &str) -> Result<LicenseKey> {
    let is_digits =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',');
    let scientific = cell.split_once(['E', 'e']).is_some_and(|(mantissa, exponent)| {
        is_digits(mantissa)
            && exponent
                .strip_prefix('+')
                .map_or(mantissa.contains(['.', ',']) && is_digits(exponent), is_digits)
    });
    match cell {
        "" => Err(Error::invalid("The key is blank. Fill it in.")),
        _ if scientific => Err(Error::invalid(format!(
            "Excel has turned the key into the number {cell}, and its digits are lost. Export the file again, and open that column as text."
        ))),
        _ if cell.starts_with('#') && cell.ends_with(['!', '?', '#']) || cell == "#N/A" => {
            Err(Error::invalid(format!("The key is the spreadsheet error {cell}.")))
        }
        _ => cell.parse(),
    }
}

/// Also as mail programs write it: Name <address>.
pub(super) fn email(cell: &str) -> Result<Email> {
    cell.rsplit_once('<')
        .and_then(|(_, rest)| rest.strip_suffix('>'))
        .filter(|_| cell.matches('@').count() == 1)
        .unwrap_or(cell)
        .parse()
}

/// A whole number, which a spreadsheet may have saved as 3.0.
pub(super) fn whole<T: std::str::FromStr>(cell: &str) -> Result<T> {
    // "1.000" is a thousand in some countries, so only one or two zeros are taken for decimals.
    let digits =
        [".0", ",0", ".00", ",00"].iter().find_map(|ending| cell.strip_suffix(ending)).unwrap_or(cell);
    // Whether the comma groups or is a decimal one, a count of "1,000" is a thousand.
    let groups = Vec::from_iter(digits.split([',', ' ', '\u{a0}', '\u{202f}', '\'', '’']));
    let is_grouped = matches!(groups[0].len(), 1..=3) && groups[1..].iter().all(|group| group.len() == 3);
    if is_grouped { groups.concat().parse() } else { digits.parse() }.map_err(|_| {
        Error::invalid(format!("{} is not a whole number. Write only its digits.", text::quoted(cell)))
    })
}

pub(super) fn flag(cell: &str) -> Result<bool> {
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "t" | "yes" | "y" | "x" | "wahr" | "ja" | "vrai" | "oui" => Ok(true),
        "0" | "0.0" | "false" | "f" | "no" | "n" | "falsch" | "nein" | "faux" | "non" => Ok(false),
        _ => Err(Error::invalid(format!("{} is neither yes nor no. Write 1 or 0.", text::quoted(cell)))),
    }
}

pub(super) fn seats(cell: &str, rules: &Rules) -> Result<Seats> {
    let seats = match cell.to_lowercase().as_str() {
        "unlimited" | "∞" | "no limit" => Seats::UNLIMITED,
        number => match whole(number)? {
            0 if rules.zero_seats_is_unlimited => Seats::UNLIMITED,
            seats => Seats(seats),
        },
    };
    seats.validate().map(|()| seats)
}

/// `None` for a word whose meaning is not certain.
pub(super) fn standing(cell: &str, own_words: &[(&str, &str)]) -> Option<Standing> {
    cell.to_lowercase().split('+').try_fold(Standing::default(), |so_far, word| {
        let word =
            own_words.iter().find(|(own, _)| *own == word.trim()).map_or(word.trim(), |(_, known)| known);
        Some(match word {
            "active" | "activated" | "valid" | "enabled" | "current" | "grace" | "expiring" | "sold"
            | "delivered" | "paid" => so_far,
            "expired" | "lapsed" => Standing { expired: true, ..so_far },
            "suspended" | "disabled" | "paused" | "on hold" | "on-hold" | "blocked" => {
                Standing { suspended: Some(SuspensionCause::Staff), ..so_far }
            }
            "unpaid" | "past due" | "past_due" => {
                Standing { suspended: Some(SuspensionCause::PaymentFailed), ..so_far }
            }
            "cancelled" | "canceled" | "refunded" => Standing { cancelled: true, ..so_far },
            "revoked" | "banned" => Standing { revoked: true, ..so_far },
            _ => return None,
        })
    })
}

pub(super) fn items(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(['\n', ',', ';', '|']).map(str::trim).filter(|item| !item.is_empty())
}

pub(super) fn list<T: std::str::FromStr<Err = Error>>(cell: &str) -> Result<Vec<T>> {
    items(cell).flat_map(str::split_whitespace).map(str::parse).collect()
}

/// A line that starts with `machine:` is one fingerprint, spaces and all. `read` takes each item of the other lines.
pub(super) fn sites(cell: &str, read: fn(&str) -> Result<Vec<Site>>) -> Result<Vec<Site>> {
    let mut sites = Vec::new();
    for line in cell.lines() {
        match line.trim().strip_prefix("machine:") {
            Some(fingerprint) => sites.push(Site::Fingerprint(fingerprint.parse()?)),
            None => {
                for item in items(line) {
                    sites.extend(read(item)?);
                }
            }
        }
    }
    Ok(sites)
}

pub(super) fn machines(item: &str) -> Result<Vec<Site>> {
    item.split_whitespace().map(|word| word.parse().map(Site::Fingerprint)).collect()
}

/// "My shop" or "3" would parse as host names, and then hold a seat that no site can use.
pub(super) fn domains(item: &str) -> Result<Vec<Site>> {
    let domain = |word: &str| {
        let domain: keydesk_core::Domain = word.parse()?;
        let is_site = domain.as_str().contains(['.', ':']) || domain.is_development() || word.contains("://");
        is_site.then_some(Site::Domain(domain)).ok_or_else(|| {
            Error::invalid(format!("{} is not a domain. Write it like shop.example.com.", text::quoted(item)))
        })
    };
    item.split_whitespace().map(domain).collect()
}

/// Like `hrm; sso=true until 2027-06-30; users=50`.
pub(super) fn add_ons(cell: &str) -> Result<Vec<ImportedAddOn>> {
    let add_on = |item: &str| {
        let (grant, until) =
            item.split_once(" until ").map_or((item, None), |(grant, until)| (grant, Some(until)));
        let expires_at =
            match until.map(|until| Ok::<_, Error>((until, Written::parse(until)?))).transpose()? {
                Some((until, written)) if written.is_ambiguous() => {
                    return Err(Error::invalid(format!(
                        "{} could be day or month first. Write it like 2027-06-30.",
                        text::quoted(until)
                    )));
                }
                Some((until, written)) => written.settled(until, None, time::end_of)?,
                None => None,
            };
        let (code, value) = grant
            .split_once('=')
            .map_or((grant, None), |(code, value)| (code, Some(value.trim().to_owned())));
        Ok(ImportedAddOn { code: code.trim().to_owned(), value, expires_at })
    };
    items(cell).map(add_on).collect()
}
