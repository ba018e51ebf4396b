//! Orders, and what they make of a license.
//!
//! Shops send events late, twice and out of order. So each is kept as a record, and `paid_for` works out from all of a
//! license's orders what it has paid for. The license's record holds the result, which is all that a check reads.

mod adjustment;
mod by_hand;
mod decide;
mod effect;
mod format1;
mod paid;
mod plan;
mod provider;
mod record;
mod settlement;
mod staff_edit;
mod view;

pub use adjustment::Adjustment;
pub use by_hand::HandOrder;
pub(crate) use decide::{admit_new, admit_removal, book};
pub use effect::OrderEffect;
pub use format1::Format1Order;
pub use plan::ShopOrder;
pub use provider::{Assignment, EventKind, Item, LastEvent, ProviderEvent, StripeSetup, UnmatchedSale};
pub use record::{Opening, Order, OrderEvent, OrderSuspension, STRIPE, TierTerms, order_key};
pub(crate) use settlement::Settlement;
pub(crate) use staff_edit::note_edit;
pub use view::{OrderState, OrderView};
