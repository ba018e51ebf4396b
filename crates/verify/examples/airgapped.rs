//! A tiny product for a machine with no network: it asks for a key with a file, and runs with the key it gets back.
//!
//! The public key is an argument only so that the example works with any vendor. A real product compiles it in.

use std::error::Error;
use std::process::ExitCode;
use std::{env, fs};

use keydesk_verify::{Entitlements, PublicKey, Request, UNLIMITED, Verifier};

const USAGE: &str = "usage: airgapped request <license-key> <deployment-id> <out-file>
       airgapped run <public-key-hex> <deployment-id> <file.lic> [revocation-list-file]";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["request", license_key, deployment, out] => request(license_key, deployment, out),
        ["run", key, deployment, token] => run(key, deployment, token, None),
        ["run", key, deployment, token, list] => run(key, deployment, token, Some(list)),
        _ => Err(USAGE.into()),
    };
    if let Err(error) = outcome {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn request(license_key: &str, deployment: &str, out: &str) -> Result<(), Box<dyn Error>> {
    Request::new(license_key, deployment)
        .with_version(env!("CARGO_PKG_VERSION"))
        .write_to(out)
        .map_err(|error| format!("Cannot write {out}: {error}"))?;
    println!("Wrote {out}. Send it to your vendor.");
    Ok(())
}

fn run(key: &str, deployment: &str, token_file: &str, list_file: Option<&str>) -> Result<(), Box<dyn Error>> {
    let community = Entitlements::new("community").with_limit("users", 5);
    let mut verifier = Verifier::new([key.parse::<PublicKey>()?]).deployment(deployment).fallback(community);
    if let Some(path) = list_file {
        verifier.load_revocations(fs::read(path).map_err(|error| format!("Cannot read {path}: {error}"))?)?;
    }

    // No key is no reason to stop: the product runs as its community edition.
    let token = fs::read(token_file).unwrap_or_else(|error| {
        eprintln!("Cannot read {token_file}: {error}");
        Vec::new()
    });
    let license = verifier.verify(token);

    println!("state: {}", license.state());
    println!("tier: {}", license.tier());
    println!("sso: {}", if license.has_feature("sso") { "unlocked" } else { "locked" });
    match license.limit("users") {
        Some(UNLIMITED) => println!("users: unlimited"),
        limit => println!("users: {}", limit.unwrap_or(0)),
    }
    println!("{}", license.message());
    Ok(())
}
