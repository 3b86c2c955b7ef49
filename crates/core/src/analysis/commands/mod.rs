//! Puts together commands for users to run: compiles, and queries for a reply.

pub mod compile_commands;
pub mod inventory;
pub mod query_builder;
