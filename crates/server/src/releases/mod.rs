//! Adding and editing releases, from an upload or from Gitea.

mod add;
mod gitea;

pub(crate) use add::{edited, spooling};
pub(crate) use gitea::{GiteaAccess, SETUP};
