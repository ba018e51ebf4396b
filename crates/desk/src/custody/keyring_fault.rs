//! Why the OS keyring failed, and what its user can do on each system.

use keydesk_core::{Code, Error};
use keydesk_store::Platform;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum KeyringFault {
    /// Or its prompt was left unanswered.
    Locked,
    /// The user would not let this program use the entry.
    Denied,
    /// The service runs, and has nowhere to keep a new secret.
    NoDefault,
    Unavailable,
}

impl KeyringFault {
    /// `name` is one of the Secret Service's errors, or of the bus's own.
    pub fn of_dbus_error(name: &str) -> Self {
        match name {
            "org.freedesktop.Secret.Error.IsLocked" => Self::Locked,
            // The default alias names a collection that is not there.
            "org.freedesktop.Secret.Error.NoSuchObject" => Self::NoDefault,
            _ => Self::Unavailable,
        }
    }

    /// `status` is an `OSStatus` of macOS's Security framework.
    pub fn of_keychain_status(status: i32) -> Self {
        const USER_CANCELED: i32 = -128;
        const AUTH_FAILED: i32 = -25293;
        const NO_SUCH_KEYCHAIN: i32 = -25294;
        // A write first reads the entry, and adds a second one where that read was denied.
        const DUPLICATE_ITEM: i32 = -25299;
        const NO_DEFAULT_KEYCHAIN: i32 = -25307;
        const INTERACTION_NOT_ALLOWED: i32 = -25308;
        match status {
            USER_CANCELED | AUTH_FAILED | DUPLICATE_ITEM => Self::Denied,
            INTERACTION_NOT_ALLOWED => Self::Locked,
            NO_SUCH_KEYCHAIN | NO_DEFAULT_KEYCHAIN => Self::NoDefault,
            _ => Self::Unavailable,
        }
    }

    pub fn error(self, platform: Platform) -> Error {
        let locked = |advice: &str| Error::new(Code::KeyringLocked, advice);
        let unavailable = |advice: &str| {
            let message = format!("{advice} A new workspace can use a passphrase file instead.");
            Error::new(Code::KeyringUnavailable, message)
        };
        match (platform, self) {
            (Platform::Linux, Self::Locked | Self::Denied) => {
                locked("The OS keyring is locked. Unlock it, as you do when you log in, and try again.")
            }
            (Platform::Linux, Self::NoDefault) => unavailable(
                "The OS keyring has no default collection to keep a secret in. Make one and set it as the default, \
                 in Passwords and Keys (Seahorse) or KWalletManager, and try again.",
            ),
            (Platform::Linux, Self::Unavailable) => unavailable(
                "No OS keyring answers. Start one, such as GNOME Keyring or KWallet, and try again.",
            ),
            (Platform::MacOs, Self::Locked) => locked(
                "The Keychain is locked, or its prompt was not answered. Try again and answer it; over SSH, run \
                 `security unlock-keychain` first.",
            ),
            (Platform::MacOs, Self::Denied) => {
                locked("Keydesk was denied the use of the Keychain. Try again, and choose Always Allow.")
            }
            (Platform::MacOs, Self::NoDefault | Self::Unavailable) => unavailable(
                "The Keychain cannot be used. In Keychain Access, check that the login keychain is there and is the \
                 default, and try again.",
            ),
            (Platform::Windows, Self::Locked | Self::Denied | Self::NoDefault | Self::Unavailable) => {
                unavailable(
                    "Windows Credential Manager does not answer. Sign in at the desktop, since a service or a remote \
                 shell may have none, and try again.",
                )
            }
        }
    }
}
