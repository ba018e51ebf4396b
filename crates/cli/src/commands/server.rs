use std::{net::SocketAddr, path::PathBuf};

use clap::{Args, Subcommand};
use keydesk_core::{Code, Error, Result, Role};
use keydesk_server::Options;
use serde_json::json;
use tokio::net::TcpListener;
use tracing_subscriber::EnvFilter;

use super::one_of;
use crate::{
    context::Context,
    output::{self, Output, facts},
};

#[derive(Subcommand)]
pub enum Server {
    /// Serve the API until interrupted
    Run {
        #[command(flatten)]
        place: Place,
        #[arg(long, default_value = "127.0.0.1:8787", value_name = "ADDRESS")]
        listen: SocketAddr,
    },
    /// Make a token for a desk or a shop. It is shown this once
    Token {
        #[command(flatten)]
        place: Place,
        #[arg(long, value_parser = one_of::<Role>(&["viewer", "support", "admin", "shop"]))]
        role: Role,
        /// What the history calls whoever uses it
        #[arg(long)]
        name: String,
    },
    /// Print the key that signs online replies and download links
    PublicKey(Place),
}

#[derive(Args)]
pub struct Place {
    /// The server's folder; it is created where it does not exist
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
}

impl Place {
    async fn open(self) -> Result<keydesk_server::Server> {
        keydesk_server::Server::open(Options::new(self.data)).await
    }
}

impl Server {
    pub async fn run(self, context: &Context) -> Result<Output> {
        match self {
            Self::Run { place, listen } => {
                let filter = EnvFilter::try_from_env("KEYDESK_LOG")
                    .unwrap_or_else(|_| EnvFilter::new("warn,keydesk=info"));
                tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).init();
                let server = place.open().await?;
                let busy = |error| {
                    Error::new(
                        Code::Io,
                        format!("Cannot listen on {listen}: {error}. Choose another address with --listen."),
                    )
                };
                let listener = TcpListener::bind(listen).await.map_err(busy)?;
                let url = format!("http://{}", listener.local_addr().map_err(busy)?);
                output::print(&if context.json {
                    json!({ "url": url }).to_string()
                } else {
                    format!("Listening on {url}")
                });
                server.serve(listener, interrupted()).await?;
                Ok(Output::none())
            }
            Self::Token { place, role, name } => {
                let server = place.open().await?;
                let token = server.create_token(&name, role).await?;
                server.close().await;
                Ok(Output::new(&token, &token.token))
            }
            Self::PublicKey(place) => {
                let key = place.open().await?.public_key()?;
                let json = json!({ "kid": key.kid(), "hex": key.to_hex(), "base64": key.to_base64(), "pem": key.to_pem() });
                Ok(Output::new(&json, facts([("Hex", key.to_hex()), ("Base64", key.to_base64())])))
            }
        }
    }
}

/// Ctrl-C, or the signal with which a service manager stops a program.
async fn interrupted() {
    #[cfg(unix)]
    if let Ok(mut terminated) = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate()) {
        tokio::select! { _ = terminated.recv() => {}, _ = tokio::signal::ctrl_c() => {} }
        return;
    }
    tokio::signal::ctrl_c().await.ok();
}
