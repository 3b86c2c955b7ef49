//! Holds presets and declared targets against the build.

pub mod declared_targets;
pub mod preset_ranking;
