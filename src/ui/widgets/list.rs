//! Lists that put only the rows in sight into the page.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, KeyboardEvent, MouseEvent};

use super::{ROWS_PER_TURN, block, empty, in_turn};
use crate::ui::browser;
use crate::ui::route::param;

/// Also `--row` in the style sheet.
const ROW_HEIGHT: usize = 26;
/// Also the height of `.long-rows`.
const BOX_HEIGHT: usize = 420;
const SPARE_ROWS: usize = 2;
/// Up to this many rows are shown whole, so that they wrap and the browser's Find sees them.
const MOST_PLAIN_ROWS: usize = 80;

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
    // No list is taller than the window, so nothing needs measuring.
    let height = || window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or_default() as usize;
    list(label, Memo::new(move |_| rows()), Memo::new(move |_| selected()), height)
}

fn sheet_rows(rows: Rows) -> AnyView {
    if rows.count <= MOST_PLAIN_ROWS {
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
            list("Entries", Memo::new(move |_| rows.clone()), Memo::new(|_| None), || BOX_HEIGHT)
        };
        block("long-rows", in_turn(ROWS_PER_TURN, 0, boxed))
    }
}

fn list(label: &'static str, rows: Memo<Rows>, selected: Memo<Option<usize>>, most_height: fn() -> usize) -> AnyView {
    let scroller = Scroller { element: NodeRef::new(), top_row: RwSignal::new(0) };
    let count = Memo::new(move |_| rows.read().count);
    let query = param("q");
    Effect::watch(move || query.track(), move |_, _, _| scroller.scroll_to(0), false);
    Effect::new(move || {
        // While the keyboard or the mouse is in the list, the user decides what is in sight.
        let is_in_use =
            scroller.element().is_some_and(|list| list.matches(":hover, :focus-within").unwrap_or_default());
        if let Some(row) = selected.get().filter(|_| !is_in_use) {
            scroller.reveal(row);
        }
    });

    let in_sight = move || {
        let rows = rows.get();
        scroller.rows_in_sight(rows.count, most_height()).map(move |position| (position, rows.clone()))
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
            <div role="list" style:height=move || format!("{}px", count.get() * ROW_HEIGHT)>
                <For each=in_sight key=|(position, rows)| (*position, rows.version) children=row />
            </div>
            {move || (count.get() == 0).then(|| empty("Nothing matches", "Change or clear the filters."))}
        </div>
    }
    .into_any()
}

#[derive(Clone, Copy)]
struct Scroller {
    element: NodeRef<Div>,
    top_row: RwSignal<usize>,
}

impl Scroller {
    fn rows_in_sight(self, count: usize, height: usize) -> Range<usize> {
        let length = height / ROW_HEIGHT + 2 * SPARE_ROWS;
        let start = self.top_row.get().saturating_sub(SPARE_ROWS).min(count.saturating_sub(length));
        start..(start + length).min(count)
    }

    /// Events can arrive after the list is gone.
    fn element(self) -> Option<web_sys::HtmlDivElement> {
        self.element.try_get_untracked().flatten()
    }

    fn note_position(self) {
        if let Some(element) = self.element() {
            self.top_row.set(element.scroll_top().max(0) as usize / ROW_HEIGHT);
        }
    }

    fn scroll_to(self, top: i32) {
        if let Some(element) = self.element() {
            element.set_scroll_top(top);
            self.note_position();
        }
    }

    fn reveal(self, row: usize) {
        let Some(element) = self.element() else { return };
        let (top, height, step) = ((row * ROW_HEIGHT) as i32, element.client_height(), ROW_HEIGHT as i32);
        let nearest = element.scroll_top().max(top + step - height).min(top);
        if nearest != element.scroll_top() {
            self.scroll_to(if (nearest - element.scroll_top()).abs() > 2 * step { top - height / 3 } else { nearest });
        }
    }

    fn focus(self, row: usize) {
        self.reveal(row);
        request_animation_frame(move || {
            self.element().and_then(|list| browser::focus_within(&list, &format!("[data-row='{row}'] :is(a, button)")));
        });
    }

    fn on_key(self, event: &KeyboardEvent, count: usize) {
        let (Some(last), false) = (count.checked_sub(1), event.alt_key() || event.meta_key()) else { return };
        let current = row_of(event);
        let (at, step) = current.as_ref().map_or((self.top_row.get_untracked(), 0), |&(_, position)| (position, 1));
        let destination = match event.key().as_str() {
            "ArrowDown" => at + step,
            "ArrowUp" => at.saturating_sub(step),
            "PageDown" => at + 20,
            "PageUp" => at.saturating_sub(20),
            "Home" => 0,
            "End" => last,
            key @ ("ArrowLeft" | "ArrowRight") => {
                let selector = format!(".folder[aria-expanded='{}']", key == "ArrowLeft");
                if let Some(folder) = current.and_then(|(row, _)| row.query_selector(&selector).ok()?) {
                    folder.unchecked_into::<HtmlElement>().click();
                }
                return;
            }
            _ => return,
        };
        // Rows without a control cannot take the focus, and then the keys just scroll.
        if self.element().is_some_and(|list| list.query_selector("a, button").is_ok_and(|found| found.is_some())) {
            event.prevent_default();
            self.focus(destination.min(last));
        }
    }
}

fn row_of(event: &web_sys::Event) -> Option<(Element, usize)> {
    let row = event.target()?.dyn_into::<Element>().ok()?.closest("[data-row]").ok()??;
    let position = row.get_attribute("data-row")?.parse().ok()?;
    Some((row, position))
}
