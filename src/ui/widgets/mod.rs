//! The pieces that views are made of. Users' text goes into the page only as text nodes and attributes.

mod absent;
mod controls;
mod edges;
mod layout;
mod list;
mod raw;
mod reactive;
mod stack;
mod text;
mod tree;

pub use absent::*;
pub use controls::*;
pub use edges::*;
pub use layout::*;
pub use list::*;
pub use raw::*;
pub use reactive::*;
pub use stack::*;
pub use text::*;
pub use tree::*;
