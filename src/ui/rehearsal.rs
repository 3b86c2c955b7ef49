//! While the landing page waits, reads the sample over and over and throws the result away.
//!
//! Browsers compile a wasm function when it is first called, and optimise it once it has run for a
//! while. Without this, that work takes half the time of a first load.

use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;

use super::app::{Opened, app};
use super::browser::{self, BrowserPacer};
use super::page::{Page, Shown, page};
use super::{frame, preparation, views};
use crate::load::{Input, read_build};
use crate::model::TargetId;
use crate::pace::Pacer;
use crate::problem::Problem;

const ROUNDS: usize = 160;
/// These are built, one in each round, and gone again before anything is painted.
const VIEWS: [fn() -> AnyView; 7] = [
    || {
        let shown = Shown { opened: page().opened.clone(), configuration: 0, is_other: false };
        frame::navigation(Memo::new(move |_| Some(shown.clone())))
    },
    || views::for_section(""),
    || views::for_section("targets"),
    || views::target::view(TargetId::new(0)),
    || views::for_section("install"),
    || views::for_section("backtraces"),
    || views::for_section("graph"),
];

/// Any real load takes its place at once.
pub fn start() {
    if app().progress.read_untracked().is_none() {
        app().loading.start(async { _ = rehearse().await });
    }
}

async fn rehearse() -> Result<(), Problem> {
    let pacer: &dyn Pacer = &BrowserPacer::new(|_| ());
    let sample = browser::download("sample.zip", pacer).await?;
    let steps = Vec::from_iter(preparation::steps());
    for round in 0..ROUNDS {
        let input = Input::unpack(vec![sample.clone()], pacer).await?;
        let build = read_build(&input, 0, pacer, &|_| ()).await?;
        let shown =
            Shown { opened: Opened::new(Rc::new(input), 0, build, Arc::default()), configuration: 0, is_other: false };
        let owner = Owner::new();
        owner.with(|| {
            let page = Page::new(shown);
            steps[round % steps.len()].take(&page);
            provide_context(page);
            VIEWS.get(round).map(|view| lay_out_unseen(view()));
        });
        owner.pause();
        owner.cleanup();
    }
    Ok(())
}

/// Layout has first-time costs too, such as loading fonts.
fn lay_out_unseen(view: AnyView) -> Option<()> {
    let stage = document().create_element("div").ok()?;
    stage.set_class_name("view rehearsal");
    let mut built = view.build();
    built.mount(&stage, None);
    document().body()?.append_child(&stage).ok()?;
    stage.client_height();
    built.unmount();
    stage.remove();
    Some(())
}
