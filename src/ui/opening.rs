//! The one routine in which the picker, a drop, a URL and the sample all end.

use std::rc::Rc;
use std::sync::Arc;

use futures_util::future::{AbortHandle, Abortable};
use leptos::prelude::*;
use send_wrapper::SendWrapper;

use super::app::{Opened, app};
use super::browser::{self, BrowserPacer};
use crate::archive::InputFile;
use crate::load::{Input, read_build};
use crate::pace::{Pacer, Progress};
use crate::problem::Problem;

pub fn open_files(files: impl Future<Output = Result<Vec<InputFile>, Problem>> + 'static) {
    run(async |pacer| {
        open(files.await?, pacer).await?;
        browser::forget_address_query();
        Ok(())
    });
}

pub fn open_sample() {
    run(async |pacer| open(vec![browser::download("sample.zip", pacer).await?], pacer).await);
}

pub fn open_from_address() {
    if let Some(url) = browser::address_query("url") {
        run(async move |pacer| open(vec![browser::download(&url, pacer).await?], pacer).await);
    }
}

/// Shows another build tree of the input that is open.
pub fn open_other_reply(input: Rc<Input>, reply: usize) {
    run(async move |pacer| show(input, reply, pacer).await);
}

/// Stops the running load, and goes back to what was open before it.
pub fn cancel() {
    let app = app();
    if let Some(load) = app.running_load.write_value().take() {
        load.abort();
    }
    if app.partial.read_untracked().is_some() {
        app.partial.set(None);
    }
    app.progress.set(None);
}

fn run(load: impl AsyncFnOnce(&dyn Pacer) -> Result<(), Problem> + 'static) {
    let app = app();
    cancel();
    let (handle, registration) = AbortHandle::new_pair();
    app.running_load.set_value(Some(handle));
    app.alert.set(None);
    app.progress.set(Some(Progress { activity: "Opening", done: 0, total: 0 }));
    wasm_bindgen_futures::spawn_local(async move {
        let pacer = BrowserPacer::new(move |progress| app.progress.set(Some(progress)));
        if let Ok(result) = Abortable::new(load(&pacer), registration).await {
            app.alert.set(result.err());
            cancel();
        }
    });
}

async fn open(files: Vec<InputFile>, pacer: &dyn Pacer) -> Result<(), Problem> {
    show(Rc::new(Input::unpack(files, pacer).await?), 0, pacer).await
}

async fn show(input: Rc<Input>, reply: usize, pacer: &dyn Pacer) -> Result<(), Problem> {
    let opened = |build| Some(Opened { build: Arc::new(build), input: SendWrapper::new(input.clone()), reply });
    let build = read_build(&input, reply, pacer, &|partial| app().partial.set(opened(partial))).await?;
    app().opened.set(opened(build));
    Ok(())
}
