//! The log file, which never holds a key or a token.

use std::path::{Path, PathBuf};

use tracing_appender::rolling::{RollingFileAppender, Rotation};
use tracing_subscriber::{EnvFilter, fmt::writer::BoxMakeWriter};

const DAYS_KEPT: usize = 14;

pub fn folder(home: &Path) -> PathBuf {
    home.join("logs")
}

pub fn start(home: &Path) {
    let files = RollingFileAppender::builder()
        .rotation(Rotation::DAILY)
        .filename_prefix("keydesk")
        .filename_suffix("log");
    let files = keydesk_store::create_private_folder(&folder(home))
        .ok()
        .and_then(|()| files.max_log_files(DAYS_KEPT).build(folder(home)).ok());
    // A workspace that cannot be written to still gets its window, which says so.
    let writer = files.map_or_else(|| BoxMakeWriter::new(std::io::stderr), BoxMakeWriter::new);
    let filter =
        EnvFilter::try_from_env("KEYDESK_LOG").unwrap_or_else(|_| EnvFilter::new("warn,keydesk=info"));
    tracing_subscriber::fmt().with_env_filter(filter).with_ansi(false).with_writer(writer).init();
    let default_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        tracing::error!("{panic}");
        default_hook(panic);
    }));
    tracing::info!(version = env!("CARGO_PKG_VERSION"), "Keydesk started");
}
