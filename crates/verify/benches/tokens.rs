//! Signs and verifies a whole token beside PyNaCl: `cargo bench -p keydesk-verify`.
//!
//! The two take turns in short rounds and each keeps its best, so other load on the machine favours neither.

use std::error::Error;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use keydesk_verify::{Claims, Encoding, LIFETIME, Signer, State, Verifier};

const SEED: [u8; 32] = [7; 32];
const ROUNDS: u32 = 60;
const OPERATIONS: u32 = 300;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let signer = Signer::from_seed(&SEED);
    let claims = typical_claims(&signer);
    let token = signer.sign(&claims, Encoding::Base64Url);
    let verifier = Verifier::new([signer.public_key()]).deployment("plant-7");
    let mut pynacl = PyNaCl::start(&token)?;

    println!("A {}-byte token; best of {ROUNDS} rounds of {OPERATIONS}.", token.len());
    println!("{:<8}{:>12}{:>12}{:>8}", "", "keydesk/s", "PyNaCl/s", "ratio");
    compare("sign", &mut pynacl, || {
        black_box(signer.sign(black_box(&claims), Encoding::Base64Url));
    })?;
    compare("verify", &mut pynacl, || assert_eq!(verifier.verify(black_box(&token)).state(), State::Valid))?;

    // Waiting closes the script's input, which ends it.
    pynacl.child.wait()?;
    Ok(())
}

fn compare(name: &str, pynacl: &mut PyNaCl, operation: impl Fn()) -> Outcome<()> {
    let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..ROUNDS {
        let start = Instant::now();
        (0..OPERATIONS).for_each(|_| operation());
        ours = ours.min(start.elapsed().as_secs_f64());
        theirs = theirs.min(pynacl.seconds(name)?);
    }
    let rate = |seconds: f64| f64::from(OPERATIONS) / seconds;
    println!("{name:<8}{:>12.0}{:>12.0}{:>7.2}x", rate(ours), rate(theirs), theirs / ours);
    Ok(())
}

fn typical_claims(signer: &Signer) -> Claims {
    let mut claims = Claims::default();
    claims.iss = "example-vendor".into();
    claims.sub = "019b76da-a800-7c41-9d0e-5b1f6a2c8e37".into();
    claims.iat = 1_700_000_000;
    claims.exp = LIFETIME;
    claims.tier = "enterprise".into();
    let features = ["api", "audit_log", "branding", "exports", "priority_support", "reports", "scim", "sso"];
    claims.features = features.map(|name| (name.into(), true)).into();
    claims.limits = [("api_rate".into(), 600), ("repos".into(), -1), ("users".into(), 250)].into();
    claims.deployment_ids = vec!["plant-7".into()];
    claims.products = vec!["base".into(), "crm".into()];
    claims.license_id = Some("019b76da-a801-70b2-8f43-c7d91e04a5b6".into());
    claims.org_name = Some("Northwind Traders".into());
    claims.jti = Some("019b76da-a802-7e95-b128-3a6c0f7d94e1".into());
    claims.kid = Some(signer.public_key().kid());
    claims
}

struct PyNaCl {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl PyNaCl {
    fn start(token: &str) -> Outcome<Self> {
        let python = std::env::var("KEYDESK_TEST_PYTHON").unwrap_or_else(|_| "/usr/bin/python3".into());
        let mut child = Command::new(&python)
            .args(["-c", include_str!("pynacl.py"), &hex::encode(SEED), token])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| format!("cannot run {python} ({error}); set KEYDESK_TEST_PYTHON"))?;
        let replies = BufReader::new(child.stdout.take().ok_or("no pipe from Python")?);
        Ok(Self { child, replies })
    }

    fn seconds(&mut self, name: &str) -> Outcome<f64> {
        writeln!(self.child.stdin.as_mut().ok_or("no pipe to Python")?, "{name} {OPERATIONS}")?;
        let mut reply = String::new();
        self.replies.read_line(&mut reply)?;
        Ok(reply.trim().parse().map_err(|_| "Python stopped; is PyNaCl installed?")?)
    }
}
