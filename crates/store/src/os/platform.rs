//! Which operating system this is. What differs between them takes it as an argument, so that each is tested on all.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    /// The BSDs too.
    Linux,
    MacOs,
    Windows,
}

impl Platform {
    pub const CURRENT: Self = if cfg!(windows) {
        Self::Windows
    } else if cfg!(target_os = "macos") {
        Self::MacOs
    } else {
        Self::Linux
    };
}
