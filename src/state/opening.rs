//! The one routine in which the picker, a drop, a URL and the sample all end.

use std::rc::Rc;
use std::sync::Arc;

use cmake_reply_core::archive::InputFile;
use cmake_reply_core::kinds;
use cmake_reply_core::load::{self, Input, Outcome};
use cmake_reply_core::model::Build;
use cmake_reply_core::{Evidence, Pacer, Problem, Progress};
use leptos::prelude::*;

use super::app::{Opened, app};
use super::persistence;
use super::route::Route;
use crate::browser::{self, BrowserPacer};

pub fn open_files(files: impl Future<Output = Result<Vec<InputFile>, Problem>> + 'static) {
    run_for_user(async |pacer| open(files.await?, pacer).await);
}

pub fn open_sample() {
    run_for_user(async |pacer| open(vec![browser::download("sample.zip", pacer).await?], pacer).await);
}

/// Says whether the address names anything to open.
pub fn open_from_address() -> bool {
    let Some(url) = browser::address_query("url") else { return false };
    run(async move |pacer| {
        let download = browser::download(&url, pacer).await;
        // Links to CI artifacts expire, and a reload should not lose the reply for that.
        if download.is_err() {
            persistence::reopen_own(pacer).await;
        }
        open(vec![download?], pacer).await?;
        let Some(other) = browser::address_query("compare") else { return Ok(()) };
        let input = Input::unpack(vec![browser::download(&other, pacer).await?], pacer).await?;
        show_other(Rc::new(input), 0, pacer).await?;
        if untrack(Route::current).path.is_empty() {
            show_comparison();
        }
        Ok(())
    });
    true
}

pub fn compare_with(files: Vec<InputFile>) {
    run_for_user(async |pacer| {
        show_other(Rc::new(Input::unpack(files, pacer).await?), 0, pacer).await?;
        show_comparison();
        Ok(())
    });
}

pub fn close_other() {
    app().other.set(None);
    browser::forget_address_query();
    persistence::keep();
}

/// Shows another build tree of the input that is open.
pub fn open_other_reply(input: Rc<Input>, reply: usize) {
    run_for_user(async move |pacer| show(input, reply, pacer).await);
}

/// Stops the running load, and goes back to what was open before it.
pub fn cancel() {
    let app = app();
    app.loading.stop();
    if app.partial.read_untracked().is_some() {
        app.partial.set(None);
    }
    app.progress.set(None);
}

/// Runs `load` with a progress bar in place of any other, and shows why it fails.
pub fn run(load: impl AsyncFnOnce(&dyn Pacer) -> Result<(), Problem> + 'static) {
    let app = app();
    cancel();
    app.alert.set(None);
    app.progress.set(Some(Progress { activity: "Opening", done: 0, total: 0 }));
    app.loading.start(async move {
        let pacer = BrowserPacer::new(move |progress| app.progress.set(Some(progress)));
        app.alert.set(load(&pacer).await.err());
        cancel();
    });
}

/// As `run`, for a load that the user chose. Once it succeeds, `?url=` no longer says what is open.
pub fn run_for_user(load: impl AsyncFnOnce(&dyn Pacer) -> Result<(), Problem> + 'static) {
    run(async |pacer| load(pacer).await.map(|()| _ = browser::forget_address_query()));
}

async fn open(files: Vec<InputFile>, pacer: &dyn Pacer) -> Result<(), Problem> {
    let input = Rc::new(Input::unpack(files, pacer).await?);
    let Some([first, second]) = input.pair() else { return show(input, 0, pacer).await };
    show(input.clone(), first, pacer).await?;
    show_other(input, second, pacer).await.map(|()| show_comparison())
}

async fn show_other(input: Rc<Input>, reply: usize, pacer: &dyn Pacer) -> Result<(), Problem> {
    let build = load::read_build(&input, reply, pacer, &|_| ()).await?;
    let evidence = Arc::new(load::find_evidence(&input, Some(reply), &build, pacer).await);
    app().other.set(Some(Opened::new(input, reply, build, evidence)));
    persistence::keep();
    Ok(())
}

fn show_comparison() {
    Route::to(&["compare"]).go();
}

async fn show(input: Rc<Input>, reply: usize, pacer: &dyn Pacer) -> Result<(), Problem> {
    let app = app();
    let is_on_other_side = untrack(Route::current).get("side") == "other" && app.other.read_untracked().is_some();
    let in_view = if is_on_other_side { app.other } else { app.opened };
    let before = in_view.get_untracked();
    let opened = |build, evidence| Some(Opened::new(input.clone(), reply, build, Arc::new(evidence)));
    let open_build = before.as_ref().map(|before| &*before.build).filter(|build| build.has_reply());
    let on_partial = |partial| app.partial.set(opened(partial, Evidence::default()));
    let go_to = |section: Option<&str>| {
        let now = untrack(Route::current);
        if let Some(section) = section.filter(|&section| now.path.first().is_none_or(|now| now != section)) {
            Route::to(&[section]).with("side", now.get("side")).go();
        }
    };
    let problem = match load::read(&input, reply, open_build, pacer, &on_partial).await? {
        Outcome::Reply(build, evidence) => {
            go_to((!build.has_reply()).then_some("log"));
            app.other.set(None);
            // What was opened alone is waiting for its reply, unless it is a failed run of its own.
            let waiting = before.filter(|before| !before.build.has_reply() && !before.evidence.has(&kinds::ERRORS));
            app.opened.set(opened(*build, waiting.map(|before| before.evidence).unwrap_or_default().merged(evidence)));
            None
        }
        Outcome::Evidence(evidence, problem) => {
            go_to(evidence.view());
            in_view.set(match before {
                Some(before) => {
                    app.confirm("Added to what is open");
                    let merged = before.evidence.merged(evidence);
                    Some(before.with_evidence(merged))
                }
                None => opened(Build::without_reply(), evidence),
            });
            problem
        }
    };
    persistence::keep();
    problem.map_or(Ok(()), Err)
}
