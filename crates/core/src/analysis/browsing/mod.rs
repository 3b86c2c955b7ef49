//! Filters, sorts and groups what a reply lists: targets, sources, the cache, CMake files and toolchains.

pub mod objects;
pub mod sources;
pub mod targets;
