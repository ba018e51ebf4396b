//! Who may do what. The server enforces this; a desk only mirrors it.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{Code, Error, Result, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Viewer,
    Support,
    Admin,
    Shop,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Permission {
    /// List and sync all licenses.
    Browse,
    SeeKeys,
    /// Issue, change tier, add-ons, renew, suspend, resume, rekey, activations, notes.
    EditLicenses,
    Cancel,
    TakeOrders,
    /// Catalog, revoking, import, settings, signing keys, tokens, releases.
    Administer,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, Type)]
pub struct Actor {
    pub name: String,
    pub role: Role,
}

impl Permission {
    pub fn roles(self) -> Vec<Role> {
        Role::ALL.into_iter().filter(|role| role.may(self)).collect()
    }
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Viewer, Self::Support, Self::Admin, Self::Shop];

    pub fn permissions(self) -> &'static [Permission] {
        use Permission::*;
        match self {
            Self::Viewer => &[Browse],
            Self::Support => &[Browse, SeeKeys, EditLicenses],
            Self::Shop => &[SeeKeys, EditLicenses, Cancel, TakeOrders],
            Self::Admin => &[Browse, SeeKeys, EditLicenses, Cancel, TakeOrders, Administer],
        }
    }

    pub fn may(self, permission: Permission) -> bool {
        self.permissions().contains(&permission)
    }

    pub fn require(self, permission: Permission) -> Result<()> {
        if self.may(permission) {
            return Ok(());
        }
        let allowed = Vec::from_iter(permission.roles().iter().map(Self::to_string));
        let message = format!(
            "The {self} role may not do this. It takes the {} role; ask an admin.",
            allowed.join(" or ")
        );
        Err(Error::new(Code::Forbidden, message))
    }
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl std::str::FromStr for Role {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|role| role.to_string().eq_ignore_ascii_case(input.trim())).ok_or_else(
            || {
                let (input, all) = (text::quoted(input), text::listed(Self::ALL));
                Error::invalid(format!("{input} is not a role. Choose from: {all}.")).at("role")
            },
        )
    }
}
