//! Provides the text filter and the tree that every list is made with.

pub mod filter;
pub mod tree;
