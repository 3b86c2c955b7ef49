//! The pieces that views are made of. Users' text goes into the page only as text nodes and attributes.

mod absent;
mod agreements;
mod command;
mod controls;
mod edges;
mod frame_budget;
mod layout;
mod list;
mod mentions;
mod origin;
mod raw;
mod reactive;
mod scroller;
mod source_text;
mod stack;
mod text;
mod tree;

pub use absent::*;
pub use agreements::*;
pub use command::*;
pub use controls::*;
pub use edges::*;
pub use frame_budget::*;
pub use layout::*;
pub use list::*;
pub use mentions::*;
pub use origin::*;
pub use raw::*;
pub use reactive::*;
pub use scroller::enter_list;
pub use source_text::*;
pub use stack::*;
pub use text::*;
pub use tree::*;
