//! Shows what a build would compile and link after some files change.

use cmake_reply_core::built::{self, Rebuild, RebuiltTarget};
use cmake_reply_core::export::built as export;
use cmake_reply_core::text::{count, duration, some_of};
use leptos::prelude::*;

use crate::state::page::use_page;
use crate::widgets::{
    Badge, BuildNotices, Dim, FilterBox, Heading, Line, ListFooter, Notice, Pane, Rows, Spacer, TargetLink, TimeCell,
    Tone, Toolbar, VirtualList, shared_memo, text_filter,
};

/// "recompiles 3 objects and relinks 2 targets: about 4 s of work…"
pub fn sentence_on(rebuild: &Rebuild) -> String {
    let page = use_page();
    let times = &page.scope().built().times;
    let what =
        format!("recompiles {} and relinks {}", count(rebuild.objects(), "object"), count(rebuild.relinks(), "target"));
    match built::critical_path(page.scope(), page.graph(), times, &rebuild.steps).last() {
        Some(hop) => {
            let [work, least] = [times.sum_of(&rebuild.steps), hop.finish].map(duration);
            format!("{what}. By the log that is about {work} of work, and {least} with unlimited cores.")
        }
        None => format!("{what}."),
    }
}

/// `files` has one path on each line.
#[component]
pub fn RebuildPane(files: String) -> impl IntoView {
    let page = use_page();
    let (scope, records) = (page.scope(), page.scope().built());
    let files = Vec::from_iter(files.lines().map(str::trim).filter(|file| !file.is_empty()));
    let rebuild = built::rebuild(scope, page.graph(), &records.reads, &records.times, &files);
    let lead = format!("A change {}", sentence_on(&rebuild));
    let reconfigures = (!rebuild.cmake_inputs.is_empty()).then(|| {
        let text =
            format!("CMake runs again for {}, after which anything can be rebuilt.", some_of(&rebuild.cmake_inputs));
        view! { <Notice tone=Tone::Warning>{text}</Notice> }
    });
    let unread = (!rebuild.unread.is_empty()).then(|| {
        view! { <Notice tone=Tone::Warning>{format!("No compile is known to read {}.", some_of(&rebuild.unread))}</Notice> }
    });
    let mut remarks = built::remarks_on_reads(scope, &records.reads, &records.times);
    remarks.push("Custom commands are not followed: a reply does not have their inputs.".to_owned());
    let notices = view! { <BuildNotices problem=records.reads.problem.clone() remarks /> };

    let (filter, total) = (text_filter(), rebuild.targets.len());
    let whole = rebuild.targets.iter().map(|rebuilt| rebuilt.milliseconds).max().unwrap_or(0);
    let shown = shared_memo(move || {
        let (page, filter) = (use_page(), filter.get());
        Vec::from_iter(rebuild.targets.iter().filter(|it| filter.matches(&[page.scope().name(it.target)])).cloned())
    });
    let row = move |rebuilt: &RebuiltTarget| {
        let cause = match rebuilt.through {
            Some(target) => view! {
                <Dim text="takes the new file of" />
                <TargetLink target />
            }
            .into_any(),
            None if rebuilt.objects.is_empty() => {
                view! { <Dim text="compiles it, and has no record of that yet" /> }.into_any()
            }
            None => view! { <Dim text=format!("recompiles {}", count(rebuilt.objects.len(), "object")) /> }.into_any(),
        };
        let (target, relinks, milliseconds) = (rebuilt.target, rebuilt.relinks, rebuilt.milliseconds);
        view! {
            <Line>
                <TargetLink target />
                {cause}
                <Badge when=relinks text="relinks" />
                <Spacer />
                {(whole > 0).then(|| view! { <TimeCell milliseconds of=whole /> })}
            </Line>
        }
    };
    view! {
        <Pane>
            <Toolbar>
                <Heading>{lead}</Heading>
                <FilterBox name="q" label="Filter targets" />
            </Toolbar>
            <div class="notices">{reconfigures} {unread} {notices}</div>
            {(total > 0)
                .then(|| view! { <VirtualList label="Affected targets" rows=move || Rows::of(shown.get(), row) /> })}
            <ListFooter
                noun="target"
                file_stem="impact"
                counts=move || (shown.get().len(), total)
                table=move || export::rebuild(use_page().scope(), &shown.get_untracked())
            />
        </Pane>
    }
}
