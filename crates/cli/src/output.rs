//! Every command's result, as JSON for programs or as text for people.

use std::{io::Write, process::ExitCode};

use comfy_table::{Table, presets::NOTHING};
use keydesk_core::{Code, Error, Result};
use serde::Serialize;
use serde_json::json;

use crate::context::PASSPHRASE;

pub struct Output {
    json: String,
    text: String,
    success: bool,
}

impl Output {
    pub fn new(json: &impl Serialize, text: impl Into<String>) -> Self {
        Self {
            json: serde_json::to_string_pretty(json).unwrap_or_default(),
            text: text.into(),
            success: true,
        }
    }

    /// For a command that has printed all there is.
    pub fn none() -> Self {
        Self { json: String::new(), text: String::new(), success: true }
    }

    /// A verdict of "invalid" is an answer, not an error, but it still exits with 1.
    pub fn succeeding(self, success: bool) -> Self {
        Self { success, ..self }
    }
}

pub fn finish(outcome: Result<Output>, as_json: bool) -> ExitCode {
    let outcome = outcome.map_err(with_next_step);
    match &outcome {
        Ok(output) if as_json => print(&output.json),
        Ok(output) => print(&printable(&output.text)),
        Err(error) if as_json => {
            print(&json!({ "error": { "code": error.code, "message": error.message } }).to_string())
        }
        Err(error) => eprintln!("error: {}", printable(&error.message)),
    }
    if outcome.is_ok_and(|output| output.success) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Messages are worded for the window too, so the command or flag that they lead to is added here.
fn with_next_step(error: Error) -> Error {
    let step = match (error.code, error.field.as_deref()) {
        (Code::NoWorkspace, _) => "keydesk init --issuer NAME",
        (Code::NotConnected, _) => "keydesk connect URL",
        (Code::KeyringUnavailable, _) => "--keystore file",
        (Code::KeyMissing, _) => "keydesk key restore FILE",
        (Code::PassphraseNeeded, None) if !error.message.contains(PASSPHRASE) => "set KEYDESK_PASSPHRASE",
        (Code::ConfirmationNeeded, Some("other")) => "--force or --staged",
        (Code::ConfirmationNeeded, Some("allow_unconfirmed")) => "--allow-unconfirmed",
        (Code::ConfirmationNeeded, Some("replace")) => "--force replaces them",
        (_, Some("date_order")) => "--date-order dmy or --date-order mdy",
        (Code::InvalidFile, Some("columns")) => "--map-column HEADER=FIELD, or --tier",
        _ => return error,
    };
    Error { message: format!("{} ({step})", error.message), ..error }
}

/// `println!` would panic when the reader has gone, as `head` does.
pub fn print(text: &str) {
    if !text.is_empty() {
        writeln!(std::io::stdout(), "{}", text.trim_end()).ok();
    }
}

/// Text from a customer's file must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

pub fn table<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    aligned(std::iter::once(header.map(str::to_uppercase)).chain(rows))
}

/// Labels and their values. A value that is empty is left out.
pub fn facts<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> String {
    aligned(
        facts
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
            .map(|(label, value)| [label.to_owned(), value]),
    )
}

fn aligned<const N: usize>(rows: impl Iterator<Item = [String; N]>) -> String {
    let mut table = Table::new();
    table.load_preset(NOTHING).add_rows(rows);
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table.trim_fmt()
}

/// The parts that are not empty, with a blank line between them.
pub fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

/// The word that JSON uses for a value of an enum.
pub fn word(value: &impl Serialize) -> String {
    serde_json::to_value(value)
        .ok()
        .and_then(|value| Some(value.as_str()?.replace('_', " ")))
        .unwrap_or_default()
}

/// The end of an id, which is the part that differs, and which `undo` and `review` take.
pub fn short_id(id: &impl ToString) -> String {
    id.to_string().rsplit('-').next().unwrap_or_default().to_owned()
}
