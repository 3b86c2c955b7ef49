//! Keeps what is open for a reload, for the Recent list and in reports, and brings it back.

use std::rc::Rc;
use std::sync::Arc;

use js_sys::{Array, Date, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::Blob;

use super::app::{Opened, app};
use super::browser::storage::{self, Kept};
use super::browser::{self, BrowserPacer, report};
use super::opening;
use super::route::Route;
use crate::archive::limits;
use crate::load::snapshot::{self, Packing, Restored, Side};
use crate::pace::Pacer;
use crate::problem::Problem;

const MOST_RECENT: usize = 5;
/// Of a larger archive, which is mostly object files, only the reply is kept.
const LARGEST_ORIGINAL: u64 = 256 * limits::MIB;

/// Opens what the page is meant to start with: a report's reply, `?url=`, or what was open before.
pub fn start() {
    if report::is_report() {
        if let Some(route) = report::saved_route().filter(|_| untrack(Route::current) == Route::default()) {
            Route::parse(&route).go();
        }
        return opening::run(async |pacer| restore("This report", report::embedded_snapshot().await?, pacer).await);
    }
    spawn_local(refresh_recent());
    // A link that was opened in a new tab leads into the reply that was opened last.
    let has_view = untrack(Route::current).path.first().is_some_and(|section| section != "queries");
    let last = || browser::preference("last-kept").filter(|_| has_view);
    if !opening::open_from_address()
        && let Some(id) = storage::of_this_tab().or_else(last)
    {
        opening::run(async move |pacer| reopen(id, pacer).await.unwrap_or(Ok(())));
    }
    super::rehearsal::start();
}

pub fn open_recent(Kept { id, name, .. }: Kept) {
    opening::run(async move |pacer| {
        let outcome = reopen(id, pacer).await;
        refresh_recent().await;
        let gone = || Problem::error(&name, "The browser no longer holds it.", "Open the original files again.");
        outcome.unwrap_or_else(|| Err(gone()))
    });
}

/// Stores what is open now, in the background.
pub fn keep() {
    let sides = open_sides();
    let Some(first) = sides.first().filter(|_| !report::is_report()) else { return };
    let build = &first.build;
    let kept = Kept {
        id: [first.name(), &build.build_root, &build.index.name].join("\n"),
        project: build.project_name().unwrap_or_default().to_owned(),
        name: Vec::from_iter(sides.iter().map(Opened::name)).join(" and "),
        time: Date::now(),
    };
    remember(&kept.id);
    app().keeping.start(async move {
        // The reply is drawn first.
        browser::next_task().await;
        let snapshot = snapshot_of(&sides, Packing::Original(LARGEST_ORIGINAL), &BrowserPacer::new(|_| ())).await;
        if async { storage::put(&kept, snapshot.ok()?).await }.await.is_none() {
            // An earlier state of it must not come back as if it were this one.
            storage::delete(&kept.id).await;
        }
        for old in storage::list().await.iter().skip(MOST_RECENT) {
            storage::delete(&old.id).await;
        }
        refresh_recent().await;
    });
}

pub fn forget(id: String) {
    if storage::of_this_tab().as_ref() == Some(&id) {
        app().keeping.stop();
    }
    if browser::preference("last-kept").as_ref() == Some(&id) {
        browser::set_preference("last-kept", "");
    }
    spawn_local(async move {
        let is_gone = storage::delete(&id).await.is_some();
        refresh_recent().await;
        app().confirm(if is_gone { "Removed from this browser's storage" } else { "The browser refused to remove it" });
    });
}

/// Goes back to the landing page. What was open stays under Recent.
pub fn close() {
    opening::cancel();
    storage::set_of_this_tab(None);
    browser::forget_address_query();
    app().opened.set(None);
    app().other.set(None);
    Route::default().go();
    document().set_title("CMake Reply Viewer");
}

pub fn save_report() {
    let (sides, route) = (open_sides(), untrack(Route::current).href());
    let name = format!("{}-report.html", sides.first().and_then(|side| side.build.project_name()).unwrap_or("cmake"));
    opening::run(async move |pacer| {
        let snapshot = snapshot_of(&sides, Packing::ReplyOnly, pacer).await?;
        browser::save_blob(&name, report::report(&snapshot, &route).await?.into());
        app().confirm("Saved. The report holds the cache, so check it for secrets before you share it.");
        Ok(())
    });
}

fn open_sides() -> Vec<Opened> {
    app().opened.get_untracked().into_iter().chain(app().other.get_untracked()).collect()
}

fn remember(id: &str) {
    storage::set_of_this_tab(Some(id));
    browser::set_preference("last-kept", id);
}

async fn refresh_recent() {
    app().recent.set(storage::list().await);
}

/// `None` where it is not stored.
async fn reopen(id: String, pacer: &dyn Pacer) -> Option<Result<(), Problem>> {
    let outcome = restore(id.lines().next().unwrap_or_default(), storage::get(&id).await?, pacer).await;
    Some(outcome.map(|()| remember(&id)))
}

async fn restore(name: &str, snapshot: Blob, pacer: &dyn Pacer) -> Result<(), Problem> {
    let bytes = browser::bytes_of(&snapshot).await.map_err(|cause| {
        Problem::error(name, format!("The saved copy could not be read: {cause}."), "Open the original files again.")
    })?;
    let opened =
        |Restored { input, reply, build, companions }| Opened::new(Rc::new(input), reply, build, Arc::new(companions));
    let mut sides = snapshot::read(name, bytes, pacer).await?.into_iter().map(opened);
    app().opened.set(sides.next());
    app().other.set(sides.next());
    Ok(())
}

async fn snapshot_of(sides: &[Opened], packing: Packing, pacer: &dyn Pacer) -> Result<Blob, Problem> {
    let sides = sides.iter().map(|side| Side { input: &side.input, reply: side.reply, companions: &side.companions });
    let parts = Array::new();
    let mut append = |bytes: &[u8]| _ = parts.push(&Uint8Array::from(bytes));
    let listing = snapshot::write(&Vec::from_iter(sides), packing, pacer, &mut append).await;
    parts.unshift(&listing.into());
    Blob::new_with_u8_array_sequence(&parts).map_err(|_| limits::out_of_memory("the open reply"))
}
