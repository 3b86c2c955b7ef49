//! Makes a comparison in slices, so that a large one does not freeze the page.

use std::sync::Arc;

use cmake_reply_core::compare::{AFTER, BEFORE, Comparison};
use leptos::prelude::*;

use crate::browser::{BrowserPacer, LatestTask, Timing};
use crate::state::app::use_app;
use crate::state::page::Page;
use crate::widgets::{ByAddress, EmptyState, Keyed, ProgressBar};

/// Its children, once the pages are compared. Leaving it stops the work.
#[component]
pub fn WhenCompared<V: IntoView + 'static>(
    pages: [Arc<Page>; 2],
    children: impl Fn(Arc<Comparison>) -> V + Send + 'static,
) -> impl IntoView {
    if let Some(known) = pages[BEFORE].known_comparison(&pages[AFTER]) {
        return children(known).into_any();
    }
    let (result, task, progress) = (RwSignal::new(None), LatestTask::default(), use_app().comparing);
    task.start(async move {
        let _timing = Timing::start("compare");
        let pacer = BrowserPacer::new(move |now| progress.set(Some(now)));
        result.set(Some(ByAddress(pages[BEFORE].compare(&pages[AFTER], &pacer).await)));
        progress.set(None);
    });
    on_cleanup(move || {
        task.stop();
        progress.set(None);
    });
    let waiting = move || {
        view! {
            <div aria-busy="true">
                <EmptyState reason="Comparing…">
                    <ProgressBar label="Comparing" progress />
                </EmptyState>
            </div>
        }
    };
    view! {
        <Keyed
            key=move || result.get()
            children=move |result| {
                result.map_or_else(|| waiting().into_any(), |ByAddress(result)| children(result).into_any())
            }
        />
    }
    .into_any()
}
