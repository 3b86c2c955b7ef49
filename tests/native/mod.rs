//! Tests of the layers below the UI. They are compiled into the crate, which has no public API to test through.

mod backtraces;
mod checks;
mod commands;
mod companions;
mod compare;
mod containers;
mod corpus;
mod damage;
mod declared;
mod differential;
mod getting_a_reply;
mod graph;
mod install;
mod limits;
mod linking;
mod log;
mod mutation;
mod origins;
mod pack_script;
mod presets;
mod project;
mod reader;
mod scanner;
mod schema;
mod snapshots;
pub mod support;
