//! Record ids, and where new ones come from.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{Code, Error, Result, text};

/// Supplies what `core` may not fetch for itself: new ids and random bytes.
pub trait Source {
    fn id(&mut self) -> Uuid;
    fn random(&mut self) -> crate::Result<[u8; 32]>;
}

macro_rules! id {
    ($name:ident, $noun:literal) => {
        #[derive(
            Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, Type, ToSchema,
        )]
        #[serde(transparent)]
        pub struct $name(pub Uuid);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        impl std::str::FromStr for $name {
            type Err = Error;

            fn from_str(input: &str) -> Result<Self, Error> {
                input.trim().parse().map(Self).map_err(|_| {
                    let message =
                        format!("{} is not the id of {}. Copy the whole id.", text::quoted(input), $noun);
                    Error::new(Code::NotFound, message)
                })
            }
        }
    };
}

id!(LicenseId, "a license");
id!(CustomerId, "a customer");
id!(CommandId, "a change");
id!(BatchId, "a bulk change");
id!(OfflineKeyId, "an offline key");
