//! The index with its queries and responses, and a builder for new queries.

use cmake_reply_core::command_line::Shell;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::model::{Index, Object, ObjectKind, Query};
use cmake_reply_core::query_builder::{self, Request};
use leptos::prelude::*;

use crate::browser;
use crate::state::page::page;
use crate::state::route::{Route, param, replace_param};
use crate::widgets::*;

pub fn view() -> AnyView {
    let (raw, filter) = (param("raw"), text_filter());
    let content = move |raw: String| {
        let page = page();
        let index = &page.build().index;
        match (raw.as_str(), index.objects.iter().find(|object| object.json_file == raw)) {
            ("index", _) => raw_json(index.file),
            (_, Some(object)) if !raw.is_empty() => raw_json(object.file),
            _ => sheet((about(index), region(move || filter.get(), queries))),
        }
    };
    let bar = toolbar((
        title("Queries"),
        tabs("raw", "Index", &[("", "Index"), ("index", "Raw JSON")]),
        filter_box("q", "Filter queries"),
    ));
    split("queries", 55.0, pane((bar, region(move || raw.get(), content))), sheet(builder()))
}

fn about(index: &Index) -> AnyView {
    let (major, minor, patch) = index.cmake_release;
    let known = |text: &str| (!text.is_empty()).then(|| path(text));
    let dirty = badges(&[(index.is_dirty, "dirty", "Built from a modified source tree")]);
    let object_row = |object: &Object| {
        let raw = object.file.map(|_| link(Route::to(&["queries"]).with("raw", &object.json_file), "raw JSON"));
        line((
            object_name(object),
            dim(&object.json_file),
            spacer(),
            raw.unwrap_or_else(|| badge(Tone::Bad, "missing", "")),
        ))
    };
    (
        facts(vec![
            ("Index", Some(value(&index.name))),
            ("Newer error index", index.failed_run.as_deref().filter(|_| !index.is_error_index()).map(value)),
            ("CMake", Some((value(&index.cmake_version), dirty).into_any())),
            (
                "Release",
                (!index.cmake_suffix.is_empty())
                    .then(|| value(&format!("{major}.{minor}.{patch}, suffix {}", index.cmake_suffix))),
            ),
            ("Generator", Some(value(&index.generator))),
            ("cmake", known(&index.cmake_path)),
            ("ctest", known(&index.ctest_path)),
            ("cpack", known(&index.cpack_path)),
            ("Root", known(&index.cmake_root)),
        ]),
        section("Objects", Some(index.objects.len()), rows(index.objects.clone(), object_row)),
    )
        .into_any()
}

fn object_name(object: &Object) -> AnyView {
    span("mono whole", format!("{} {}", object.kind, object.version))
}

fn queries(filter: Filter) -> AnyView {
    let page = page();
    let matches = |query: &&Query| {
        filter.matches(&[
            query.client.as_deref().unwrap_or("shared"),
            &query.file,
            query.request.as_deref().unwrap_or_default(),
        ])
    };
    let mut shown: Vec<&Query> = page.build().index.queries.iter().filter(matches).collect();
    shown.sort_by(|a, b| a.client.cmp(&b.client));
    let clients = shown.chunk_by(|a, b| a.client == b.client).map(|queries| {
        let heading = queries[0]
            .client
            .as_ref()
            .map_or("Shared queries".to_owned(), |client| format!("Queries of client-{client}"));
        let data = queries
            .iter()
            .find_map(|query| query.client_data.as_deref())
            .map(|data| line((dim("client data"), value(data))));
        section(heading, Some(queries.len()), (data, rows(queries.iter().copied().cloned().collect(), query_row)))
    });
    let none = shown.is_empty().then(|| hint("No query matches. Those made with cmake_file_api() may leave no entry."));
    (clients.collect_view(), none).into_any()
}

fn query_row(query: &Query) -> AnyView {
    let response = match &query.response {
        Some(Ok(object)) => object_name(object),
        Some(Err(error)) => (badge(Tone::Warning, "error", ""), span("text", error)).into_any(),
        None => dim("no requests"),
    };
    line((span("mono whole", &query.file), query.request.as_deref().map(value), dim("→"), response))
}

/// Its state is `?kinds=`: names, each with a minimum minor version after a dot, or `none`.
pub fn builder() -> AnyView {
    let (kinds, directory, shell) = (param("kinds"), param("build"), param("shell"));
    let requests = Memo::new(move |_| match kinds.read().as_str() {
        "" => query_builder::everything(),
        kinds => kinds.split(',').filter_map(parse_request).collect(),
    });
    let outputs = |(requests, directory, shell): (Vec<Request>, String, Shell)| {
        if requests.is_empty() {
            return hint("Tick at least one kind of object.");
        }
        let directory = if directory.is_empty() { "build" } else { &directory };
        let json = query_builder::query_json(&requests);
        let call = match requests.as_slice() {
            [Request { kind: ObjectKind::ConfigureLog, .. }] => ().into_any(),
            _ => code_block(&query_builder::file_api_call(&requests)),
        };
        (
            section(
                "Stateless queries",
                None,
                (
                    hint("Empty files, for any CMake from 3.14. They get the newest minor version that it has."),
                    code_block(&query_builder::stateless_commands(&requests, directory, shell)),
                ),
            ),
            section(
                "query.json",
                None,
                (
                    hint(format!(
                        "Save it as {directory}/.cmake/api/v1/query/client-NAME/query.json and re-run CMake."
                    )),
                    code_block(&json),
                    action("Download query.json", move || browser::save("query.json", &json)),
                ),
            ),
            section(
                "In CMakeLists.txt",
                None,
                (hint("For CMake 3.27 and later. The command cannot ask for configureLog."), call),
            ),
        )
            .into_any()
    };
    (
        heading("Query builder"),
        block("rows", ObjectKind::ALL.map(|kind| kind_row(kind, requests)).collect_view()),
        toolbar((
            text_field("build", "Build directory", "build"),
            tabs("shell", "Shell", &[("", "POSIX"), ("powershell", "PowerShell"), ("windows", "cmd")]),
        )),
        region(move || (requests.get(), directory.get(), shell_named(&shell.read()).unwrap_or(Shell::Posix)), outputs),
    )
        .into_any()
}

fn parse_request(text: &str) -> Option<Request> {
    let (name, minor) = text.split_once('.').unwrap_or((text, "0"));
    Some(Request { kind: ObjectKind::ALL.into_iter().find(|kind| kind.name() == name)?, minor: minor.parse().ok()? })
}

fn kind_row(kind: ObjectKind, requests: Memo<Vec<Request>>) -> AnyView {
    let minor_of = move |kind| requests.read().iter().find(|request| request.kind == kind).map(|request| request.minor);
    let set = move |minor: Option<u32>| {
        let chosen = ObjectKind::ALL
            .map(|other| Some(format!("{}.{}", other.name(), if other == kind { minor? } else { minor_of(other)? })));
        let text = chosen.into_iter().flatten().collect::<Vec<_>>().join(",");
        replace_param("kinds", if text.is_empty() { "none" } else { &text });
    };
    let versions = (0..).zip(kind.releases()).map(|(minor, (release_major, release_minor))| {
        let label = format!("{}.{minor} or later (CMake {release_major}.{release_minor})", kind.major());
        view! { <option value=minor prop:selected=move || minor_of(kind).unwrap_or(0) == minor>{label}</option> }
    });
    line(view! {
        <label class="toggle mono">
            <input type="checkbox" prop:checked=move || minor_of(kind).is_some() on:change=move |event| set(event_target_checked(&event).then_some(0)) />
            {kind.name()}
        </label>
        {spacer()}
        <select aria-label=format!("{} version", kind.name()) on:change=move |event| set(event_target_value(&event).parse().ok())>
            {versions.collect_view()}
        </select>
    })
}
