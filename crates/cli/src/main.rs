//! The `keydesk` command: a desk in the terminal, and the central server.

#![warn(clippy::wildcard_enum_match_arm)]
#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod commands;
mod context;
mod flags;
mod output;

use std::{path::PathBuf, process::ExitCode};

use clap::{CommandFactory, Parser, error::ErrorKind};

use context::Context;

/// With the system's allocator, a fifth of an import's time goes to allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// License operations for software vendors.
///
/// Exit status: 0 for success or valid, 1 for refused or invalid, 2 for misuse.
#[derive(Parser)]
#[command(name = "keydesk", version)]
struct Cli {
    /// The workspace's folder [default: your data folder]
    #[arg(long, global = true, env = "KEYDESK_HOME", value_name = "DIR", help_heading = "Global options")]
    home: Option<PathBuf>,
    /// Print one JSON value on standard output, for errors too
    #[arg(long, global = true, help_heading = "Global options")]
    json: bool,
    #[command(subcommand)]
    command: commands::Command,
}

#[tokio::main]
async fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return misuse(&error),
    };
    let context = Context::new(cli.home, cli.json);
    let outcome = cli.command.run(&context, Cli::command).await;
    context.close().await;
    output::finish(outcome, cli.json)
}

fn misuse(error: &clap::Error) -> ExitCode {
    let is_help = matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion);
    if is_help || !std::env::args_os().any(|argument| argument == "--json") {
        error.exit();
    }
    let message = error.render().to_string();
    output::print(&serde_json::json!({ "error": { "code": "usage", "message": message.trim_start_matches("error: ").trim() } }).to_string());
    ExitCode::from(2)
}
