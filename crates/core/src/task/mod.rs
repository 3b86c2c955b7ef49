//! How long work reports its progress, and what went wrong with its input.

pub mod pacer;
pub mod problem;
