//! Mirrors the File API's JSON, and finds replies among files. It knows nothing of the model.
//!
//! Every member is optional, so that old, new and damaged replies all parse. A comment on a member
//! names the object version that brought it.

#[macro_use]
mod wire;

pub mod codemodel;
pub mod directory;
pub mod index;
pub mod locate;
pub mod objects;
mod scanner;
pub mod target;
#[cfg(test)]
mod tests;

pub use wire::{Failure, Parsed, Position, Repeatable, Text, UnknownMember, Wire, parse};
