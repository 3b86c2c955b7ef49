//! Faults of the input.

use cmake_reply_core::{Problem, Severity};
use leptos::prelude::*;

use crate::state::page::page;
use crate::widgets::*;

/// A reply that lost every file has as many problems as targets, all alike.
const MAX_SHOWN: usize = 300;

pub fn view() -> AnyView {
    if page().opened.problems().is_empty() {
        return empty("No problems", "Every file that the reply refers to was read, and all of it was understood.");
    }
    let filter = text_filter();
    let list = move |filter: cmake_reply_core::filter::Filter| {
        let page = page();
        let all = page.opened.problems();
        let matching: Vec<&Problem> =
            all.iter().copied().filter(|problem| filter.matches(&[&problem.file, &problem.cause])).collect();
        let (first, rest) = matching.split_at(matching.len().min(MAX_SHOWN));
        let brief = |problem: &Problem| line((path(&problem.file), span("text", &problem.cause)));
        sheet((
            hint(format!("{}. Each costs only the part that it names.", tally((matching.len(), all.len()), "problem"))),
            first.iter().copied().map(problem_row).collect_view(),
            rows(rest.iter().copied().cloned().collect(), brief),
        ))
    };
    pane((toolbar((title("Problems"), filter_box("q", "Filter problems"))), region(move || filter.get(), list)))
}

pub fn problem_row(problem: &Problem) -> AnyView {
    let (tone, label) = if problem.severity == Severity::Note { (Tone::Plain, "note") } else { (Tone::Bad, "error") };
    block(
        "finding",
        (
            line((badge(tone, label, ""), path(&problem.file))),
            paragraph((problem.cause.clone(), " ", dim(&problem.remedy))),
        ),
    )
}
