//! Where a server keeps its data.

use std::path::PathBuf;

use clap::Args;
use keydesk_server::Options;

#[derive(Args)]
pub struct Place {
    /// The server's folder; it is created where it does not exist
    #[arg(long, env = "KEYDESK_DATA", value_name = "DIR")]
    data: PathBuf,
    /// Use PostgreSQL. Give an address with a password through the variable, where others cannot see it
    #[arg(long, env = "KEYDESK_DATABASE", hide_env_values = true, value_name = "postgres://...")]
    database: Option<String>,
    /// Where packages are kept [default: DIR/packages]
    #[arg(long, env = "KEYDESK_PACKAGES", value_name = "DIR|s3://BUCKET/PREFIX")]
    packages: Option<String>,
}

impl From<Place> for Options {
    fn from(Place { data, database, packages }: Place) -> Self {
        let given = |text: Option<String>| text.filter(|text| !text.is_empty());
        Self { database: given(database), packages: given(packages), ..Self::new(data) }
    }
}
