//! An open workspace. Each subject adds its methods in its own folder.

use std::{path::Path, sync::Arc};

use keydesk_core::Time;
use keydesk_store::{Database, mirror::Mirror};

use super::home::Home;
use crate::{custody::KeyStore, sync::Live};

#[derive(Clone)]
pub struct Workspace {
    pub(crate) home: Home,
    pub(crate) db: Database<Mirror>,
    pub(crate) keys: Arc<KeyStore>,
    pub(crate) live: Arc<Live>,
}

impl Workspace {
    pub fn path(&self) -> &Path {
        &self.home.path
    }

    pub async fn close(&self) {
        self.db.close().await;
    }

    pub fn now(&self) -> Time {
        self.home.clock.now()
    }
}
