//! Giving a key file its passphrase.

use keydesk_core::Result;
use secrecy::SecretString;

use crate::workspace::Workspace;

impl Workspace {
    /// Whether signing or syncing has to wait for `unlock`.
    pub fn needs_passphrase(&self) -> bool {
        self.keys.needs_passphrase()
    }

    /// Opens the key file for as long as this program runs.
    pub async fn unlock(&self, passphrase: SecretString) -> Result<()> {
        if let Some(file) = &self.keys.file {
            file.unlock(passphrase).await.map_err(|error| error.at("passphrase"))?;
            self.live.resume();
        }
        Ok(())
    }
}
