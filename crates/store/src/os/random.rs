//! Ids and random bytes, which `core` takes as an argument.

use keydesk_core::{Code, Error, Result, Source};
use uuid::Uuid;

pub struct OsSource;

impl Source for OsSource {
    /// Ids that sort by time keep index writes together.
    fn id(&mut self) -> Uuid {
        Uuid::now_v7()
    }

    fn random(&mut self) -> Result<[u8; 32]> {
        let mut bytes = [0; 32];
        getrandom::fill(&mut bytes)
            .map_err(|error| Error::new(Code::Io, format!("The system's random source failed: {error}.")))?;
        Ok(bytes)
    }
}
