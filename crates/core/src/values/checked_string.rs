/// Declares a string that has passed its type's `FromStr`.
macro_rules! checked_string {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(
            Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize, specta::Type,
            utoipa::ToSchema,
        )]
        #[serde(transparent)]
        pub struct $name(String);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }

            /// Refuses a deserialized value that parsing would not have produced.
            pub fn validate(&self) -> $crate::Result<()> {
                let parsed: Self = self.0.parse()?;
                if parsed == *self {
                    Ok(())
                } else {
                    Err($crate::Error::invalid(format!("Write {} as \"{parsed}\".", $crate::text::quoted(&self.0))))
                }
            }
        }

        impl std::borrow::Borrow<str> for $name {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

pub(super) use checked_string;
