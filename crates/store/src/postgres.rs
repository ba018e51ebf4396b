//! What can be wrong with a PostgreSQL set-up, found before the first request.

use keydesk_core::{Code, Error, Result, text};
use sqlx::{ConnectOptions, Connection, any::AnyConnectOptions};
use url::Url;

use crate::sql::{Tx, db_error, sql};

/// sqlx passes over a root certificate unless `sslmode` says to verify, and over the system's authorities always.
pub(crate) fn as_libpq_reads(address: &str) -> Result<String> {
    let url = Url::parse(address).ok().filter(|url| ["postgres", "postgresql"].contains(&url.scheme()));
    let mut url = url.ok_or_else(|| {
        Error::invalid(
            "The database address must be a URL that starts with postgres://. Leave it out to use SQLite.",
        )
    })?;
    let mut pairs = Vec::from_iter(url.query_pairs().into_owned());
    let mut take = |names: &[&str], variable: &str| {
        let given = pairs.extract_if(.., |(name, _)| names.contains(&name.as_str())).last();
        given.map(|(_, value)| value).or_else(|| std::env::var(variable).ok())
    };
    let (mode, root) = (
        take(&["sslmode", "ssl-mode"], "PGSSLMODE"),
        take(&["sslrootcert", "ssl-root-cert", "ssl-ca"], "PGSSLROOTCERT"),
    );
    let mode = match (mode.as_deref(), root.as_deref()) {
        (None | Some("require"), Some("system")) => "verify-full",
        (Some("require"), Some(_)) => "verify-ca",
        (mode, _) => mode.unwrap_or("prefer"),
    };
    if mode.starts_with("verify") {
        let root = root.filter(|root| root != "system").map(Into::into).or(openssl_probe::probe().cert_file);
        if let Some(file) = root {
            std::fs::File::open(&file)
                .map_err(|error| crate::os::io_error("read the root certificate", &file, &error))?;
            pairs.push(("sslrootcert".to_owned(), file.to_string_lossy().into_owned()));
        }
    }
    url.query_pairs_mut().clear().extend_pairs(pairs).append_pair("sslmode", mode);
    Ok(url.into())
}

/// Two connections prepare a statement each, which fails where a pooler gives both the same one of its own.
pub(crate) async fn try_out(options: &AnyConnectOptions) -> Result<()> {
    let mut connections = Vec::new();
    for _ in 0..2 {
        let mut connection = options.connect().await.map_err(|error| {
            if let sqlx::Error::Io(cause) = &error && !cause.to_string().contains("certificate") {
                let message = format!("PostgreSQL cannot be reached: {cause}. Check the host and the port in its address, and that it runs.");
                return Error::new(Code::Unavailable, message);
            }
            db_error(error)
        })?;
        sqlx::query("SELECT $1").bind(1_i64).execute(&mut connection).await.map_err(db_error)?;
        connections.push(connection);
    }
    for connection in connections {
        connection.close().await.ok();
    }
    Ok(())
}

pub(crate) async fn require_grants<S>(tx: &mut Tx<S>) -> Result<()> {
    let query = "SELECT DISTINCT CAST(tablename AS TEXT) FROM pg_tables, unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) AS one \
                 WHERE schemaname = current_schema() AND NOT has_table_privilege(format('%I.%I', schemaname, tablename), one) ORDER BY 1";
    let mut lacking =
        tx.rows(sql(query)).await?.iter().map(|row| row.get(0)).collect::<Result<Vec<String>>>()?;
    // Another program's tables may share the schema.
    lacking.retain(|table| crate::side::has_server_table(table));
    if lacking.is_empty() {
        return Ok(());
    }
    let message = format!(
        "The PostgreSQL user may not read and write {}. Make it their owner, or GRANT ALL on them.",
        text::listed(lacking)
    );
    Err(Error::new(Code::Io, message))
}
