//! Shows one define, include, flag or library: which targets have it, with which values, from which lines.

use cmake_reply_core::filter::Filter;
use cmake_reply_core::model::TargetId;
use cmake_reply_core::search::Subject;
use cmake_reply_core::settings::attribution::{self, DeclaringLine};
use cmake_reply_core::settings::effects::EffectKind;
use cmake_reply_core::settings::flags::{self, SettingKind, Use};
use cmake_reply_core::settings::overview;
use cmake_reply_core::settings::provenance::Provenance;
use cmake_reply_core::text::{count, grouped};
use leptos::prelude::*;
use rustc_hash::FxHashSet;

use crate::state::page::use_page;
use crate::state::route::{Route, segment};
use crate::widgets::{
    Badge, ButtonLink, CommandFrame, Copyable, Dim, EmptyState, FilterBox, Keyed, LazySection, LikelyCause, Line, Link,
    Mentions, ProvenanceWords, RowList, SETTING_SECTIONS, SettingOrigin, Sheet, SomeTargets, SourcesBadge, Spacer,
    Subheading, TargetLink, Toolbar, TraceButton, setting_route, text_filter,
};

const VALUES_OPEN: usize = 3;
const MAX_ORIGINS: usize = 8;
/// After more targets than this, the lines that hold the name would be out of sight.
const MAX_ABOVE_MENTIONS: usize = 20;

#[component]
pub fn SettingView() -> impl IntoView {
    let (section, name) = (segment(0).get_untracked().unwrap_or_default(), segment(1));
    let kind =
        SETTING_SECTIONS.iter().find(|(_, other)| *other == section).map_or(SettingKind::Flag, |&(kind, _)| kind);
    view! {
        <Keyed key=move || name.get().unwrap_or_default() let:name>
            <SettingPane kind name />
        </Keyed>
    }
}

fn value_section(position: usize, (value, uses): &(String, Vec<Use>), filter: &Filter) -> Option<AnyView> {
    let page = use_page();
    let uses =
        Vec::from_iter(uses.iter().copied().filter(|found| filter.matches(&[page.scope().name(found.target), value])));
    let (number, text) = (Some(targets_among(uses.iter())).filter(|&number| number > 0)?, value.clone());
    let content = move || {
        let (page, text) = (use_page(), text.clone());
        let origins = page
            .evidence()
            .configure_of_reply()
            .map(|_| overview::origins_of(page.scope(), page.graph(), &text, &uses));
        // One origin that reaches its targets directly is said once, above them.
        let with_origin = !matches!(origins.as_deref(), Some([(only, _)]) if only.route.is_empty() && only.carrier.starts_with("CMAKE_"));
        let causes = match &origins {
            Some(origins) => view! { <TracedCauses value=&text origins /> }.into_any(),
            None => view! { <Causes value=&text uses=&uses /> }.into_any(),
        };
        view! {
            {causes}
            <Subheading text="Targets" />
            <RowList items=uses.clone() row=move |found| view! { <UseRow found value=&text with_origin /> } />
        }
        .into_any()
    };
    Some(view! { <LazySection heading=value count=number content open={position < VALUES_OPEN} /> }.into_any())
}

/// Each origin that the trace gives the value, with its number of targets.
#[component]
fn TracedCauses<'a>(value: &'a str, origins: &'a [(Provenance, usize)]) -> AnyView {
    let row = |(provenance, targets): &(Provenance, usize)| {
        let provenance = &Provenance { route: Vec::new(), ..provenance.clone() };
        let beside = &provenance.command().map(|_| provenance.declared_at(use_page().scope())).unwrap_or_default();
        view! {
            <Line>
                <span class="whole">{count(*targets, "target")}</span>
                <div class="origin inline">
                    <ProvenanceWords provenance beside />
                </div>
            </Line>
            {provenance.command().map(|command| view! { <CommandFrame command /> })}
        }
        .into_any()
    };
    let more = (origins.len() > MAX_ORIGINS).then(|| {
        view! { <Link to=Route::to(&["origins"]).with("q", value) text=format!("All {}", count(origins.len(), "origin")) /> }
    });
    view! {
        <Subheading text="Declared at" />
        <div class="rows">{origins.iter().take(MAX_ORIGINS).map(row).collect_view()}</div>
        {more}
    }
    .into_any()
}

/// The lines that declare the value, and what is known of the targets that none of them explains.
#[component]
fn Causes<'a>(value: &'a str, uses: &'a [Use]) -> AnyView {
    let page = &use_page();
    let found = attribution::attribute(page.scope(), page.graph(), value, uses);
    let (all, explained) = (found.targets, found.targets - found.unexplained);
    let of_all = move |some: usize| format!("{} of {}", grouped(some), count(all, "target"));
    let declared = (explained > 0).then(|| {
        view! {
            <Subheading text="Declared at">
                <Dim text=format!("explains {}", of_all(explained)) />
            </Subheading>
            <RowList items=found.lines row=|declaring_line| view! { <DeclarationRow declaring_line /> } />
        }
    });
    let inherited = (found.inheriting > 0).then(|| {
        let reason = "inherited. A reply does not list INTERFACE-only items on the target that declares them. ";
        let lead = (!found.candidates.is_empty()).then_some("It may be: ");
        view! {
            <Line>
                <span class="whole">{count(found.inheriting, "target")}</span>
                <div class="origin inline">{reason} {lead} <SomeTargets targets=found.candidates /></div>
            </Line>
        }
    });
    let without_backtrace = found.without_backtrace.iter().map(|(cause, targets)| {
        view! {
            <Line>
                <span class="whole">{count(*targets, "target")}</span>
                <div class="origin inline">
                    <LikelyCause cause kind=uses[0].effect />
                </div>
            </Line>
        }
    });
    let unexplained = (found.unexplained > 0).then(|| {
        view! {
            <Subheading text="Unexplained by any line">
                <Dim text=of_all(found.unexplained) />
            </Subheading>
            <div class="rows">{without_backtrace.collect_view()} {inherited}</div>
        }
    });
    // What holds for most targets comes first.
    if found.unexplained > explained {
        view! {
            {unexplained}
            {declared}
        }
        .into_any()
    } else {
        view! {
            {declared}
            {unexplained}
        }
        .into_any()
    }
}

#[component]
fn DeclarationRow<'a>(declaring_line: &'a DeclaringLine) -> AnyView {
    let &DeclaringLine { top, targets, inferred } = declaring_line;
    let page = &use_page();
    let why = "These inherit the value, and the reply does not say from which line. This one fits.";
    view! {
        <Line>
            <span class="mono">{format!("{}()", page.build().text(page.build()[top].command))}</span>
            <Dim text=format!("explains {}", count(targets, "target")) />
            <Badge when={inferred > 0} text=format!("{} inferred", grouped(inferred)) explanation=why />
            <Spacer />
            <TraceButton trace=Some(top) />
        </Line>
    }
    .into_any()
}

/// A target can have a value more than once.
fn targets_among<'a>(uses: impl Iterator<Item = &'a Use>) -> usize {
    FxHashSet::<TargetId>::from_iter(uses.map(|found| found.target)).len()
}

#[component]
fn UseRow<'a>(found: &'a Use, value: &'a str, with_origin: bool) -> AnyView {
    let language = use_page().scope().target(found.target).language_of(found.item);
    view! {
        <Line>
            <TargetLink target=found.target />
            <Badge when=found.effect.is_of_link() text="link" />
            <Badge
                when=found.effect == EffectKind::InterfaceInclude
                text="interface"
                explanation="Passed on to consumers"
            />
            <SourcesBadge target=found.target kind=found.effect item=found.item />
            {with_origin
                .then(|| {
                    view! {
                        <SettingOrigin
                            target=found.target
                            kind=found.effect
                            language
                            item=found.item
                            only=Some(value)
                        />
                    }
                })}
            <Spacer />
            <TraceButton trace=found.item.trace />
        </Line>
    }
    .into_any()
}

/// Every value of the setting, or why there is none.
#[component]
fn SettingPane(kind: SettingKind, name: String) -> impl IntoView {
    let (qualifier, values) = (Subject::Setting(kind).qualifier(), flags::uses(use_page().scope(), kind, &name));
    let is_whole_value = flags::name_of(kind, &name) != name;
    if is_whole_value && values.first().is_some_and(|(value, _)| *value != name) {
        return view! {
            <EmptyState reason=format!("No target has the {qualifier} {name} here")>
                <ButtonLink to=setting_route(kind, &name) text="See its other values" />
            </EmptyState>
        }
        .into_any();
    } else if values.is_empty() {
        let reason = if name.is_empty() {
            format!("Choose a {qualifier}")
        } else {
            format!("No target has the {qualifier} {name} here")
        };
        return view! {
            <EmptyState reason>
                <ButtonLink to=Route::to(&["search"]).with("q", &format!("{qualifier}:{name}")) text="Search" />
            </EmptyState>
        }
        .into_any();
    }
    let targets = targets_among(values.iter().flat_map(|(_, uses)| uses));
    let summary = match values.len() - 1 {
        _ if !is_whole_value => {
            format!("{qualifier} in {}, with {}", count(targets, "target"), count(values.len(), "value"))
        }
        0 => format!("{qualifier} in {}", count(targets, "target")),
        others => {
            let own = targets_among(values[0].1.iter());
            format!("{qualifier} in {}; {} below", count(own, "target"), count(others, "other value"))
        }
    };
    let (filter, subject) = (text_filter(), flags::name_of(kind, &name).to_owned());
    let sheet = move |filter: Filter| {
        let mut parts =
            Vec::from_iter(values.iter().enumerate().filter_map(|(at, value)| value_section(at, value, &filter)));
        let place = if targets > MAX_ABOVE_MENTIONS { 0 } else { parts.len() };
        // A search of the files' text is only a lead, which the trace makes needless.
        if use_page().evidence().configure_of_reply().is_none() {
            parts.insert(place, view! { <Mentions name=&subject /> }.into_any());
        }
        view! { <Sheet>{parts}</Sheet> }
    };
    view! {
        <div class="pane setting">
            <Toolbar>
                <Copyable text=&name>
                    <h1>{name.clone()}</h1>
                </Copyable>
                <Dim text=summary />
                <FilterBox name="q" label="Filter targets" />
            </Toolbar>
            <Keyed key=move || filter.get() children=sheet />
        </div>
    }
    .into_any()
}
