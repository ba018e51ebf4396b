//! Linking a desk to a server.

use keydesk_core::{
    Code, Error, Result, newer,
    protocol::{Greeting, Hello},
};
use keydesk_store::{FileLock, Journal};
use secrecy::SecretString;

use super::{
    client::Client,
    link::{LINK, Link, REVOKED, SYNC_LOCK, not_connected},
    recover::{PUT_BACK, start_over},
    report::Revocation,
};
use crate::workspace::{Home, Identity, KeyStoreKind, Workspace};

const TOKEN: &str = "server-token";

fn greeting(identity: &Identity) -> Greeting {
    Greeting {
        desk: identity.id.clone(),
        version: newer::VERSION.to_owned(),
        features: newer::features(),
        is_new: false,
        removed_copy: false,
    }
}

pub(super) fn revoked() -> Error {
    Error::new(Code::Unauthorized, "The server's admin has revoked this token. Ask for a new one.")
        .at("token")
}

fn unless_revoked(hello: Hello) -> Result<Hello> {
    if hello.revoked.is_some() { Err(revoked()) } else { Ok(hello) }
}

impl Home {
    /// Connects the workspace here, or makes an empty one to mirror the server. `keystore` is for a new one.
    pub async fn connect(&self, url: &str, token: SecretString, keystore: KeyStoreKind) -> Result<Workspace> {
        if let Some(workspace) = self.find().await? {
            workspace.connect(url, token).await?;
            return Ok(workspace);
        }
        let (client, (identity, keys)) = (Client::new(url, &token)?, self.prepare(keystore).await?);
        let hello = unless_revoked(client.hello(&greeting(&identity)).await?)?;
        keys.put(TOKEN, token).await?;
        let workspace = self.create_database(keys).await?;
        let mut tx = workspace.db.write().await?;
        identity.save(&mut tx).await?;
        tx.set_meta(LINK, &Link::new(client.url(), &hello)).await?;
        tx.commit().await?;
        Ok(workspace)
    }
}

impl Workspace {
    /// Also replaces the token or the address. What a desk did alone goes up with its next sync.
    pub async fn connect(&self, url: &str, token: SecretString) -> Result<()> {
        let client = Client::new(url, &token)?;
        let hello = unless_revoked(self.greet(&client).await?)?;
        let _alone = FileLock::wait(self.path().join(SYNC_LOCK)).await?;
        self.check_same_server(&hello).await?;
        self.keys.put(TOKEN, token).await?;
        self.adopt(client.url(), &hello).await?;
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

    pub(super) async fn greet(&self, client: &Client) -> Result<Hello> {
        let greeting = {
            let mut tx = self.db.read().await?;
            let identity = Identity::load(&mut tx).await?.ok_or_else(not_connected)?;
            let is_new = tx.head(Journal::Commits).await?.seq == 0 && !tx.has_meta(PUT_BACK).await?;
            let removed_copy =
                tx.meta::<Revocation>(REVOKED).await?.is_some_and(|revocation| revocation.removed_copy);
            Greeting { is_new, removed_copy, ..greeting(&identity) }
        };
        client.hello(&greeting).await
    }

    /// Takes on what the server says of itself and of this desk's token, which is not revoked.
    pub(super) async fn adopt(&self, url: &str, hello: &Hello) -> Result<Link> {
        let (known, link) = (self.check_same_server(hello).await?, Link::new(url, hello));
        if known.as_ref() == Some(&link) && !self.db.read().await?.has_meta(REVOKED).await? {
            return Ok(link);
        }
        let mut tx = self.db.write().await?;
        // Masked and whole records must not mix, so a change to or from a viewer's token pulls everything again.
        if known.as_ref().is_some_and(|known| known.is_masked() != link.is_masked()) {
            start_over(&mut tx).await?;
        }
        if known.is_some_and(|known| known.public_key != link.public_key) {
            tx.set_signed_head(None).await?;
        }
        tx.remove_meta(REVOKED).await?;
        tx.set_meta(LINK, &link).await?;
        tx.commit().await?;
        Ok(link)
    }

    /// An empty server may be a replacement for a lost one: the desk then offers everything for re-applying.
    async fn check_same_server(&self, hello: &Hello) -> Result<Option<Link>> {
        let mut tx = self.db.read().await?;
        let (known, mirrored) = (Link::load(&mut tx).await?, tx.head(Journal::Commits).await?.seq);
        match known {
            Some(known) if known.server_id != hello.server_id && !hello.is_empty && mirrored > 0 => {
                let message = format!(
                    "This workspace mirrors another server, last reached at {}. Use a new workspace for this one.",
                    known.url
                );
                Err(Error::not_allowed(message).at("url"))
            }
            known => Ok(known),
        }
    }
}
