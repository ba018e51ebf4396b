//! Keydesk's speed, on a release build. Name parts to run only those: `./dev bench desk`.
#![allow(clippy::unwrap_used)]

mod desk;
mod measure;

#[tokio::main]
async fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let wanted = |part: &str| named.is_empty() || named.iter().any(|name| name == part);
    if wanted("desk") {
        desk::within_a_frame().await;
    }
}
