//! The configure log's runs and events.

use cmake_reply_core::configure_log::{Event, Failure, Field};
use cmake_reply_core::filter::Filter;
use cmake_reply_core::kinds;
use cmake_reply_core::model::ObjectKind;
use cmake_reply_core::text::count;
use leptos::prelude::*;

use crate::frame::pick;
use crate::state::page::{Page, page};
use crate::state::route::{Route, param};
use crate::widgets::*;

const LAST_FAILURES: usize = 5;
const NO_ERROR_TEXT: &str = "CMake's own error message goes to the console, not into the log; pack-reply.cmake saves it. Many checks fail in a sound build too.";
const NOT_LOGGED: &str = "The log can lack the cause. Searches are logged from CMake 4.1, and only when first made or when their result changes. A Find module's verdict is logged only with --debug-find, and a package that its own file rejects is logged as found.";
const ONLY_THE_FILE: &str =
    "\"found\" means that the package's file was found. The log does not say whether that file accepted the package.";

pub fn view() -> AnyView {
    let current = page();
    let Some(log) = current.log() else {
        return current
            .evidence()
            .document(&kinds::ERRORS)
            .map_or_else(|| requiring(ObjectKind::ConfigureLog, whereabouts), |_| sheet(why_it_failed()));
    };
    if log.events.is_empty() && !current.evidence().has(&kinds::ERRORS) {
        return empty("The log has no events", "CMake logged nothing, or this file is not a configure log.");
    }
    let (text, kind, run, failed, event) =
        (text_filter(), param("kind"), param("run"), param("failed"), param("event"));
    let shown = derived(move || {
        let (page, text, kind, run, only_failed) = (page(), text.get(), kind.get(), run.get(), *failed.read() == "1");
        let is_shown = |event: &Event| {
            (kind.is_empty() || event.unversioned_kind() == kind)
                && (run.is_empty() || event.run.to_string() == run)
                && (!only_failed || event.failure.is_some())
                && matches(event, &text)
        };
        Vec::from_iter(listed(&page).filter(|(_, event)| is_shown(event)).map(|(position, _)| position))
    });
    let selected = Memo::new(move |_| event.read().parse::<usize>().ok());
    let runs = Vec::from_iter((1..=log.runs).map(|run| (run.to_string(), format!("Run {run} of {}", log.runs))));
    let runs = Vec::from_iter(
        [("", "All runs")].into_iter().chain(runs.iter().map(|(value, label)| (value.as_str(), label.as_str()))),
    );
    let total = listed(&current).count();
    let ignored = (total < log.events.len()).then(|| {
        dim(format!("{} of kinds that the reply does not name left out", count(log.events.len() - total, "event")))
    });
    let list = pane((
        toolbar((title("Configure log"), filter_box("q", "Filter events and their output"))),
        toolbar((
            choice("run", "Run", &runs),
            choice_among(
                "kind",
                "Kind",
                "All kinds",
                listed(&current).map(|(_, event)| event.unversioned_kind()).collect(),
            ),
            toggle("failed", "Failures only"),
        )),
        virtual_list(
            "Events",
            move || Rows::of(shown.get(), |&position| row(position, Route::current)),
            move || shown.get().binary_search(&selected.get()?).ok(),
        ),
        view! { <div class="footer"><span class="dim" role="status">{move || tally((shown.get().len(), total), "event")}</span>{ignored}</div> },
    ));
    let detail = |selected: Option<usize>| match selected
        .and_then(|position| Some(detail(page().log()?.events.get(position)?)))
    {
        Some(detail) => detail,
        None => sheet((why_it_failed(), hint("Choose an event to see its output and its backtrace."))),
    };
    split("log", 42.0, list, region(move || selected.get(), detail))
}

/// What CMake printed, or else the failures that the newest run ended with, the last first.
pub fn why_it_failed() -> Option<AnyView> {
    let page = page();
    if let Some(errors) = page.evidence().document(&kinds::ERRORS) {
        return Some(section("Why the configure failed", None, code_block(errors.text.trim())));
    }
    let runs = page.log()?.runs;
    let failures = Vec::from_iter(listed(&page).filter(|(_, event)| event.run == runs && event.failure.is_some()));
    let last = Vec::from_iter(failures.iter().rev().take(LAST_FAILURES).map(|&(position, _)| position));
    let list = rows(last, |&position| row(position, || Route::to(&["log"])));
    let list = if failures.is_empty() { paragraph("The newest run in the log shows none.") } else { list };
    Some(section("The last failures in the log", None, (list, hint(NO_ERROR_TEXT), hint(NOT_LOGGED))))
}

/// A client must ignore the versions of events that the reply does not name.
fn listed(page: &Page) -> impl Iterator<Item = (usize, &Event)> {
    let kinds = page.build().configure_log.as_ref().map(|log| page.build().texts(&log.event_kinds));
    let events = page.log().into_iter().flat_map(|log| log.events.iter().enumerate());
    events.filter(move |(_, event)| {
        event.kind().is_empty() || kinds.as_ref().is_none_or(|kinds| kinds.contains(&event.kind()))
    })
}

fn matches(event: &Event, filter: &Filter) -> bool {
    filter.is_empty() || filter.matches(&Vec::from_iter(event.fields.iter().filter_map(|field| field.value.as_deref())))
}

fn whereabouts() -> AnyView {
    let page = page();
    let build = page.build();
    let place = build.configure_log.as_ref().map(|log| {
        (paragraph(path(&build[log.path])), hint(format!("Its events: {}", build.texts(&log.event_kinds).join(", "))))
    });
    let advice = paragraph("It lies outside the reply folder. Drop it here to add it. The reply says that it is at:");
    empty("The configure log is not in the input", (advice, place, action("Add the log", || pick("open-files"))))
}

fn tone_of(failure: &Failure) -> Tone {
    if failure.is_certain { Tone::Bad } else { Tone::Warning }
}

fn marks(event: &Event) -> AnyView {
    (
        event.failure.as_ref().map(|failure| badge(tone_of(failure), failure.label, &failure.reason)),
        event.fault.as_ref().map(|fault| badge(Tone::Warning, "malformed", fault)),
    )
        .into_any()
}

fn row(position: usize, base: fn() -> Route) -> AnyView {
    let page = page();
    let Some((log, event)) = page.log().map(|log| (log, &log.events[position])) else { return ().into_any() };
    let run = (log.runs > 1).then(|| dim(format!("run {}", event.run)));
    let content =
        (span("event-kind dim", event.unversioned_kind()), span("text", event.title()), marks(event), spacer(), run)
            .into_any();
    view! { <a class="line" href=move || base().with("event", &position.to_string()).href()>{content}</a> }.into_any()
}

fn detail(event: &Event) -> AnyView {
    let blocks = event.fields.iter().filter(|field| field.is_text_block).filter_map(|field| {
        let heading = match field.path.as_str() {
            "buildResult.stdout" => "Build output",
            "runResult.stdout" => "Run output",
            "runResult.stderr" => "Run errors",
            "message" => "Message",
            other => other,
        };
        Some(section(heading, None, code_block(field.value.as_deref().filter(|text| !text.is_empty())?)))
    });
    let is_shown_above =
        |field: &&Field| field.is_text_block || field.path == "kind" || field.path.starts_with("backtrace");
    let others = event.fields.iter().filter(|field| !is_shown_above(field)).map(|field| {
        (field.depth, if field.key == "-" { "•".to_owned() } else { field.key.clone() }, field.value.clone())
    });
    let field_row = |(depth, key, text): &(usize, String, Option<String>)| {
        view! { <div class="field-row" style:--depth=depth.to_string()>{line((dim(key), text.as_deref().map(value)))}</div> }.into_any()
    };
    let others: Vec<_> = others.collect();
    sheet((
        block("title-line", (heading(event.title()), marks(event))),
        hint(format!("{}, in run {}, at line {} of the log", event.kind(), event.run, event.line)),
        event.fault.clone().map(|fault| notice(Tone::Warning, format!("{fault} The rest of the event is shown."))),
        event.failure.as_ref().map(|failure| notice(tone_of(failure), failure.reason.clone())),
        (event.failure.is_none() && event.get("found.path").is_some()).then(|| hint(ONLY_THE_FILE)),
        blocks.collect_view(),
        section("Backtrace", None, calls(event.backtrace())),
        (!others.is_empty()).then(|| section("Details", None, rows(others, field_row))),
    ))
}
