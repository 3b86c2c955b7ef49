//! Flags, defines, includes and libraries: which targets have them, and where they come from.

pub mod attribution;
pub mod effects;
pub mod flags;
pub mod origins;
pub mod unrecorded;
