//! Made-up customers to look around in. They are issued by the same commands as real ones.

mod fill;
mod story;
