//! Shows the configure as a flame graph and a call tree, with its time by file, function and package.

mod calls;
mod detail;
mod failure;
mod file;
mod flames;
mod times;

pub use failure::FailedCommand;

use cmake_reply_core::text::count;
use cmake_reply_core::trace::CommandId;
use leptos::prelude::*;

use crate::state::page::use_page;
use crate::state::route::{Route, param};
use crate::widgets::{Dim, FilterBox, Keyed, NoTrace, Notice, Pane, Split, Tone, Toolbar, duration_text};
use calls::{CallTree, FoundCommands};
use detail::{CommandDetail, TraceSummary};
use file::{LineRuns, TracedFile};
use flames::FlameGraph;
use times::TimeTable;

const TABS: [(&str, &str); 4] =
    [("", "Calls"), ("files", "Files"), ("functions", "Functions"), ("packages", "Packages")];

#[component]
pub fn TraceView() -> AnyView {
    let page = use_page();
    let Some(trace) = page.trace() else { return view! { <NoTrace /> }.into_any() };
    let (selected, tab, query, file, line) =
        (command_param("at"), param("tab"), param("q"), param("file"), param("line"));
    let left = move |(tab, file, is_searching): (String, String, bool)| match tab.as_str() {
        _ if !file.is_empty() => view! { <TracedFile path=file /> }.into_any(),
        "files" | "functions" | "packages" => view! { <TimeTable tab /> }.into_any(),
        _ if is_searching => view! { <FoundCommands selected /> }.into_any(),
        _ => view! { <CallTree selected /> }.into_any(),
    };
    let right = move |(selected, file, line): (Option<CommandId>, String, Option<u32>)| match (selected, line) {
        (Some(command), _) => view! { <CommandDetail command /> }.into_any(),
        (None, Some(line)) => view! { <LineRuns path=file line /> }.into_any(),
        (None, None) => view! { <TraceSummary /> }.into_any(),
    };
    let tabs = TABS.map(|(value, label)| {
        let is_current = move || (*tab.read() == value && file.read().is_empty()).to_string();
        let choose = move |_| untrack(Route::current).with("tab", value).with("file", "").with("line", "").go();
        view! {
            <button aria-pressed=is_current on:click=choose>
                {label}
            </button>
        }
    });
    let problem = page.evidence().trace_problem().map(|problem| {
        view! { <Notice tone=Tone::Warning>{format!("{} {}", problem.cause, problem.remedy)}</Notice> }
    });
    let list = view! {
        <Pane>
            <Toolbar>
                <div class="tabs" role="group" aria-label="List">
                    {tabs.collect_view()}
                </div>
                <FilterBox name="q" label="Search the trace" />
            </Toolbar>
            <Keyed key=move || (tab.get(), file.get(), !query.read().trim().is_empty()) children=left />
        </Pane>
    };
    view! {
        <div class="pane trace-view">
            <Toolbar>
                <h1>"Trace"</h1>
                <Dim text=format!(
                    "{} in {}",
                    count(trace.recording.count(), "command"),
                    duration_text(trace.recording.duration()),
                ) />
            </Toolbar>
            {problem}
            <FlameGraph root=command_param("zoom") selected />
            <Split
                name="trace"
                default_percent=52.0
                left=list
                right=view! {
                    <Keyed key=move || (selected.get(), file.get(), line.read().parse().ok()) children=right />
                }
            />
        </div>
    }
    .into_any()
}

/// The command that a parameter names by its position.
fn command_param(name: &'static str) -> Memo<Option<CommandId>> {
    let text = param(name);
    Memo::new(move |_| use_page().trace()?.recording.command_at(text.read().parse().ok()?))
}
