//! Findings about the build.

use cmake_reply_core::checks::{CHECKS, Check, Citation, Finding};
use cmake_reply_core::export::tables;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::text::count;
use leptos::prelude::*;

use super::install::rule_route;
use crate::state::page::page;
use crate::widgets::*;

const FINDINGS_OPEN: usize = 5;
const MAX_FINDINGS: usize = 200;
const MAX_INLINE_TARGETS: usize = 6;

pub fn view() -> AnyView {
    let filter = text_filter();
    let counts = move || (page().findings_matching(&filter.read()).len(), page().findings().map(Vec::len).sum());
    pane((
        toolbar((title("Checks"), filter_box("q", "Filter findings"))),
        region(move || filter.get(), |filter| sheet(report(&filter))),
        list_footer("finding", "checks", counts, move || {
            tables::checks(page().scope(), &page().findings_matching(&filter.read_untracked()))
        }),
    ))
}

fn report(filter: &Filter) -> AnyView {
    let page = page();
    let found = page.findings_matching(filter);
    let sections = found.chunk_by(|a, b| a.0.id == b.0.id).map(|findings| {
        let list = findings.iter().take(MAX_FINDINGS).enumerate().map(|(position, &(_, finding))| {
            let owned = finding.clone();
            if position < FINDINGS_OPEN {
                section(&finding.summary, None, details(finding))
            } else {
                lazy_section(&finding.summary, None, move || details(&owned))
            }
        });
        let more = (findings.len() > MAX_FINDINGS).then(|| hint("The rest are in the export."));
        section(
            findings[0].0.title,
            Some(findings.len()),
            (hint(findings[0].0.explanation), blind_spots(findings[0].0), block("findings", list.collect_view()), more),
        )
    });
    let silent = CHECKS.iter().zip(page.findings()).filter(|(_, findings)| findings.is_empty()).map(|(check, _)| {
        let coverage = page.coverage_of(check).clone();
        let mark = match coverage.obstacle {
            _ if coverage.is_whole() => badge(Tone::Good, "none", ""),
            Some(_) => badge(Tone::Warning, "this CMake cannot report it", ""),
            None => badge(Tone::Warning, "not fully checked", "Nothing was found in what could be seen"),
        };
        let reasons = coverage.obstacle.into_iter().chain(coverage.blind_spots).map(|reason| block("origin", reason));
        line((view! { <span title=check.explanation>{check.title}</span> }, mark, reasons.collect_view()))
    });
    (sections.collect_view(), section("Checks without findings", None, block("rows", silent.collect_view()))).into_any()
}

fn blind_spots(check: &Check) -> AnyView {
    let page = page();
    let coverage = page.coverage_of(check).clone();
    coverage.blind_spots.into_iter().map(|spot| hint(spot)).collect_view().into_any()
}

fn details(finding: &Finding) -> AnyView {
    let citation = rows(finding.citations.clone(), |citation: &Citation| {
        let rule = citation.rule.map(|rule| link(rule_route(rule), "rule"));
        let from = citation.target.zip(citation.setting).and_then(|(target, (kind, item))| {
            origin(target, kind, page().scope().target(target).language_of(item), item, Some(&citation.text))
        });
        line((citation.target.map(target_link), value(&citation.text), from, rule, spacer(), trace(citation.trace)))
    });
    let targets = finding.targets.clone();
    let affected = match targets.len() {
        0 | 1 => ().into_any(),
        2..=MAX_INLINE_TARGETS => line((dim("In"), targets.into_iter().map(target_link).collect_view())),
        many => lazy_section(format!("In {}", count(many, "target")), None, move || {
            rows(targets.clone(), |&target| line(target_link(target)))
        }),
    };
    (citation, block("rows", affected)).into_any()
}
