//! The Leptos application: one module per view, shared widgets, routes and browser I/O.
//! Knows nothing of JSON or zip.

mod app;
mod browser;
mod frame;
mod indexed;
mod keeping;
mod opening;
mod page;
mod preparation;
mod rehearsal;
mod route;
mod views;
mod widgets;

#[cfg(test)]
#[path = "../../tests/browser/mod.rs"]
mod tests;

/// Mounts the viewer on the page. Only the crate's own binary calls this.
pub fn start() {
    browser::report_panics();
    mount();
}

fn mount() {
    leptos::mount::mount_to_body(|| {
        app::App::install();
        keeping::start();
        frame::frame()
    });
}
