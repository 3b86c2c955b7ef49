//! Shows one diagnosis: the error, its cause, the CMake line, and the fixes to copy.

use cmake_reply_core::Certainty;
use cmake_reply_core::explain::{Diagnosis, Fix};
use cmake_reply_core::text::count;
use leptos::prelude::*;

use crate::state::page::use_page;
use crate::widgets::{CMakeLineLink, CertaintyBadge, CodeBlock, Dim, Spacer, TargetLink, with_code, with_code_or_link};

const MAX_MESSAGES: usize = 3;

#[component]
pub fn DiagnosisCard<'a>(diagnosis: &'a Diagnosis) -> AnyView {
    let cause = &diagnosis.cause;
    let mut messages = Vec::from_iter(diagnosis.errors.iter().take(MAX_MESSAGES).map(|error| error.message.clone()));
    if diagnosis.errors.len() > MAX_MESSAGES {
        messages.push(format!("and {}", count(diagnosis.errors.len() - MAX_MESSAGES, "more error")));
    }
    let doubt = (cause.certainty != Certainty::Recorded).then(|| {
        view! {
            <p>
                <CertaintyBadge certainty=cause.certainty />
                " "
                <Dim text=cause.certainty.explanation() />
            </p>
        }
    });
    let label = |position: usize| match cause.certainty {
        Certainty::Unknown(_) => "Candidate",
        _ if position == 0 => "Fix",
        _ => "Or",
    };
    let fixes = Vec::from_iter(cause.fixes.iter().enumerate().map(|(position, fix)| fix_row(label(position), fix)));
    let target = diagnosis.target.map(|target| view! { <TargetLink target /> });
    let line = cause.line.as_ref().map(|line| view! { <CMakeLineLink line /> });
    view! {
        <article class="diagnosis">
            <header>{target} <h2>{with_code(&diagnosis.summary)}</h2> <Spacer /> {line}</header>
            <dl>
                <dt>"Cause"</dt>
                <dd>
                    <p>{with_code_or_link(&cause.text, &link_to_target)}</p>
                    {doubt}
                </dd>
                {fixes}
                <dt>"Log"</dt>
                <dd class="log-lines">{messages.join("\n")}</dd>
            </dl>
        </article>
    }
    .into_any()
}

fn fix_row(label: &'static str, fix: &Fix) -> AnyView {
    let edits = fix.edits.iter().map(|edit| (edit.instruction(), edit.text.trim_start()));
    let arguments =
        fix.configure_argument.iter().map(|argument| ("Configure again with".to_owned(), argument.as_str()));
    let changes = edits.chain(arguments).map(|(instruction, text)| {
        view! {
            <Dim text=format!("{instruction}:") />
            <CodeBlock text />
        }
        .into_any()
    });
    let changes = Vec::from_iter(changes);
    view! {
        <dt>{label}</dt>
        <dd>
            <p>{with_code(&fix.text)}</p>
            {changes}
        </dd>
    }
    .into_any()
}

fn link_to_target(name: &str) -> Option<AnyView> {
    let target = use_page().scope().find_target(name, "")?;
    Some(view! { <TargetLink target /> }.into_any())
}
