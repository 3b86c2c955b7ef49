//! What stands around every view: the header, the navigation, messages, and the drop zone.

mod header;
mod keys;
mod messages;
mod navigation;
mod scroll_memory;

use gloo::events::{EventListener, EventListenerOptions};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::DragEvent;

pub use header::pick;
pub use navigation::navigation;

use crate::state::app::app;
use crate::state::page::{Page, Shown, page};
use crate::state::route::{param, segment};
use crate::state::{opening, preparation};
use crate::widgets::{ROWS_PER_TURN, block, region, stack_panel, use_turn};
use crate::{browser, views};

pub fn frame() -> AnyView {
    let (config, side) = (param("config"), param("side"));
    let shown = Memo::new(move |_| {
        let (opened, is_other) = app().shown(*side.read() == "other")?;
        Some(Shown { configuration: opened.build.configuration_named(&config.read()).unwrap_or(0), opened, is_other })
    });
    scroll_memory::start();
    let is_dragging = listen_for_drops();
    view! {
        {header::header(shown)}
        {messages::messages()}
        {keys::shortcuts()}
        {region(move || shown.read().is_some(), move |is_open| if is_open { workspace(shown) } else { without_reply() })}
        <div class="drop-hint" hidden=move || !is_dragging.get()>"Drop to open. Nothing is uploaded."</div>
    }
    .into_any()
}

fn without_reply() -> AnyView {
    let section = segment(0);
    view! { <main class="alone">{region(move || section.get(), |section| views::without_reply(section.as_deref()))}</main> }.into_any()
}

fn workspace(shown: Memo<Option<Shown>>) -> AnyView {
    // The load goes on behind this, and needs its share of the frame.
    if app().partial.read_untracked().is_some() {
        use_turn(ROWS_PER_TURN);
    }
    block("workspace", (navigation(shown), region(move || shown.get(), |shown| shown.map(main_part).into_any())))
}

fn main_part(shown: Shown) -> AnyView {
    provide_context(Page::new(shown));
    preparation::start(&page());

    let (section, stack) = (segment(0), page().stack);
    let view = move |section: Option<String>| {
        stack.set(None);
        // What had the focus may go with the old view, and Tab should then start in the new one.
        browser::after_paint(|| {
            if document().active_element().is_none_or(|focused| focused.tag_name() == "BODY") {
                browser::focus("main");
            }
        });
        views::for_section(section.as_deref().unwrap_or_default())
    };
    view! {
        <main tabindex="-1">
            {messages::reply_notices()}
            <div class="view">{region(move || section.get(), view)}</div>
            {stack_panel()}
        </main>
    }
    .into_any()
}

/// Makes the whole window a drop zone, and says whether files are over it.
fn listen_for_drops() -> RwSignal<bool> {
    let is_dragging = RwSignal::new(false);
    for name in ["dragover", "dragleave", "drop"] {
        let listener = move |event: &web_sys::Event| {
            let event: &DragEvent = event.unchecked_ref();
            let Some(transfer) = event.data_transfer().filter(|transfer| transfer.types().includes(&"Files".into(), 0))
            else {
                return;
            };
            event.prevent_default();
            is_dragging.set(name == "dragover" || (name == "dragleave" && event.related_target().is_some()));
            if name == "drop" {
                opening::open_files(browser::dropped_files(&transfer));
            }
        };
        EventListener::new_with_options(&window(), name, EventListenerOptions::enable_prevent_default(), listener)
            .forget();
    }
    is_dragging
}
