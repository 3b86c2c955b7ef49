//! Panes, sections and messages.

use cmake_reply_core::text::grouped;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent, PointerEvent};

use super::{Tone, dim, region};
use crate::browser;

/// A view that scrolls as one page.
pub fn sheet(content: impl IntoAny) -> AnyView {
    view! { <div class="sheet" tabindex="0">{content.into_any()}</div> }.into_any()
}

/// A sheet under a row of buttons that lead to its sections.
pub fn sheet_with_contents(sections: Vec<AnyView>) -> AnyView {
    const MAX_BUTTONS: u32 = 12;
    let container = NodeRef::<Div>::new();
    let buttons = move || {
        let headings = container.get()?.query_selector_all(":scope > .section > summary > h2").ok()?;
        let headings =
            (0..headings.length().min(MAX_BUTTONS)).filter_map(|at| headings.get(at)?.dyn_into::<Element>().ok());
        let button = |heading: Element| {
            let label = heading.text_content().unwrap_or_default().split(':').next().unwrap_or_default().to_owned();
            view! { <button class="link" on:click=move |_| heading.scroll_into_view()>{label}</button> }
        };
        Some(headings.map(button).collect_view())
    };
    view! { <div class="contents">{buttons}</div> <div class="sheet" tabindex="0" node_ref=container>{sections}</div> }
        .into_any()
}

/// A toolbar above content that fills the rest.
pub fn pane(content: impl IntoAny) -> AnyView {
    block("pane", content)
}

pub fn toolbar(content: impl IntoAny) -> AnyView {
    block("toolbar", content)
}

pub fn block(class: &'static str, content: impl IntoAny) -> AnyView {
    fn erased(class: &'static str, content: AnyView) -> AnyView {
        view! { <div class=class>{content}</div> }.into_any()
    }
    erased(class, content.into_any())
}

/// One row of a list. What follows a `spacer()` stands at its right end.
pub fn line(content: impl IntoAny) -> AnyView {
    block("line", content)
}

pub fn spacer() -> AnyView {
    view! { <span class="spacer"></span> }.into_any()
}

pub fn title(text: impl Into<String>) -> AnyView {
    view! { <h1>{text.into()}</h1> }.into_any()
}

pub fn heading(text: impl Into<String>) -> AnyView {
    view! { <h2 class="subject">{text.into()}</h2> }.into_any()
}

pub fn paragraph(content: impl IntoAny) -> AnyView {
    view! { <p>{content.into_any()}</p> }.into_any()
}

pub fn hint(text: impl Into<String>) -> AnyView {
    view! { <p class="dim">{text.into()}</p> }.into_any()
}

/// A part of a sheet that can be folded away.
pub fn section(heading: impl Into<String>, count: Option<usize>, content: impl IntoAny) -> AnyView {
    folding(heading.into(), count, None, content.into_any())
}

/// A section that starts closed, and whose content is made when it is opened.
pub fn lazy_section(
    heading: impl Into<String>,
    count: Option<usize>,
    content: impl Fn() -> AnyView + Send + 'static,
) -> AnyView {
    let was_opened = RwSignal::new(false);
    let content = region(move || was_opened.get(), move |was_opened| was_opened.then(&content).into_any());
    folding(heading.into(), count, Some(was_opened), content)
}

pub fn subheading(text: impl Into<String>, detail: impl IntoAny) -> AnyView {
    view! { <div class="subheading"><h3>{text.into()}</h3>{detail.into_any()}</div> }.into_any()
}

/// Labelled values. Those that are `None` are left out.
pub fn facts(facts: Vec<(&str, Option<AnyView>)>) -> AnyView {
    let rows =
        facts.into_iter().filter_map(|(label, value)| Some(view! { <dt>{label.to_owned()}</dt><dd>{value?}</dd> }));
    view! { <dl class="facts">{rows.collect_view()}</dl> }.into_any()
}

pub fn notice(tone: Tone, content: impl IntoAny) -> AnyView {
    view! { <div class=tone.class("notice")>{content.into_any()}</div> }.into_any()
}

/// Says why there is nothing to show, and what to do.
pub fn empty(reason: impl Into<String>, advice: impl IntoAny) -> AnyView {
    view! { <div class="empty"><h2>{reason.into()}</h2><div>{advice.into_any()}</div></div> }.into_any()
}

pub fn progress_bar(label: &'static str, progress: RwSignal<Option<cmake_reply_core::Progress>>) -> AnyView {
    let fraction = move || progress.get().filter(|now| now.total > 0).map(|now| now.done as f64 / now.total as f64);
    view! { <progress aria-label=label value=fraction></progress> }.into_any()
}

/// Two panes side by side. The place of the divider is remembered under `name`.
pub fn split(name: &'static str, default_percent: f64, left: AnyView, right: AnyView) -> AnyView {
    let key = move || format!("split.{name}");
    let stored = browser::preference(&key()).and_then(|percent| percent.parse().ok());
    let percent = RwSignal::new(stored.filter(|percent| (15.0..=85.0).contains(percent)).unwrap_or(default_percent));
    let container = NodeRef::<Div>::new();
    let move_to = move |place: f64| {
        percent.set(place.clamp(15.0, 85.0));
        browser::set_preference(&key(), &percent.get_untracked().to_string());
    };
    let grab = |event: PointerEvent| _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
    let drag = move |event: PointerEvent| {
        if let Some(container) = container
            .get_untracked()
            .filter(|_| event_target::<Element>(&event).has_pointer_capture(event.pointer_id()))
        {
            let bounds = container.get_bounding_client_rect();
            move_to((f64::from(event.client_x()) - bounds.left()) / bounds.width() * 100.0);
        }
    };
    let nudge = move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowLeft" => move_to(percent.get_untracked() - 3.0),
        "ArrowRight" => move_to(percent.get_untracked() + 3.0),
        _ => {}
    };
    view! {
        <div class="split" node_ref=container style:--left=move || format!("{}%", percent.get())>
            <div class="side">{left}</div>
            <div
                class="divider"
                role="separator"
                tabindex="0"
                aria-label="Resize the panes"
                aria-orientation="vertical"
                aria-valuenow=move || percent.get().round()
                on:pointerdown=grab
                on:pointermove=drag
                on:keydown=nudge
            ></div>
            <div class="side">{right}</div>
        </div>
    }
    .into_any()
}

fn folding(heading: String, count: Option<usize>, was_opened: Option<RwSignal<bool>>, content: AnyView) -> AnyView {
    view! {
        <details class="section" open=was_opened.is_none() on:toggle=move |_| _ = was_opened.map(|signal| signal.try_set(true))>
            <summary><h2>{heading}</h2>{count.map(|count| dim(grouped(count)))}</summary>
            <div class="body">{content}</div>
        </details>
    }
    .into_any()
}
