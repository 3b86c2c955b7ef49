//! One preset: each value with where it came from, and the command that it stands for.

use cmake_reply_core::Severity;
use cmake_reply_core::matching::preset_ranking;
use cmake_reply_core::presets::{Availability, Host, Kind, Preset, Presets, Setting, command_line};
use leptos::prelude::*;

use super::{inheritance, marks, preset_link};
use crate::state::page::page;
use crate::state::route::Route;
use crate::widgets::*;

const GROUPS: [(&str, &str); 3] =
    [("cacheVariables.", "Cache variables"), ("environment.", "Environment"), ("variables.", "Variables")];

pub fn view(presets: &Presets, position: usize, host: &Host) -> AnyView {
    let (page, preset) = (page(), &presets.presets[position]);
    let links =
        |found: Vec<&Preset>| (!found.is_empty()).then(|| found.into_iter().map(preset_link).collect_view().into_any());
    let configure = presets.configure_preset(position).filter(|&found| found != position);
    let about = facts(vec![
        ("Display name", preset.node.text_of("displayName").map(|text| span("text", text))),
        ("Description", preset.node.text_of("description").map(|text| span("text", text))),
        ("Defined at", Some(value(&format!("{}:{}", presets.files[preset.file].path, preset.node.at.line)))),
        ("Inherits", links(preset.parents.iter().map(|&parent| &presets.presets[parent]).collect())),
        ("Inherited by", links(presets.presets.iter().filter(|child| child.parents.contains(&position)).collect())),
        ("Configure preset", configure.map(|found| preset_link(&presets.presets[found]))),
    ]);
    let has_errors = presets.diagnostics.iter().any(|diagnostic| diagnostic.severity != Severity::Note);
    let refusal = has_errors.then(|| {
        notice(
            Tone::Bad,
            (
                "CMake refuses all presets while the files have errors. ",
                link(Route::current().at(&["presets"]), "See the errors"),
            ),
        )
    });

    let mut family = vec![position];
    let mut next = 0;
    while let Some(&member) = family.get(next) {
        let fresh =
            Vec::from_iter(presets.presets[member].parents.iter().filter(|parent| !family.contains(parent)).copied());
        family.extend(fresh);
        next += 1;
    }
    let found = page
        .build()
        .has_reply()
        .then(|| preset_ranking::rank(presets, page.build()))
        .and_then(|ranked| ranked.into_iter().find(|found| found.preset == position));
    let settings = |heading, group: &str| {
        let belongs = |path: &str| {
            GROUPS.iter().find(|(start, _)| path.starts_with(start)).map_or("", |(start, _)| start) == group
        };
        let rows = Vec::from_iter(
            preset
                .settings
                .iter()
                .filter(|(path, _)| belongs(path))
                .map(|(path, setting)| setting_row(presets, group, &path[group.len()..], setting)),
        );
        (!rows.is_empty()).then(|| section(heading, Some(rows.len()), table(&["Name", "Value", "From"], rows)))
    };
    sheet((
        block("title-line", (heading(&preset.name), dim(format!("{} preset", preset.kind.name())), marks(preset))),
        refusal,
        obstacle(presets, position),
        preset.remarks.iter().map(|remark| notice(Tone::Plain, remark.clone())).collect_view(),
        about,
        settings("Settings", ""),
        GROUPS.map(|(group, heading)| settings(heading, group)).collect_view(),
        (!preset.is_hidden).then(|| commands(presets, position, host)),
        found.map(|found| section("Against the open build", None, agreement_table("Preset", &found.agreements))),
        (family.len() > 1).then(|| section("Inheritance", None, inheritance(presets, &family, Some(0)))),
    ))
}

fn obstacle(presets: &Presets, position: usize) -> Option<AnyView> {
    let preset = &presets.presets[position];
    let consequence = match preset.availability {
        Availability::Enabled => return None,
        _ if preset.is_hidden => return None,
        Availability::Unknown => "It may not be usable.",
        Availability::LacksPackageGenerator => "CMake lists it, but CPack refuses to run.",
        _ if preset.kind == Kind::Configure => "CMake 4.5 does not list it.",
        _ => "CMake 4.5 does not list it. Earlier releases also list a preset that needs an unusable one.",
    };
    Some(notice(Tone::Warning, format!("{consequence} {}", preset.obstacle)))
}

fn setting_row(presets: &Presets, group: &str, name: &str, setting: &Setting) -> Vec<AnyView> {
    let values = setting.values.iter().map(|expanded| {
        line((
            value(&expanded.text),
            expanded
                .is_partial
                .then(|| badge(Tone::Warning, "unexpanded", "A macro in it depends on what is not known of the host")),
        ))
    });
    let written = setting.written.to_string();
    let is_expanded = written.contains('$')
        && setting.values.iter().any(|expanded| !written.contains(&expanded.text))
        && name != "condition";
    let overridden = setting.overrode.iter().map(|(from, node)| {
        line((
            dim("overrode"),
            span("text mono dim overridden", node.to_string()),
            dim("of"),
            preset_link(&presets.presets[*from]),
        ))
    });
    let cell = (
        values.collect_view(),
        setting.values.is_empty().then(|| {
            dim(match group {
                "" => "null",
                "environment." => "null: the preset does not set it, and the host's value stays",
                _ => "null: the preset does not set it",
            })
        }),
        (is_expanded || setting.written.get("type").is_some() && name != "condition")
            .then(|| line(span("text mono dim", written))),
        overridden.collect_view(),
    );
    vec![span("text mono", name), cell.into_any(), preset_link(&presets.presets[setting.from])]
}

fn commands(presets: &Presets, position: usize, host: &Host) -> AnyView {
    let preset = &presets.presets[position];
    let is_for_windows = host.system.as_deref() == Some("Windows");
    let steps = if preset.kind == Kind::Workflow { presets.steps(position) } else { vec![position] };
    let blocks = steps.into_iter().map(|step| {
        let own = &presets.presets[step];
        let title = (step != position).then(|| line((dim(own.kind.name()), preset_link(own))));
        (
            title,
            command_line::arguments(presets, step, host)
                .map(|words| command_block(is_for_windows, move |shell| shell.command(&words))),
        )
    });
    let is_partial = preset.settings.values().flat_map(|setting| &setting.values).any(|value| value.is_partial)
        || host.source_directory.is_none();
    let heading = if preset.kind == Kind::Workflow { "Steps" } else { "Equivalent command" };
    section(
        heading,
        None,
        (
            blocks.collect_view(),
            is_partial
                .then(|| hint("Macros that depend on the host are left as written. Set the host to fill them in.")),
        ),
    )
}
