//! Sums up what would be installed, and says where the reply cannot tell.

use cmake_reply_core::install::{self, Installed};
use cmake_reply_core::model::{Item, TargetId};
use cmake_reply_core::text::count;
use leptos::prelude::*;

use super::rule::EntryLink;
use crate::state::page::use_page;
use crate::widgets::{
    Dim, Heading, Hint, Line, ListSection, Notice, PathValue, Sheet, Spacer, TargetLink, Tone, TraceButton,
};

#[component]
pub fn Summary<'a>(entries: &'a [Installed]) -> AnyView {
    let page = &use_page();
    let scope = page.scope();
    let unknown =
        entries.chunk_by(|a, b| a.rule == b.rule).filter(|rule| rule.iter().any(|it| it.unknown.is_some())).count();
    let flagged = Vec::from_iter(entries.iter().filter(|entry| entry.collides).cloned());
    let colliding = Vec::from_iter(install::collisions(scope, &flagged).iter().map(|group| flagged[group[0]].clone()));
    let collision = |entry: &Installed| {
        view! {
            <EntryLink entry>
                <span class="text mono">{entry.path.clone().unwrap_or_default()}</span>
            </EntryLink>
        }
    };
    view! {
        <Sheet>
            <Heading>"What cmake --install would create"</Heading>
            <Hint>
                {format!(
                    "From {}. Choose a file to see its rule, its target and its backtrace.",
                    count(scope.config.installers.len(), "rule"),
                )}
            </Hint>
            {(unknown > 0)
                .then(|| {
                    let text = "A reply does not list the contents of a directory or a bundle, an export's per-configuration file, or what a script does.";
                    view! {
                        <Notice tone=Tone::Warning>
                            {format!(
                                "The tree is incomplete at {}, marked \"unknown\". {text}",
                                count(unknown, "rule"),
                            )}
                        </Notice>
                    }
                })}
            <InstallDoubts />
            <ListSection
                when=!colliding.is_empty()
                heading="Paths that different sources land on"
                items=colliding
                row=collision
            />
        </Sheet>
    }.into_any()
}

/// Before codemodel 2.3 a reply has no rules, but each target names its destinations.
#[component]
pub fn DestinationsOnly() -> impl IntoView {
    let page = &use_page();
    let (build, config) = (page.build(), page.scope().config);
    let destinations: Vec<(TargetId, Item)> = config
        .targets()
        .flat_map(|(id, target)| target.install_destinations.iter().map(move |&item| (id, item)))
        .collect();
    let row = |&(id, item): &(TargetId, Item)| {
        let page = use_page();
        view! {
            <Line>
                <TargetLink target=id />
                <Dim text="→" />
                <PathValue text=&install::apply_prefix(page.scope(), &page.build()[item.text], page.install_prefix()) />
                <Spacer />
                <TraceButton trace=item.trace />
            </Line>
        }
    };
    let has_rules = config.directories.iter().any(|directory| directory.has_install_rule);
    let text = format!(
        "CMake {} cannot report install rules: that takes CMake 3.21 (codemodel 2.3). {}",
        build.index.cmake_version,
        if has_rules { "It tells only where targets go." } else { "It does say that this project has none." }
    );
    view! {
        <Sheet>
            <h1>"Install"</h1>
            <Notice tone=Tone::Warning>{text}</Notice>
            <InstallDoubts />
            <ListSection when=has_rules heading="Target destinations" items=destinations row />
        </Sheet>
    }
}

#[component]
fn InstallDoubts() -> impl IntoView {
    let page = &use_page();
    let remark = install::prefix(page.scope()).and_then(|prefix| prefix.remark);
    let doubts = install::doubts_about_rules(page.scope())
        .into_iter()
        .map(|doubt| view! { <Notice tone=Tone::Warning>{doubt}</Notice> });
    view! {
        {remark.map(|remark| view! { <Notice>{remark}</Notice> })}
        {doubts.collect_view()}
    }
}
