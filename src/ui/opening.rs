//! The one routine in which the picker, a drop, a URL and the sample all end.

use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;

use super::app::{Opened, app};
use super::browser::{self, BrowserPacer};
use super::keeping;
use super::route::Route;
use crate::archive::InputFile;
use crate::load::{self, Companions, Input, Outcome};
use crate::model::Build;
use crate::pace::{Pacer, Progress};
use crate::problem::Problem;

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
            keeping::reopen_own(pacer).await;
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
    keeping::keep();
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
    let companions = Arc::new(Companions::find(&input, Some(reply), &build, pacer).await);
    app().other.set(Some(Opened::new(input, reply, build, companions)));
    keeping::keep();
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
    let opened = |build, companions| Some(Opened::new(input.clone(), reply, build, Arc::new(companions)));
    let open_build = before.as_ref().map(|before| &*before.build).filter(|build| build.has_reply());
    let on_partial = |partial| app.partial.set(opened(partial, Companions::default()));
    let go_to = |section: Option<&str>| {
        let now = untrack(Route::current);
        if let Some(section) = section.filter(|&section| now.path.first().is_none_or(|now| now != section)) {
            Route::to(&[section]).with("side", now.get("side")).go();
        }
    };
    let problem = match load::read(&input, reply, open_build, pacer, &on_partial).await? {
        Outcome::Reply(build, companions) => {
            go_to((!build.has_reply()).then_some("log"));
            app.other.set(None);
            // What was opened alone is waiting for its reply, unless it is a failed run of its own.
            let waiting = before.filter(|before| !before.build.has_reply() && before.companions.errors.is_none());
            app.opened
                .set(opened(*build, waiting.map(|before| before.companions).unwrap_or_default().merged(companions)));
            None
        }
        Outcome::Companions(companions, problem) => {
            go_to(section_of(&companions));
            in_view.set(match before {
                Some(before) => {
                    app.confirm("Added to what is open");
                    Some(Opened { companions: Arc::new(before.companions.merged(companions)), ..before })
                }
                None => opened(Build::without_reply(), companions),
            });
            problem
        }
    };
    keeping::keep();
    problem.map_or(Ok(()), Err)
}

/// The view that shows what was added. Sources show wherever the user is.
fn section_of(added: &Companions) -> Option<&'static str> {
    let sections =
        [(!added.presets.is_empty(), "presets"), (added.declared.is_some(), "declared"), (added.log.is_some(), "log")];
    sections.into_iter().find(|&(is_added, _)| is_added && added.sources.is_empty()).map(|(_, section)| section)
}
