//! A statement and its values, for either engine. Values are only ever bound, never spliced in.

use keydesk_core::{CommandId, CustomerId, LicenseId, Result, Time};
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use sqlx::{Any, AssertSqlSafe, Row as _, Type, ValueRef, any::AnyRow};
use uuid::Uuid;

use super::{
    connection::Statement,
    failure::corrupt,
    packing::{pack, unpack},
};

/// Rows or list items in one statement: far below either engine's limit on parameters.
const CHUNK: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Postgres,
    Sqlite,
    /// SQLite, with ids as bytes and bodies packed.
    Packed,
}

#[derive(Debug, Clone)]
pub(crate) enum Value {
    /// Of a license or a customer.
    Id(Option<Uuid>),
    /// The JSON of a record or an entry.
    Body(String),
    Text(Option<String>),
    Int(Option<i64>),
    Bytes(Option<Vec<u8>>),
}

macro_rules! values {
    ($($type:ty => $make:expr),* $(,)?) => {
        $(impl From<$type> for Value {
            fn from(value: $type) -> Self {
                $make(value)
            }
        })*
    };
}

values! {
    String => |text| Value::Text(Some(text)),
    &str => |text: &str| Value::Text(Some(text.to_owned())),
    Option<String> => Value::Text,
    LicenseId => |id: LicenseId| Value::Id(Some(id.0)),
    Option<LicenseId> => |id: Option<LicenseId>| Value::Id(id.map(|id| id.0)),
    CustomerId => |id: CustomerId| Value::Id(Some(id.0)),
    Uuid => |id: Uuid| Value::Bytes(Some(id.into())),
    Option<Uuid> => |id: Option<Uuid>| Value::Bytes(id.map(Into::into)),
    &LicenseId => |id: &LicenseId| Value::from(*id),
    &CustomerId => |id: &CustomerId| Value::from(*id),
    Vec<u8> => |bytes| Value::Bytes(Some(bytes)),
    bool => |yes: bool| Value::Int(Some(yes.into())),
    i64 => |number| Value::Int(Some(number)),
    Option<i64> => Value::Int,
    usize => |count| Value::Int(Some(i64::try_from(count).unwrap_or(i64::MAX))),
    Time => |time: Time| Value::Int(Some(time.timestamp())),
}

/// Written with `?` for each value.
#[derive(Debug, Clone, Default)]
pub struct Sql {
    text: String,
    values: Vec<Value>,
    /// A statement whose length follows its input would only push others out of the cache.
    one_off: bool,
}

pub(crate) fn sql(text: impl Into<String>) -> Sql {
    Sql { text: text.into(), ..Sql::default() }
}

impl Sql {
    pub(crate) fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    pub fn push(mut self, more: &str) -> Self {
        self.text.push_str(more);
        self
    }

    pub fn append(mut self, more: Sql) -> Self {
        self.values.extend(more.values);
        self.one_off |= more.one_off;
        self.push(&more.text)
    }

    /// Appends a `LIKE` that finds `text` anywhere.
    pub(crate) fn containing(self, text: &str) -> Self {
        let escaped = text.replace('!', "!!").replace('%', "!%").replace('_', "!_");
        self.push(" LIKE ? ESCAPE '!'").bind(format!("%{escaped}%"))
    }

    /// Whether `body` holds a fragment of JSON that starts at a quote, in any case of its ASCII letters.
    pub(crate) fn body_holds(dialect: Dialect, fragment: &str) -> Self {
        if dialect == Dialect::Packed {
            return sql("instr(CAST(lower(body) AS BLOB), ?)").bind(pack(fragment).to_ascii_lowercase());
        }
        sql("lower(body)").containing(&fragment.to_ascii_lowercase())
    }

    /// Appends `(?, ?, …)`.
    pub(crate) fn list<V: Into<Value>>(mut self, items: impl IntoIterator<Item = V>) -> Self {
        let before = self.values.len();
        self.values.extend(items.into_iter().map(Into::into));
        let marks = vec!["?"; self.values.len() - before].join(",");
        self.push(&format!("({})", if marks.is_empty() { "NULL" } else { &marks }))
    }

    pub(super) fn query(self, dialect: Dialect) -> Statement {
        let (postgres, packed) = (dialect == Dialect::Postgres, dialect == Dialect::Packed);
        // SQLite also reads `$1`, but looks each one up by name, which is quadratic in a large statement.
        let text = if postgres { numbered(&self.text) } else { self.text };
        let query = sqlx::query(AssertSqlSafe(text)).persistent(!self.one_off);
        self.values.into_iter().fold(query, |query, value| match value {
            Value::Id(Some(id)) if packed => query.bind(Vec::from(id)),
            Value::Id(id) => query.bind(id.map(String::from)),
            Value::Body(json) if packed => query.bind(pack(&json)),
            // PostgreSQL fails on a NUL. No stored text has one, so a look-up with one simply finds nothing.
            Value::Text(Some(text)) if postgres && text.contains('\0') => {
                query.bind(text.replace('\0', "\u{fffd}"))
            }
            // Bound as an option, it would be copied.
            Value::Text(Some(text)) | Value::Body(text) => query.bind(text),
            Value::Text(None) => query.bind(None::<String>),
            Value::Int(number) => query.bind(number),
            Value::Bytes(bytes) => query.bind(bytes),
        })
    }
}

fn numbered(text: &str) -> String {
    let mut parts = text.split('?');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.enumerate().fold(first, |text, (index, part)| text + &format!("${}{part}", index + 1))
}

pub(crate) struct Row(pub(super) AnyRow);

impl Row {
    pub fn get<'r, T: sqlx::Decode<'r, Any> + sqlx::Type<Any>>(&'r self, column: usize) -> Result<T> {
        self.0.try_get(column).map_err(corrupt)
    }

    pub fn json<T: DeserializeOwned>(&self, column: usize) -> Result<T> {
        serde_json::from_str(&self.body(column)?).map_err(corrupt)
    }

    pub fn body(&self, column: usize) -> Result<String> {
        let Some(packed) = self.blob(column)? else { return self.get(column) };
        unpack(packed).ok_or_else(|| corrupt("a packed body is cut short"))
    }

    fn blob(&self, column: usize) -> Result<Option<&[u8]>> {
        let is_blob =
            *self.0.try_get_raw(column).map_err(corrupt)?.type_info() == <[u8] as Type<Any>>::type_info();
        is_blob.then(|| self.get(column)).transpose()
    }

    pub fn parse<T: std::str::FromStr<Err: std::fmt::Display>>(&self, column: usize) -> Result<T> {
        let Some(id) = self.blob(column)? else {
            return self.get::<String>(column)?.parse().map_err(corrupt);
        };
        Uuid::from_slice(id).map_err(corrupt)?.to_string().parse().map_err(corrupt)
    }

    pub fn hex(&self, column: usize) -> Result<String> {
        self.get::<Vec<u8>>(column).map(hex::encode)
    }

    pub fn id(&self, column: usize) -> Result<CommandId> {
        Uuid::from_slice(&self.get::<Vec<u8>>(column)?).map(CommandId).map_err(corrupt)
    }

    pub fn optional_time(&self, index: usize) -> Result<Option<Time>> {
        self.get::<Option<i64>>(index)?.map(|_| self.time(index)).transpose()
    }

    pub fn time(&self, column: usize) -> Result<Time> {
        Time::from_timestamp(self.get(column)?, 0).ok_or_else(|| corrupt("a time is out of range"))
    }
}

pub(crate) fn json(value: &impl serde::Serialize) -> String {
    let mut json = Vec::with_capacity(320);
    serde_json::to_writer(&mut json, value).ok();
    String::from_utf8(json).unwrap_or_default()
}

/// Stands for a key or a customer's identity in an index, at a third of the size. It is stored, so it never changes.
pub(crate) fn digest(text: &str) -> i64 {
    i64::from_be_bytes(Sha256::digest(text).first_chunk().copied().unwrap_or_default())
}

pub(crate) fn ids(ids: impl IntoIterator<Item = CommandId>) -> Vec<Uuid> {
    ids.into_iter().map(|id| id.0).collect()
}

pub(crate) fn strings<T: ToString>(items: impl IntoIterator<Item = T>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

/// `head`, which ends in `IN`, over any number of items.
pub(crate) fn over_items(head: &str, items: impl IntoIterator<Item: Into<Value>>) -> Vec<Sql> {
    let mut items = Vec::from_iter(items).into_iter();
    let next = || {
        let count = items.len().min(CHUNK);
        (count > 0).then(|| Sql { one_off: !is_common(count), ..sql(head) }.list(items.by_ref().take(count)))
    };
    std::iter::from_fn(next).collect()
}

/// `head`, which ends in `VALUES`, with any number of rows and then `tail`.
pub(crate) fn inserts<const N: usize>(head: &str, rows: Vec<[Value; N]>, tail: &str) -> Vec<Sql> {
    flat_inserts(head, rows.into_flattened(), N, tail)
}

/// `values` are the rows one after the other, each `width` long.
pub(crate) fn flat_inserts(head: &str, values: Vec<Value>, width: usize, tail: &str) -> Vec<Sql> {
    let (mut values, marks) = (values.into_iter(), format!("({})", vec!["?"; width].join(",")));
    let next = || {
        let count = (values.len() / width).min(CHUNK);
        (count > 0).then(|| Sql {
            text: format!("{head} {} {tail}", vec![marks.as_str(); count].join(",")),
            values: values.by_ref().take(count * width).collect(),
            one_off: !is_common(count),
        })
    };
    std::iter::from_fn(next).collect()
}

fn is_common(length: usize) -> bool {
    length <= 2 || length == CHUNK
}
