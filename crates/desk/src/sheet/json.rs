//! Keydesk's own JSON, streamed: an export, what `license list --json` prints, or a bare list of licenses.

use std::{fmt, io::BufReader, ops::ControlFlow, path::Path};

use encoding_rs::Encoding;
use keydesk_core::{Code, Error, Result};
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::{
    delimited::decoded,
    license_row::{COLUMNS, FORMAT, cells_of},
    table::{Row, Visit, refused},
};

/// Each license is a row, numbered from 1, under the header that a CSV export has.
struct Licenses<'a, 'v> {
    visit: Visit<'v>,
    /// Why reading stopped, where the JSON is not at fault.
    stopped: &'a mut Option<Result<()>>,
}

pub(super) fn read(path: &Path, encoding: &'static Encoding, visit: Visit) -> Result<()> {
    if visit(Row { number: 0, cells: COLUMNS.map(str::to_owned).into(), numeric: Vec::new() })?.is_break() {
        return Ok(());
    }
    let (mut json, mut stopped) =
        (serde_json::Deserializer::from_reader(BufReader::new(decoded(path, encoding)?)), None);
    let parsed = Licenses { visit, stopped: &mut stopped }.deserialize(&mut json).and_then(|()| json.end());
    stopped
        .unwrap_or_else(|| parsed.map_err(|error| refused(format!("This is not Keydesk's JSON: {error}."))))
}

impl<'de> DeserializeSeed<'de> for Licenses<'_, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Licenses<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of licenses")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut found = false;
        while let Some(name) = map.next_key::<String>()? {
            match name.as_str() {
                "licenses" => {
                    found = map
                        .next_value_seed(Licenses { visit: &mut *self.visit, stopped: &mut *self.stopped })
                        .map(|()| true)?
                }
                "keydesk_export" if map.next_value::<u32>()? > FORMAT => {
                    *self.stopped = Some(Err(Error::new(
                        Code::NewerVersion,
                        "A newer Keydesk wrote this file. Update Keydesk to import it.",
                    )));
                    return Err(de::Error::custom("stopped"));
                }
                "keydesk_export" => {}
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        found.then_some(()).ok_or_else(|| de::Error::missing_field("licenses"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        for number in 1.. {
            let Some(license) = list.next_element::<serde_json::Map<String, Value>>()? else { break };
            let license = Value::Object(license);
            let numeric = Vec::from_iter(license["key"].is_number().then_some(0));
            let mut cells: Vec<String> = cells_of(&license).into();
            // An object with nothing that a license has must be refused, not passed over as a blank row.
            if cells.iter().all(String::is_empty) {
                cells[1] = "?".to_owned();
            }
            match (self.visit)(Row { number, cells, numeric }) {
                Ok(ControlFlow::Continue(())) => {}
                outcome => {
                    *self.stopped = Some(outcome.map(drop));
                    return Err(de::Error::custom("stopped"));
                }
            }
        }
        Ok(())
    }
}
