//! Lets long work report its progress, and what went wrong with its input.

pub mod pacer;
pub mod problem;
