//! Saves what is open as a report: one HTML file that holds the viewer and the replies.

use cmake_reply_core::load::snapshot::Packing;

use super::app::App;
use super::loading;
use super::persistence::{open_sides, snapshot_of};
use crate::browser::{self, report};

pub fn save_report(app: App) {
    // The environment that was typed for presets can hold secrets.
    let (sides, route) = (open_sides(app), app.router.current().with("env", "").href());
    let name = format!("{}-report.html", sides.first().and_then(|side| side.build.project_name()).unwrap_or("cmake"));
    loading::run(app, async move |pacer| {
        let snapshot = snapshot_of(&sides, Packing::ReplyOnly, pacer).await?;
        browser::save_blob(&name, report::report(&snapshot, &route).await?.into());
        app.confirm("Saved. Its cache, log and presets can hold secrets: check before you share it.");
        Ok(())
    });
}
