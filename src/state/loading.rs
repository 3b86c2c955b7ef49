//! Runs one load at a time, with a progress bar, and shows why it fails.

use cmake_reply_core::{Pacer, Problem, Progress};
use leptos::prelude::*;

use super::app::App;
use crate::browser::{self, BrowserPacer};

/// Stops the running load, and goes back to what was open before it.
pub fn cancel(app: App) {
    app.loading.stop();
    if app.partial.read_untracked().is_some() {
        app.partial.set(None);
    }
    app.progress.set(None);
}

/// Runs `load` with a progress bar in place of any other, and shows why it fails.
pub fn run(app: App, load: impl AsyncFnOnce(&dyn Pacer) -> Result<(), Problem> + 'static) {
    cancel(app);
    app.alert.set(None);
    app.progress.set(Some(Progress { activity: "Opening", done: 0, total: 0 }));
    app.loading.start(async move {
        let pacer = BrowserPacer::new(move |progress| app.progress.set(Some(progress)));
        app.alert.set(load(&pacer).await.err());
        cancel(app);
    });
}

/// As `run`, for a load that the user chose. Once it succeeds, `?url=` no longer says what is open.
pub fn run_for_user(app: App, load: impl AsyncFnOnce(&dyn Pacer) -> Result<(), Problem> + 'static) {
    run(app, async move |pacer| load(pacer).await.map(|()| _ = browser::forget_address_query()));
}
