//! The one routine in which the picker, a drop, a URL and the sample all end.

use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;

use super::app::{Opened, app};
use super::browser::{self, BrowserPacer};
use super::route::Route;
use crate::archive::InputFile;
use crate::load::{self, Companions, Input, Outcome};
use crate::model::Build;
use crate::pace::{Pacer, Progress};
use crate::problem::Problem;

pub fn open_files(files: impl Future<Output = Result<Vec<InputFile>, Problem>> + 'static) {
    run_and_keep(async |pacer| {
        open(files.await?, pacer).await?;
        browser::forget_address_query();
        Ok(())
    });
}

pub fn open_sample() {
    run_and_keep(async |pacer| open(vec![browser::download("sample.zip", pacer).await?], pacer).await);
}

/// Says whether the address names anything to open.
pub fn open_from_address() -> bool {
    let Some(url) = browser::address_query("url") else { return false };
    run_and_keep(async move |pacer| {
        open(vec![browser::download(&url, pacer).await?], pacer).await?;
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
    run_and_keep(async |pacer| {
        show_other(Rc::new(Input::unpack(files, pacer).await?), 0, pacer).await?;
        browser::forget_address_query();
        show_comparison();
        Ok(())
    });
}

pub fn close_other() {
    app().other.set(None);
    browser::forget_address_query();
    super::keeping::keep();
}

/// Shows another build tree of the input that is open.
pub fn open_other_reply(input: Rc<Input>, reply: usize) {
    run_and_keep(async move |pacer| show(input, reply, pacer).await);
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

fn run_and_keep(load: impl AsyncFnOnce(&dyn Pacer) -> Result<(), Problem> + 'static) {
    let sides = || (app().opened.get_untracked(), app().other.get_untracked());
    run(async move |pacer| {
        let before = sides();
        let outcome = load(pacer).await;
        if sides() != before {
            super::keeping::keep();
        }
        outcome
    });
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
    Ok(())
}

fn show_comparison() {
    Route::to(&["compare"]).go();
}

async fn show(input: Rc<Input>, reply: usize, pacer: &dyn Pacer) -> Result<(), Problem> {
    let (app, before) = (app(), app().opened.get_untracked());
    let opened = |build, companions| Some(Opened::new(input.clone(), reply, build, Arc::new(companions)));
    let open_build = before.as_ref().map(|before| &*before.build).filter(|build| build.has_reply());
    let on_partial = |partial| app.partial.set(opened(partial, Companions::default()));
    match load::read(&input, reply, open_build, pacer, &on_partial).await? {
        Outcome::Reply(build, companions) => {
            app.other.set(None);
            // What was opened alone is waiting for its reply.
            let waiting = before.filter(|before| !before.build.has_reply()).map(|before| before.companions);
            app.opened.set(opened(*build, waiting.unwrap_or_default().merged(companions)));
            Ok(())
        }
        Outcome::Companions(companions, problem) => {
            if let Some(section) = section_of(&companions)
                .filter(|&section| untrack(Route::current).path.first().is_none_or(|now| now != section))
            {
                Route::to(&[section]).go();
            }
            app.opened.set(match before {
                Some(before) => {
                    app.confirm("Added to what is open");
                    Some(Opened { companions: Arc::new(before.companions.merged(companions)), ..before })
                }
                None => opened(Build::without_reply(), companions),
            });
            problem.map_or(Ok(()), Err)
        }
    }
}

/// The view that shows what was added. Sources show wherever the user is.
fn section_of(added: &Companions) -> Option<&'static str> {
    let sections =
        [(!added.presets.is_empty(), "presets"), (added.declared.is_some(), "declared"), (added.log.is_some(), "log")];
    sections.into_iter().find(|&(is_added, _)| is_added && added.sources.is_empty()).map(|(_, section)| section)
}
