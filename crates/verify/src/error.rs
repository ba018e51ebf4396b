//! Why something was refused.

/// Why a public key, token, revocation list or request file was refused.
///
/// `Display` gives a sentence for a person; [`code`](Self::code) gives a stable name for a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input holds nothing.
    #[error("No license data was found. Paste or load what the vendor sent.")]
    Empty,
    /// The input is larger than its kind can be.
    #[error("The input is larger than {} KiB. Check that it is the right file.", limit / 1024)]
    TooLarge {
        /// The most bytes accepted.
        limit: usize,
    },
    /// The input is neither UTF-8 nor UTF-16.
    #[error("The input is not UTF-8 or UTF-16 text. Check that it is the right file.")]
    NotText,
    /// The text is not a payload and a signature joined by a dot. Holds the reason.
    #[error("The license data is damaged: {0}. Copy all of it again, with nothing around it.")]
    Malformed(&'static str),
    /// No trusted key made the token's signature.
    #[error(
        "The license key was altered, or signed with a key that this product does not trust. \
         Copy it again, or ask the vendor for a new one."
    )]
    BadSignature,
    /// The token's payload is not a set of claims. Holds the reason.
    #[error("The license key's contents cannot be read ({0}). Ask the vendor for a new one.")]
    BadClaims(String),
    /// The text or bytes are not an Ed25519 public key.
    #[error(
        "This is not an Ed25519 public key. Give its 32 bytes in hex or base64, or a PUBLIC KEY PEM block."
    )]
    BadPublicKey,
    /// The public key has small order, so anyone could forge signatures for it.
    #[error(
        "Anyone could forge signatures for this public key. Use the public key of a newly made signing key."
    )]
    WeakPublicKey,
    /// The input is not a revocation list from a trusted key. Holds the reason.
    #[error("The revocation list cannot be used: {0}. Get a fresh copy from the vendor.")]
    BadRevocations(String),
    /// The revocation list is older than one already seen.
    #[error(
        "Revocation list {offered} is older than list {seen}, which was already in use. Load list {seen} or later."
    )]
    OldRevocations {
        /// The sequence number of the refused list.
        offered: u64,
        /// The highest sequence number seen.
        seen: u64,
    },
    /// A revocation list was in use before, and none as recent is loaded now.
    #[error(
        "Revocation list {seen} was in use but is now missing. Restore it, or get a later one from the vendor."
    )]
    MissingRevocations {
        /// The highest sequence number seen.
        seen: u64,
    },
    /// The input is not a usable request file. Holds the reason.
    #[error("The request file cannot be used: {0}. Have the product write a new one.")]
    BadRequest(String),
    /// The request file's checksum does not match its contents.
    #[error(
        "The request file was changed or damaged after it was written. Have the product write a new one."
    )]
    DamagedRequest,
}

impl Error {
    /// A snake_case name that stays the same between releases.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::TooLarge { .. } => "too_large",
            Self::NotText => "not_text",
            Self::Malformed(_) => "malformed",
            Self::BadSignature => "bad_signature",
            Self::BadClaims(_) => "bad_claims",
            Self::BadPublicKey => "bad_public_key",
            Self::WeakPublicKey => "weak_public_key",
            Self::BadRevocations(_) => "bad_revocations",
            Self::OldRevocations { .. } => "old_revocations",
            Self::MissingRevocations { .. } => "missing_revocations",
            Self::BadRequest(_) => "bad_request",
            Self::DamagedRequest => "damaged_request",
        }
    }
}
