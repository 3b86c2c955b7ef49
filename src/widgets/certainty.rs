//! Marks how far an answer can be trusted.

use cmake_reply_core::Certainty;
use leptos::prelude::*;

use super::text::{Badge, Tone};

/// Nothing for a recorded answer, unless `always`.
#[component]
pub fn CertaintyBadge(certainty: Certainty, #[prop(optional)] always: bool) -> impl IntoView {
    let tone = if matches!(certainty, Certainty::Unknown(_)) { Tone::Warning } else { Tone::Plain };
    let when = always || certainty != Certainty::Recorded;
    view! { <Badge when tone text=certainty.label() explanation=certainty.explanation() /> }
}
