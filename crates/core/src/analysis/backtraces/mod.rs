//! Leads from a line of a CMake file to what it caused, and to an editor.

pub mod lines;
pub mod link_template;
