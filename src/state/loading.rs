//! Runs one load at a time, shows its progress, and reports its failure.

use cmake_reply_core::{Pacer, Problem, Progress, Severity, load};
use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;

use super::app::App;
use crate::browser::{self, BrowserPacer};

/// A faster load shows no progress bar: the bar would only flash, and drawing it slows the load down.
const SLOW_LOAD_MILLISECONDS: u32 = 500;

/// Stops the running load, and goes back to what was open before it.
pub fn cancel(app: App) {
    app.loading.stop();
    app.forget_partial();
    app.progress.set(None);
    app.slow_load_timer.stop();
    if app.is_load_slow.get_untracked() {
        app.is_load_slow.set(false);
    }
}

/// Cancels any current load, then runs `load` with a progress bar and reports its failure.
pub fn run(app: App, load: impl AsyncFnOnce(&dyn Pacer) -> Result<(), Problem> + 'static) {
    cancel(app);
    app.alert.set(None);
    // This load may replace the reply in which the secrets were found.
    app.secrets_to_review.set(None);
    app.progress.set(Some(Progress { activity: "Opening", done: 0, total: 0 }));
    app.slow_load_timer.start(async move {
        TimeoutFuture::new(SLOW_LOAD_MILLISECONDS).await;
        // If the load is more than half done, wait longer, since the bar would still only flash.
        if app.progress.get_untracked().is_some_and(|now| now.total > 0 && now.done > now.total / 2) {
            TimeoutFuture::new(SLOW_LOAD_MILLISECONDS).await;
        }
        app.is_load_slow.set(true);
    });
    app.loading.start(async move {
        let pacer = BrowserPacer::new(move |progress| app.progress.set(Some(progress)));
        let problem = match load(&pacer).await {
            Ok(()) => read_traces(app, &pacer).await,
            Err(problem) => Some(problem),
        };
        app.alert.set(problem);
        cancel(app);
    });
}

/// Like `run`, for a load that the user started. On success it removes `?url=`, which no longer describes what is open.
pub fn run_for_user(app: App, load: impl AsyncFnOnce(&dyn Pacer) -> Result<(), Problem> + 'static) {
    run(app, async move |pacer| load(pacer).await.map(|()| _ = browser::forget_address_query()));
}

/// Reads the traces, and returns the first problem with them. This comes last so that the reply can already be browsed.
async fn read_traces(app: App, pacer: &dyn Pacer) -> Option<Problem> {
    let mut problem = None;
    for side in [app.opened, app.other] {
        let Some(opened) = side.get_untracked().filter(|opened| opened.evidence.has_unread_trace()) else { continue };
        let evidence = load::read_trace(&opened.evidence, &opened.build, pacer).await;
        problem = problem.or(evidence.trace_problem().filter(|problem| problem.severity != Severity::Note).cloned());
        if side.read_untracked().as_ref() == Some(&opened) {
            side.set(Some(opened.with_evidence(evidence)));
        }
    }
    problem
}
