//! A viewer for CMake's File API replies that runs in the browser. See docs/architecture.md.

// Only `ui` uses the layers below it, and the wasm build reports what is really dead.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, unused_imports))]

mod analysis;
mod archive;
mod command_line;
mod configure_log;
mod declared;
mod load;
mod model;
mod pace;
mod paths;
mod presets;
mod problem;
mod reply;
mod sorting;
mod text;
mod typed_json;
#[cfg(target_arch = "wasm32")]
mod ui;
mod words;

#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub use ui::start;

#[cfg(all(test, not(target_arch = "wasm32")))]
#[path = "../tests/native/mod.rs"]
mod tests;
