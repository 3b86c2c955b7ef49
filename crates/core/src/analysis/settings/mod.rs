//! Flags, defines, includes and libraries: which targets have them, and where they come from.

pub mod attribution;
pub mod effects;
pub mod explainer;
pub mod flags;
pub mod origins;
pub mod overview;
pub mod provenance;
mod rules;
mod traced;
pub mod unrecorded;
