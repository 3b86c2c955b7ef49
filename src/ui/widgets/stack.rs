//! `file:line` beside a fact, and the panel with its whole call stack.

use gloo::events::EventListener;
use leptos::prelude::*;
use send_wrapper::SendWrapper;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, KeyboardEvent};

use super::{Tone, action, badge, block, copy_button, dimmed_folder, line, region, rows, spacer, span};
use crate::model::{FileOwner, Frame, FrameId, Trace};
use crate::paths;
use crate::ui::browser;
use crate::ui::page::page;
use crate::ui::route::Route;

/// The place of a backtrace's main frame, which opens the call stack.
pub fn trace(trace: Trace) -> AnyView {
    let Some(top) = trace else { return ().into_any() };
    let page = page();
    let (place, stack) = (page.build().place_of(trace), page.stack);
    let (folder, name) = paths::split_name(&place);
    let calls = page.build().stack(top).take(100).filter(|frame| frame.line.is_some()).count();
    view! {
        <button
            class="trace"
            title=format!("{place}: show the call stack")
            aria-expanded=move || (stack.get() == trace).to_string()
            data-calls=(calls > 1).then(|| format!("+{}", calls - 1))
            on:click=move |_| stack.update(|shown| *shown = trace.filter(|_| *shown != trace))
        >
            {span("folder-part", folder)}
            {span("name-part", name)}
        </button>
    }
    .into_any()
}

pub fn line_route(file: &str, line: Option<u32>) -> Route {
    Route::to(&["backtraces"]).with("file", file).with("line", &line.map(|line| line.to_string()).unwrap_or_default())
}

/// Innermost call first.
pub fn call_stack(top: FrameId) -> AnyView {
    let page = page();
    let main = *page.build().main_frame(top);
    // A frame without a line only repeats the file of the frame before it.
    let frames = page.build().stack(top).enumerate().filter(|(depth, frame)| *depth == 0 || frame.line.is_some());
    block("call-stack", rows(frames.map(|(_, &frame)| frame).collect(), move |frame| frame_row(frame, *frame == main)))
}

pub fn stack_panel() -> AnyView {
    let stack = page().stack;
    region(move || stack.get(), move |top| top.map(|top| panel(top, stack)).into_any())
}

fn panel(top: FrameId, stack: RwSignal<Option<FrameId>>) -> AnyView {
    let opener = document().active_element().and_then(|element| element.dyn_into::<HtmlElement>().ok());
    let close = move || {
        stack.set(None);
        opener.as_ref().map(HtmlElement::focus);
    };
    let on_key = close.clone();
    let listener = SendWrapper::new(EventListener::new(&window(), "keydown", move |event| {
        if event.dyn_ref::<KeyboardEvent>().is_some_and(|event| event.key() == "Escape") {
            on_key();
        }
    }));
    on_cleanup(move || drop(listener));
    request_animation_frame(|| _ = browser::focus(".stack-panel"));
    let page = page();
    let build = page.build();
    let text: String =
        build.stack(top).map(|frame| format!("{} {}\n", build.place(frame), build.text(frame.command))).collect();
    view! {
        <section class="stack-panel" aria-label="Call stack" tabindex="-1">
            <div class="toolbar">
                <h2>"Call stack"</h2>
                {span("dim", "innermost call first")}
                {copy_button(&text)}
                {spacer()}
                {action("Close", close)}
            </div>
            {call_stack(top)}
        </section>
    }
    .into_any()
}

fn frame_row(frame: &Frame, is_main: bool) -> AnyView {
    let page = page();
    let build = page.build();
    let (file, owner) = (&build[frame.file], build.owner_of(&build[frame.file]));
    let href = line_route(file, frame.line.map(Into::into)).href();
    let content = line((
        span("command", frame.command.map(|command| format!("{}()", &build[command])).unwrap_or_default()),
        view! { <a class="mono" href=href title="See all that this line caused">{dimmed_folder(&build.place(frame))}</a> },
        (owner != FileOwner::Project).then(|| badge(Tone::Plain, owner.label(), "")),
    ));
    view! { <div class="frame" class:main=is_main class:foreign=owner == FileOwner::CMake>{content}</div> }.into_any()
}
