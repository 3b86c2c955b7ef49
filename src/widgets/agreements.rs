//! Tables of what was asked for beside what was built, and faults in files that people type.

use cmake_reply_core::Severity;
use cmake_reply_core::matching::preset_ranking::{Agreement, Verdict};
use cmake_reply_core::typed_json::Diagnostic;
use leptos::prelude::*;

use super::{Tone, badge, block, line, paragraph, section, span, value};

pub fn table(heads: &[&'static str], rows: Vec<Vec<AnyView>>) -> AnyView {
    let heads = heads.iter().map(|&head| view! { <th scope="col">{head}</th> }).collect_view();
    let rows = rows
        .into_iter()
        .map(|cells| view! { <tr>{cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> });
    view! { <table class="table"><thead><tr>{heads}</tr></thead><tbody>{rows.collect_view()}</tbody></table> }
        .into_any()
}

pub fn agreement_table(asked: &'static str, agreements: &[Agreement]) -> AnyView {
    let row = |agreement: &Agreement| {
        let (tone, label) = match agreement.verdict {
            Verdict::Matches => (Tone::Good, "matching"),
            Verdict::Differs => (Tone::Bad, "differing"),
            Verdict::NotKnowable => (Tone::Plain, "not knowable"),
        };
        vec![span("text", &agreement.subject), value(&agreement.asked), value(&agreement.built), badge(tone, label, "")]
    };
    table(&["Setting", asked, "Built", "Verdict"], agreements.iter().map(row).collect())
}

/// How many differ, or that none does.
pub fn agreement_badge(agreements: &[Agreement]) -> AnyView {
    let count = |verdict| agreements.iter().filter(|agreement| agreement.verdict == verdict).count();
    match (count(Verdict::Differs), count(Verdict::Matches)) {
        (0, 0) => badge(Tone::Plain, "not knowable", ""),
        (0, matching) => badge(Tone::Good, format!("{matching} matching"), ""),
        (differing, _) => badge(Tone::Bad, format!("{differing} differing"), ""),
    }
}

pub fn diagnostics(all: &[Diagnostic]) -> AnyView {
    let row = |diagnostic: &Diagnostic| {
        let (tone, label) =
            if diagnostic.severity == Severity::Note { (Tone::Plain, "note") } else { (Tone::Bad, "error") };
        let place = format!("{}:{}:{}", diagnostic.file, diagnostic.at.line, diagnostic.at.column);
        block("finding", (line((badge(tone, label, ""), value(&place))), paragraph(diagnostic.message.clone())))
    };
    let (notes, errors): (Vec<&Diagnostic>, Vec<&Diagnostic>) =
        all.iter().partition(|diagnostic| diagnostic.severity == Severity::Note);
    let list = |heading, found: Vec<&Diagnostic>| {
        (!found.is_empty()).then(|| section(heading, Some(found.len()), found.into_iter().map(row).collect_view()))
    };
    (list("Errors", errors), list("Notes", notes)).into_any()
}
