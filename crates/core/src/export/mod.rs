//! Writes answers as CSV, JSON, Markdown, DOT, Mermaid and SVG. Users' text stays text in each.

pub mod built;
pub mod comparison;
pub mod compile_database;
pub mod configure;
pub mod diagram;
pub mod markdown;
pub mod table;
pub mod tables;
