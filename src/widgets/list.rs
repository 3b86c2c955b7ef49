//! Lists that put only the rows in and near sight into the page.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use leptos::prelude::*;
use web_sys::MouseEvent;

use super::scroller::{MAX_ROWS_AT_ONCE, ROW_HEIGHT, Scroller, row_of};
use super::{ROWS_PER_TURN, block, empty, in_turn, use_turn};

/// Up to this many rows are shown whole, so that they wrap and the browser's Find sees them.
const MAX_PLAIN_ROWS: usize = 80;

/// A snapshot of a list's content.
#[derive(Clone)]
pub struct Rows {
    count: usize,
    render: Arc<dyn Fn(usize) -> AnyView + Send + Sync>,
    version: usize,
}

impl Rows {
    pub fn new(count: usize, render: impl Fn(usize) -> AnyView + Send + Sync + 'static) -> Self {
        static VERSIONS: AtomicUsize = AtomicUsize::new(0);
        Self { count, render: Arc::new(render), version: VERSIONS.fetch_add(1, Ordering::Relaxed) }
    }

    pub fn of<T: Send + Sync + 'static>(
        items: Arc<Vec<T>>,
        render: impl Fn(&T) -> AnyView + Send + Sync + 'static,
    ) -> Self {
        Self::new(items.len(), move |position| render(&items[position]))
    }
}

impl PartialEq for Rows {
    fn eq(&self, other: &Self) -> bool {
        self.version == other.version
    }
}

/// A list within a sheet, which gets a scroll box of its own when it is long.
pub fn rows<T: Send + Sync + 'static>(
    items: Vec<T>,
    render: impl Fn(&T) -> AnyView + Send + Sync + 'static,
) -> AnyView {
    sheet_rows(Rows::of(Arc::new(items), render))
}

/// A list that fills its pane. `selected` is marked, and brought into sight when it changes.
pub fn virtual_list(
    label: &'static str,
    rows: impl Fn() -> Rows + Send + Sync + 'static,
    selected: impl Fn() -> Option<usize> + Send + Sync + 'static,
) -> AnyView {
    let rows = Memo::new(move |_| rows());
    let is_frame_full = rows.read_untracked().count > MAX_ROWS_AT_ONCE && use_turn(ROWS_PER_TURN);
    list(label, rows, Memo::new(move |_| selected()), is_frame_full)
}

fn sheet_rows(rows: Rows) -> AnyView {
    if rows.count <= MAX_PLAIN_ROWS {
        let chunk = |start: usize| {
            let (range, render) = (start..rows.count.min(start + ROWS_PER_TURN / 2), rows.render.clone());
            in_turn(range.len(), range.len() * ROW_HEIGHT, move || {
                range.clone().map(&*render).collect_view().into_any()
            })
        };
        block("rows", (0..rows.count).step_by(ROWS_PER_TURN / 2).map(chunk).collect_view())
    } else {
        let boxed = move || {
            let rows = rows.clone();
            list("Entries", Memo::new(move |_| rows.clone()), Memo::new(|_| None), false)
        };
        block("long-rows", in_turn(ROWS_PER_TURN, 0, boxed))
    }
}

fn list(label: &'static str, rows: Memo<Rows>, selected: Memo<Option<usize>>, is_frame_full: bool) -> AnyView {
    let first_count = rows.read_untracked().count;
    let scroller = Scroller::new(first_count, move || rows.read().version, selected, is_frame_full);
    let count = Memo::new(move |_| rows.read().count);
    let in_sight = move || {
        let rows = rows.get();
        scroller.hold_focus();
        scroller.rows_wanted(rows.count, rows.version).map(move |position| (position, rows.clone()))
    };
    let row = move |(position, rows): (usize, Rows)| {
        view! {
            <div
                class="row"
                role="listitem"
                data-row=position
                aria-posinset=position + 1
                aria-setsize=rows.count
                aria-current=move || (selected.get() == Some(position)).then_some("true")
                style:top=format!("{}px", position * ROW_HEIGHT)
            >
                {(rows.render)(position)}
            </div>
        }
    };
    // Opening a folder makes all rows anew, and the keyboard should stay where it was.
    let keep_focus = move |event: MouseEvent| {
        if let Some((_, position)) =
            row_of(&event).filter(|(row, _)| row.query_selector(".folder").is_ok_and(|folder| folder.is_some()))
        {
            scroller.focus(position);
        }
    };
    view! {
        <div
            class="list"
            tabindex="0"
            role="group"
            aria-label=label
            node_ref=scroller.element
            on:scroll=move |_| scroller.note_position()
            on:keydown=move |event| scroller.on_key(&event, count.get_untracked())
            on:click:capture=keep_focus
        >
            <div role="list" aria-busy=move || scroller.is_waiting.get().then_some("true") style:height=move || format!("{}px", count.get() * ROW_HEIGHT)>
                <For each=in_sight key=|(position, rows)| (*position, rows.version) children=row />
            </div>
            {move || (count.get() == 0).then(|| empty("Nothing matches", "Change or clear the filters."))}
        </div>
    }
    .into_any()
}
