//! Tests of the layers below the UI. They are compiled into the crate, which has no public API to test through.

mod backtraces;
mod checks;
mod companions;
mod containers;
mod corpus;
mod damage;
mod getting_a_reply;
mod graph;
mod install;
mod limits;
mod mutation;
mod origins;
mod reader;
mod schema;
pub mod support;
