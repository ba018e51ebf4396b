//! What can be asked of the desktop host without a window.

mod bindings;
mod opening;
mod platforms;
