//! Makes a comparison in slices, so that a large one does not freeze the page.

use std::sync::Arc;

use cmake_reply_core::compare::{AFTER, BEFORE, Comparison};
use leptos::prelude::*;

use crate::browser::{BrowserPacer, LatestTask, Timing};
use crate::state::app::app;
use crate::state::page::Page;
use crate::widgets::{Same, empty, progress_bar, region};

/// `view`, once the pages are compared. Leaving it stops the work.
pub fn when_compared(pages: [Arc<Page>; 2], view: impl Fn(Arc<Comparison>) -> AnyView + Send + 'static) -> AnyView {
    if let Some(known) = pages[BEFORE].known_comparison(&pages[AFTER]) {
        return view(known);
    }
    let (result, task, progress) = (RwSignal::new(None), LatestTask::default(), app().comparing);
    task.start(async move {
        let _timing = Timing::start("compare");
        let pacer = BrowserPacer::new(move |now| progress.set(Some(now)));
        result.set(Some(Same(pages[BEFORE].compare(&pages[AFTER], &pacer).await)));
        progress.set(None);
    });
    on_cleanup(move || {
        task.stop();
        progress.set(None);
    });
    let waiting =
        move || view! { <div aria-busy="true">{empty("Comparing…", progress_bar("Comparing", progress))}</div> };
    region(move || result.get(), move |result| result.map_or_else(|| waiting().into_any(), |Same(result)| view(result)))
}
