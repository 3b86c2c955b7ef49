//! `file:line` beside a fact, and the panel with its whole call stack.

use cmake_reply_core::configure_log::Call;
use cmake_reply_core::model::{FileOwner, Frame, FrameId, Trace};
use gloo::events::EventListener;
use leptos::prelude::*;
use send_wrapper::SendWrapper;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, KeyboardEvent};

use super::{
    Tone, action, badge, block, command_text, copy_button, cut_at_start, dimmed_folder, editor_link, line, region,
    rows, source_tools, spacer, span,
};
use crate::browser;
use crate::state::page::page;
use crate::state::route::Route;

/// The place of a backtrace's main frame, which opens the call stack.
pub fn trace(trace: Trace) -> AnyView {
    let Some(top) = trace else { return ().into_any() };
    let page = page();
    let (place, stack) = (page.build().place_of(trace), page.stack);
    let calls = page.build().stack(top).take(100).filter(|frame| frame.line.is_some()).count();
    view! {
        <button
            class="trace"
            title=format!("{place}: show the call stack")
            aria-expanded=move || (stack.get() == trace).to_string()
            data-calls=(calls > 1).then(|| format!("+{}", calls - 1))
            on:click=move |_| stack.update(|shown| *shown = trace.filter(|_| *shown != trace))
        >
            {cut_at_start(&place)}
        </button>
    }
    .into_any()
}

pub fn line_route(file: &str, line: Option<u32>) -> Route {
    Route::to(&["backtraces"]).with("file", file).with("line", &line.map(|line| line.to_string()).unwrap_or_default())
}

/// A place that has no call stack of its own, and leads to its file.
pub fn line_link(file: &str, line: Option<u32>) -> AnyView {
    let place = line.map_or(file.to_owned(), |line| format!("{file}:{line}"));
    view! { <a class="mono" href=line_route(file, line).href() title="See all that this line caused">{dimmed_folder(&place)}</a> }.into_any()
}

pub fn call_stack(top: FrameId) -> AnyView {
    let page = page();
    let build = page.build();
    // A frame without a line only repeats the file of the frame before it.
    let frames = build.stack(top).enumerate().filter(|(depth, frame)| *depth == 0 || frame.line.is_some());
    let call = |(_, frame): (_, &Frame)| Call {
        file: build[frame.file].to_owned(),
        line: frame.line.map(Into::into),
        command: build.text(frame.command).to_owned(),
    };
    calls(frames.map(call).collect())
}

/// Innermost call first. The first in the project's own files is stressed.
pub fn calls(calls: Vec<Call>) -> AnyView {
    const MAX_WITH_SOURCE: usize = 40;
    let page = page();
    let main = calls.iter().position(|call| page.build().owner_of(&call.file) == FileOwner::Project);
    let with_source = calls.len() <= MAX_WITH_SOURCE;
    block(
        "call-stack",
        rows(calls.into_iter().enumerate().collect(), move |(depth, call)| {
            frame_row(call, Some(*depth) == main, with_source)
        }),
    )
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
                {source_tools()}
                {action("Close", close)}
            </div>
            {call_stack(top)}
        </section>
    }
    .into_any()
}

fn frame_row(call: &Call, is_main: bool, with_source: bool) -> AnyView {
    let page = page();
    let (file, owner) = (call.file.as_str(), page.build().owner_of(&call.file));
    let content = line((
        span("command", if call.command.is_empty() { String::new() } else { format!("{}()", call.command) }),
        line_link(file, call.line),
        (owner != FileOwner::Project).then(|| badge(Tone::Plain, owner.label(), "")),
        editor_link(file, call.line),
    ));
    let source = with_source.then(|| command_text(call));
    view! { <div class="frame" class:main=is_main class:foreign=owner == FileOwner::CMake>{content}{source}</div> }
        .into_any()
}
