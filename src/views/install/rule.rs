//! Shows one install rule, and how links name it.

use cmake_reply_core::install::{self, Installed};
use cmake_reply_core::model::{FrameId, Installer, InstallerId, InstallerKind};
use cmake_reply_core::paths;
use leptos::prelude::*;

use crate::state::page::use_page;
use crate::state::route::Route;
use crate::widgets::EagerChildren;
use crate::widgets::{
    Badge, CallStack, Fact, Facts, Heading, Hint, Line, Link, ListSection, Notice, PathFact, PathListFact, PathValue,
    PeerLink, RowList, Section, Sheet, Spacer, Tone, TraceButton, Value, ValueFact,
};

/// Names a rule by the call that made it, since its position differs between configurations.
pub fn rule_key(id: InstallerId) -> String {
    let page = use_page();
    let installers = &page.scope().config.installers;
    let rule = &installers[id.index()];
    let in_directory = installers[..id.index()].iter().rev().take_while(|other| other.directory == rule.directory);
    let (directory, call) = call_of(rule);
    format!("{directory}.{call}.{}", in_directory.filter(|other| other.trace == rule.trace).count())
}

pub fn find(key: &str) -> Option<InstallerId> {
    let numbers: Vec<usize> = key.split('.').filter_map(|number| number.parse().ok()).collect();
    let &[directory, call, nth] = numbers.as_slice() else { return None };
    use_page()
        .scope()
        .config
        .installers()
        .filter(|(_, rule)| call_of(rule) == (directory, call))
        .nth(nth)
        .map(|(id, _)| id)
}

pub fn rule_route(id: InstallerId) -> Route {
    Route::to(&["install"]).with("rule", &rule_key(id))
}

#[component]
pub fn RuleBadges<'a>(entry: &'a Installed) -> AnyView {
    let page = use_page();
    let (build, rule) = (page.build(), &page.scope().config[entry.rule]);
    let namelink = build.text(rule.namelink);
    view! {
        <Badge
            when=entry.collides
            tone=Tone::Bad
            text="collision"
            explanation="A different source is installed to the same path"
        />
        <Badge
            when=paths::is_absolute(build.text(rule.destination))
            tone=Tone::Warning
            text="absolute"
            explanation="The destination ignores the prefix"
        />
        <Badge when=rule.is_optional text="optional" explanation="Skipped if the source does not exist" />
        <Badge
            when=rule.is_excluded_from_all
            text="excluded from all"
            explanation="Installed only when its component is named"
        />
        <Badge when=rule.is_for_all_components text="all components" explanation="Runs for every component" />
        <Badge when=rule.is_import_library text="import library" />
        <Badge
            when=namelink == "only"
            text="namelink"
            explanation="Installs only the symbolic link that the linker looks for"
        />
        <Badge
            when=!matches!(namelink, "" | "only")
            text={if namelink == "skip" { "without namelink".to_owned() } else { format!("namelink: {namelink}") }}
            explanation="The linker's symbolic link is left to another rule"
        />
    }
    .into_any()
}

#[component]
pub fn RuleDetail<'a>(entries: &'a [Installed], selected: usize, prefix: &'a str) -> AnyView {
    let page = &use_page();
    let (build, scope, entry) = (page.build(), page.scope(), &entries[selected]);
    let rule = &scope.config[entry.rule];
    let is_export = rule.kind == InstallerKind::Export;
    let destination = install::destination(scope, rule, prefix);
    let about = view! {
        <Facts>
            <PathFact label="Installed as" text=entry.path.as_deref() />
            <PathFact label={if rule.script.is_some() { "Script" } else { "From" }} text=entry.source.as_deref() />
            {(entry.is_directory && entry.source.is_none())
                .then(|| view! { <Fact label="Creates">"an empty directory"</Fact> })}
            <Fact label="Rule type">
                <Value text=rule.kind.name(build) />
            </Fact>
            <Fact label="Component">
                <Link
                    to=Route::to(&["install"]).with("component", &build[rule.component])
                    text=&build[rule.component]
                />
            </Fact>
            <ValueFact label="Destination" text=rule.destination.map(|destination| &build[destination]) />
            <PathFact label="With the prefix" text=destination.as_deref() />
            {rule
                .targets
                .first()
                .filter(|_| !is_export)
                .map(|&peer| {
                    view! {
                        <Fact label="Target">
                            <PeerLink peer />
                        </Fact>
                    }
                })}
            <ValueFact label={if is_export { "Export" } else { "Set" }} text=rule.name.map(|name| &build[name]) />
            <ValueFact label="Set type" text=rule.set_type.map(|kind| &build[kind]) />
            <PathListFact label="Base directories" paths=build.texts(&rule.base_directories) />
            <ValueFact
                label="Project"
                text=scope.config[rule.directory].project.map(|project| &build[scope.config[project].name])
            />
            <Fact label="Directory">
                <PathValue text=build.source_path(scope.config[rule.directory].source) />
            </Fact>
        </Facts>
    };
    let rivals = install::collisions(scope, entries).into_iter().find(|group| group.contains(&selected)).map(|group| {
        let sources = view! {
            <RowList
                items=group.iter().map(|&entry| entries[entry].clone()).collect()
                row=|entry: &Installed| {
                    view! {
                        <Line>
                            <PathValue text=entry.source.as_deref().unwrap_or_default() />
                            <Spacer />
                            <TraceButton trace=use_page().scope().config[entry.rule].trace />
                        </Line>
                    }
                }
            />
        };
        view! {
            <Section heading="Sources that land on this path" count=group.len()>
                <Hint>"Where both are installed, one overwrites the other."</Hint>
                {sources}
            </Section>
        }
    });
    let siblings: Vec<String> =
        entries.iter().filter(|other| other.rule == entry.rule).filter_map(|other| other.path.clone()).collect();
    let name = entry.path.as_deref().map_or(rule.kind.name(build), paths::file_name);
    view! {
        <Sheet>
            <div class="title-line">
                <Heading>{name}</Heading>
                <RuleBadges entry />
            </div>
            {entry
                .unknown
                .map(|part| view! { <Notice tone=Tone::Warning>{format!("The reply cannot know {part}.")}</Notice> })}
            {about}
            {rivals}
            {rule
                .trace
                .map(|top| {
                    view! {
                        <Section heading="Backtrace">
                            <CallStack top />
                        </Section>
                    }
                })}
            <ListSection
                when=is_export
                heading="Exported targets"
                items=rule.targets.to_vec()
                row=|&peer| {
                    view! {
                        <Line>
                            <PeerLink peer />
                        </Line>
                    }
                }
            />
            <ListSection
                when={siblings.len() > 1}
                heading="All paths of this rule"
                items=siblings
                row=|installed| {
                    view! {
                        <Line>
                            <PathValue text=installed />
                        </Line>
                    }
                }
            />
        </Sheet>
    }
    .into_any()
}

fn call_of(rule: &Installer) -> (usize, usize) {
    (rule.directory.index(), rule.trace.map_or(0, FrameId::index))
}

/// A row that selects the entry.
#[component]
pub fn EntryLink<'a>(entry: &'a Installed, #[prop(optional)] children: EagerChildren) -> AnyView {
    let page = use_page();
    let (key, item) = (rule_key(entry.rule), entry.position.to_string());
    let component = view! { <span class="dim">{&page.build()[page.scope().config[entry.rule].component]}</span> };
    view! {
        <a class="line" href=move || Route::current().with("rule", &key).with("item", &item).href()>
            {children}
            <RuleBadges entry />
            <Spacer />
            {component}
        </a>
    }
    .into_any()
}
