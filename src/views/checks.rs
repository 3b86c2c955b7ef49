//! Shows the findings of the checks, each with its consequence and its fix.

use cmake_reply_core::checks::{
    CHECKS, Check, Citation, Coverage, Finding, NEEDS_BUILD, NEEDS_NINJA, NEEDS_TRACE, Reported,
};
use cmake_reply_core::configure::CommandRef;
use cmake_reply_core::configure::warnings::CMakeWarning;
use cmake_reply_core::export::tables;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::text::count;
use cmake_reply_core::{Sort, ViewId};
use leptos::prelude::*;

use super::install::rule_route;
use crate::state::page::use_page;
use crate::state::preparation::Preparation;
use crate::state::route::Route;
use crate::widgets::{
    Badge, CMakeLineLink, Dim, FilterBox, Hint, Keyed, LazySection, LevelBadge, Line, LineLink, Link, ListFooter, Pane,
    PlaceButton, Prepared, RowList, Section, SettingOrigin, Sheet, Spacer, TargetLink, Tone, Toolbar, Value,
    text_filter, with_code,
};

const FINDINGS_OPEN: usize = 5;
const MAX_FINDINGS: usize = 200;
const MAX_INLINE_TARGETS: usize = 6;

#[component]
pub fn ChecksView() -> impl IntoView {
    view! {
        <Prepared
            steps=Preparation::of_checks()
            waiting="Running the checks on every target…"
            content=|| view! { <ChecksPane /> }.into_any()
        />
    }
}

#[component]
fn ChecksPane() -> impl IntoView {
    let filter = text_filter();
    let counts =
        move || (use_page().findings_matching(&filter.read()).len(), use_page().findings().map(Vec::len).sum());
    view! {
        <Pane>
            <Toolbar>
                <h1>"Checks"</h1>
                <FilterBox name="q" label="Filter findings" />
            </Toolbar>
            <Keyed key=move || filter.get() let:filter>
                <Sheet>
                    <FindingsReport filter=&filter />
                </Sheet>
            </Keyed>
            <ListFooter
                noun="finding"
                file_stem="checks"
                counts
                table=move || {
                    tables::checks(use_page().scope(), &use_page().findings_matching(&filter.read_untracked()))
                }
            />
        </Pane>
    }
}

#[component]
fn FindingsReport<'a>(filter: &'a Filter) -> AnyView {
    let page = &use_page();
    let found = page.findings_by_severity(filter);
    let sections = found.chunk_by(|a, b| a.0.id == b.0.id && a.0.level_of(a.1) == b.0.level_of(b.1)).map(|findings| {
        let (check, first) = findings[0];
        // Advice that all the findings share is given once.
        let shares_advice = findings.iter().all(|(_, finding)| advice_of(check, finding) == advice_of(check, first));
        let list = findings.iter().take(MAX_FINDINGS).enumerate().map(|(position, &(_, finding))| {
            let owned = finding.clone();
            view! {
                <LazySection
                    heading=&finding.summary
                    content=move || {
                        let advice = (!shares_advice).then(|| view! { <Advice check finding=&owned /> });
                        view! {
                            <FindingDetails finding=&owned />
                            {advice}
                        }
                    }
                    open={position < FINDINGS_OPEN}
                />
            }
        });
        let more = (findings.len() > MAX_FINDINGS).then(|| view! { <Hint>"The export has the other findings."</Hint> });
        view! {
            <Section
                heading=check.title
                count=findings.len()
                mark=view! { <LevelBadge level=check.level_of(first) /> }.into_any()
            >
                <Hint>{with_code(check.explanation)}</Hint>
                <BlindSpots check />
                <div class="findings">{list.collect_view()}</div>
                {more}
                {shares_advice.then(|| view! { <Advice check finding=first /> })}
            </Section>
        }
    });
    let silent = CHECKS.iter().zip(page.findings());
    let silent = silent.filter(|(check, findings)| findings.is_empty() && filter.matches(&[check.id, check.title]));
    let mut silent = Vec::from_iter(silent.map(|(check, _)| (check, page.coverage_of(check))));
    silent.order_by_key(|&(_, it)| (it.obstacle.clone(), it.blind_spots.clone()));
    let mut above: &[String] = &[];
    let rows = silent.chunk_by(|a, b| a.1 == b.1).map(|alike| {
        let said = std::mem::replace(&mut above, &alike[0].1.blind_spots);
        view! { <SilentChecks alike said /> }
    });
    let silent = (!silent.is_empty()).then(|| {
        view! {
            <Section heading="Checks without findings">
                <div class="rows">{rows.collect_view()}</div>
            </Section>
        }
    });
    let nothing = (found.is_empty() && silent.is_none()).then(|| view! { <Hint>"Nothing matches."</Hint> });
    view! {
        {sections.collect_view()}
        <CMakeWarnings filter />
        <AcceptedFindings />
        {silent}
        {nothing}
    }
    .into_any()
}

fn advice_of<'a>(check: &Check, finding: &'a Finding) -> [&'a str; 2] {
    [check.consequence_of(finding), check.fix_for(finding)]
}

#[component]
fn Advice<'a>(check: &'a Check, finding: &'a Finding) -> AnyView {
    let [consequence, fix] = advice_of(check, finding).map(with_code);
    view! {
        <dl class="advice">
            <dt>"Effect"</dt>
            <dd>{consequence}</dd>
            <dt>"Fix"</dt>
            <dd>{fix}</dd>
        </dl>
    }
    .into_any()
}

/// Lists the warnings that CMake itself printed during the configure.
#[component]
fn CMakeWarnings<'a>(filter: &'a Filter) -> AnyView {
    let page = use_page();
    let matches = |warning: &&CMakeWarning| filter.matches(&[&warning.text, &warning.place().unwrap_or_default()]);
    let warnings = Vec::from_iter(page.cmake_warnings().iter().filter(matches));
    let items = warnings.iter().take(MAX_FINDINGS).map(|warning| {
        view! {
            <li class="statement">
                <p>{warning.text.clone()}</p>
                <Badge when={warning.repeats > 1} text=count(warning.repeats, "time") />
                {warning.call.as_ref().map(|call| view! { <LineLink file=&call.file line=call.line /> })}
            </li>
        }
    });
    let more =
        (warnings.len() > MAX_FINDINGS).then(|| view! { <Hint>"Use the filter to see the other warnings."</Hint> });
    if warnings.is_empty() {
        return ().into_any();
    }
    view! {
        <Section heading="CMake's warnings" count=warnings.len()>
            <ul class="statements">{items.collect_view()}</ul>
            {more}
        </Section>
    }
    .into_any()
}

/// Says how many findings the project's `allow` comments hide, and points out mistakes in those comments.
#[component]
fn AcceptedFindings() -> impl IntoView {
    let page = use_page();
    let accepted = CHECKS.iter().map(|check| Reported::grouped(page.scope(), page.accepted_of(check)).len()).sum();
    let mut notes = page.allow_comments().mistakes();
    if accepted > 0 {
        notes.insert(
            0,
            format!("Not shown: {} accepted by `# cmake-reply: allow(…)` comments.", count(accepted, "finding")),
        );
    }
    notes.iter().map(|note| view! { <Hint>{with_code(note)}</Hint> }).collect_view()
}

/// Checks that found nothing and have the same coverage. `said` holds the reasons that the group above has given.
#[component]
fn SilentChecks<'a>(alike: &'a [(&'static Check, &'a Coverage)], said: &'a [String]) -> AnyView {
    let coverage = alike[0].1.clone();
    let (tone, text, explanation) = match coverage.obstacle.as_deref() {
        _ if coverage.is_whole() => (Tone::Good, "none", ""),
        Some(NEEDS_TRACE) => (Tone::Plain, "needs a trace", ""),
        Some(NEEDS_BUILD) => (Tone::Plain, "needs a build", ""),
        Some(NEEDS_NINJA) => (Tone::Plain, "needs build.ninja", ""),
        Some(_) if coverage.needs_newer_cmake => (Tone::Warning, "this CMake cannot report it", ""),
        Some(_) => (Tone::Plain, "needs more files", ""),
        None => (Tone::Warning, "not fully checked", "Nothing was found in the part that could be checked"),
    };
    let own = coverage.blind_spots.strip_prefix(said).filter(|_| !said.is_empty());
    let lead = coverage.obstacle.clone().into_iter().chain(own.map(|_| "As above.".to_owned()));
    let reasons = lead.chain(own.unwrap_or(&coverage.blind_spots).iter().cloned());
    let reasons = Vec::from_iter(reasons).join(" ");
    let titles = alike.iter().map(|(check, _)| {
        view! {
            <div class="line member" title=check.explanation>
                {check.title}
            </div>
        }
    });
    view! {
        <div class="line shared-origin">
            <Badge tone text explanation />
            <div class="origin inline">{reasons}</div>
        </div>
        {titles.collect_view()}
    }
    .into_any()
}

#[component]
fn BlindSpots<'a>(check: &'a Check) -> AnyView {
    let page = &use_page();
    let coverage = page.coverage_of(check).clone();
    coverage.blind_spots.into_iter().map(|spot| view! { <Hint>{spot}</Hint> }).collect_view().into_any()
}

#[component]
fn FindingDetails<'a>(finding: &'a Finding) -> AnyView {
    let citation_row = |citation: &Citation| {
        let rule = citation.rule.map(|rule| view! { <Link to=rule_route(rule) text="rule" /> });
        let from = citation.target.zip(citation.setting).map(|(target, (kind, item))| {
            view! {
                <SettingOrigin
                    target
                    kind
                    language=use_page().scope().target(target).language_of(item)
                    item
                    only=Some(&citation.text)
                />
            }
            .into_any()
        });
        let in_source = citation.in_source.as_ref().map(|line| view! { <CMakeLineLink line /> });
        view! {
            <Line>
                {citation.target.map(|target| view! { <TargetLink target /> })} <Value text=&citation.text /> {from}
                {rule} <Spacer /> {in_source}
                <PlaceButton place=citation
                    .backtrace
                    .map(CommandRef::Frame)
                    .or(citation.command.filter(|_| citation.setting.is_none()).map(CommandRef::Command)) />
            </Line>
        }
    };
    let citations = view! { <RowList items=finding.citations.clone() row=citation_row /> };
    let targets = finding.targets.clone();
    let affected = match targets.len() {
        0 | 1 => ().into_any(),
        _ if targets.iter().all(|&target| finding.citations.iter().any(|cited| cited.target == Some(target))) => {
            ().into_any()
        }
        2..=MAX_INLINE_TARGETS => view! {
            <Line>
                <Dim text="In" />
                {targets.into_iter().map(|target| view! { <TargetLink target /> }).collect_view()}
            </Line>
        }
        .into_any(),
        many => view! {
            <LazySection
                heading=format!("In {}", count(many, "target"))
                content=move || {
                    view! {
                        <RowList
                            items=targets.clone()
                            row=|&target| {
                                view! {
                                    <Line>
                                        <TargetLink target />
                                    </Line>
                                }
                            }
                        />
                    }
                }
            />
        }
        .into_any(),
    };
    let lacks_line = use_page().evidence().configure_of_reply().is_none()
        && finding.citations.iter().any(|cited| cited.setting.is_some() && cited.backtrace.is_none());
    let remedy = lacks_line.then(|| {
        view! {
            <Hint>
                "A trace would show the line behind each of these. "
                <Link to=Route::to(ViewId::Evidence) text="How to add one" />
            </Hint>
        }
    });
    view! {
        {citations}
        {remedy}
        <div class="rows">{affected}</div>
    }
    .into_any()
}
