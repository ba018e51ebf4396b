//! Linking a desk to a server.

use keydesk_core::{Code, Error, Result, history::Cursor, protocol::Hello};
use keydesk_store::Journal;
use secrecy::SecretString;

use super::{
    client::Client,
    link::{LINK, Link, SYNC_LOCK, not_connected},
};
use crate::workspace::{Home, KeyStoreKind, Workspace};

const TOKEN: &str = "server-token";

impl Home {
    /// Connects the workspace here, or makes an empty one to mirror the server. `keystore` is for a new one.
    pub async fn connect(&self, url: &str, token: SecretString, keystore: KeyStoreKind) -> Result<Workspace> {
        if let Some(workspace) = self.find().await? {
            workspace.connect(url, token).await?;
            return Ok(workspace);
        }
        let client = Client::new(url, &token)?;
        let Hello { server_id, actor, .. } = client.hello().await?;
        let (identity, keys) = self.prepare(keystore).await?;
        keys.put(TOKEN, token).await?;
        let workspace = self.create_database(keys).await?;
        let mut tx = workspace.db.write().await?;
        identity.save(&mut tx).await?;
        tx.set_meta(LINK, &Link { url: client.url().to_owned(), server_id, actor }).await?;
        tx.commit().await?;
        Ok(workspace)
    }
}

impl Workspace {
    /// Also replaces the token or the address. What a desk did alone goes up with its next sync.
    pub async fn connect(&self, url: &str, token: SecretString) -> Result<()> {
        let client = Client::new(url, &token)?;
        let hello = client.hello().await?;
        let _alone = keydesk_store::FileLock::wait(self.path().join(SYNC_LOCK)).await?;
        self.check_same_server(&hello).await?;
        self.keys.put(TOKEN, token).await?;
        self.adopt(client.url(), hello).await?;
        self.live.set_client(Some(client));
        self.live.resume();
        Ok(())
    }

    /// The token is read from the key store once, so that a background sync never brings up an unlock prompt.
    pub(crate) async fn client(&self) -> Result<Client> {
        let link = Link::load(&mut self.db.read().await?).await?.ok_or_else(not_connected)?;
        if let Some(client) = self.live.client().filter(|client| client.url() == link.url) {
            return Ok(client);
        }
        let missing = || {
            Error::new(
                Code::Unauthorized,
                "The server's token is not in the key store. Connect again with a token.",
            )
        };
        let client = Client::new(&link.url, &self.keys.get(TOKEN).await?.ok_or_else(missing)?)?;
        self.live.set_client(Some(client.clone()));
        Ok(client)
    }

    /// Takes on what the server says of itself and of this desk's token.
    pub(super) async fn adopt(&self, url: &str, hello: Hello) -> Result<Link> {
        let known = self.check_same_server(&hello).await?;
        let link = Link { url: url.to_owned(), server_id: hello.server_id, actor: hello.actor };
        if known.as_ref() == Some(&link) {
            return Ok(link);
        }
        let mut tx = self.db.write().await?;
        // Masked and whole records must not mix, so a change to or from a viewer's token pulls everything again.
        if known.is_some_and(|known| known.is_masked() != link.is_masked()) {
            self.rewind(&mut tx, &Cursor::default()).await?;
        }
        tx.set_meta(LINK, &link).await?;
        tx.commit().await?;
        Ok(link)
    }

    /// An empty server may be a replacement for a lost one: the desk then offers everything for re-applying.
    async fn check_same_server(&self, hello: &Hello) -> Result<Option<Link>> {
        let mut tx = self.db.read().await?;
        let (known, mirrored) = (Link::load(&mut tx).await?, tx.head(Journal::Commits).await?.seq);
        match known {
            Some(known) if known.server_id != hello.server_id && hello.head > 0 && mirrored > 0 => Err(Error::not_allowed(format!(
                "This workspace mirrors another server, last reached at {}. Use a new workspace for this one.",
                known.url
            ))
            .at("url")),
            known => Ok(known),
        }
    }
}
