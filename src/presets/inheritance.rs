//! Gives each preset its own settings and then its parents', of which the earlier wins.

use std::collections::BTreeMap;

use super::{Kind, Presets, Setting};
use crate::typed_json::{Json, Node};

const NOT_INHERITED: [&str; 8] =
    ["name", "hidden", "inherits", "displayName", "description", "vendor", "steps", "$comment"];
/// Objects whose members are inherited one by one. Any other is inherited whole.
const MERGED: [&str; 14] = [
    "cacheVariables",
    "environment",
    "variables",
    "warnings",
    "errors",
    "debug",
    "trace",
    "architecture",
    "toolset",
    "output",
    "execution",
    "filter",
    "filter.include",
    "filter.exclude",
];
const MOST_OVERRIDDEN: usize = 12;

pub fn apply(presets: &mut Presets) {
    let count = presets.presets.len();
    let mut unvisited_parents: Vec<Vec<(usize, Node)>> = Vec::new();
    for preset in 0..count {
        let (kind, names) = (presets.presets[preset].kind, presets.presets[preset].node.items_of("inherits").to_vec());
        unvisited_parents.push(
            names.into_iter().rev().filter_map(|name| Some((presets.refer(preset, kind, &name)?, name))).collect(),
        );
    }
    let (mut is_started, mut is_done) = (vec![false; count], vec![false; count]);
    for start in 0..count {
        let mut path = Vec::from_iter((!is_started[start]).then_some(start));
        while let Some(&preset) = path.last() {
            is_started[preset] = true;
            match unvisited_parents[preset].pop() {
                Some((parent, name)) if is_started[parent] && !is_done[parent] => {
                    let cycle = path
                        .iter()
                        .skip_while(|&&step| step != parent)
                        .chain([&parent])
                        .map(|&step| presets.presets[step].name.as_str());
                    let message = format!("The inheritance is cyclic: {}.", Vec::from_iter(cycle).join(" → "));
                    presets.error(preset, name.at, message);
                }
                Some((parent, _)) => {
                    presets.presets[preset].parents.push(parent);
                    path.extend((!is_done[parent]).then_some(parent));
                }
                None => {
                    presets.presets[preset].settings = settings_of(presets, preset);
                    is_done[preset] = true;
                    path.pop();
                }
            }
        }
    }
    (0..count).for_each(|preset| add_configure_environment(presets, preset));
}

fn settings_of(presets: &Presets, position: usize) -> BTreeMap<String, Setting> {
    let preset = &presets.presets[position];
    let mut settings = BTreeMap::new();
    let members = preset.node.members().iter().filter(|member| !NOT_INHERITED.contains(&member.key.as_str()));
    let mut pending = Vec::from_iter(members.map(|member| (member.key.clone(), &member.node)));
    while let Some((path, node)) = pending.pop() {
        let is_variable = ["cacheVariables.", "environment.", "variables."].iter().any(|group| path.starts_with(group));
        match &node.value {
            Json::Object(members) if MERGED.contains(&path.as_str()) => {
                pending.extend(
                    members
                        .iter()
                        .filter(|member| member.key != "$comment")
                        .map(|member| (format!("{path}.{}", member.key), &member.node)),
                );
            }
            Json::Text(_) if path == "architecture" || path == "toolset" => {
                pending.push((format!("{path}.value"), node))
            }
            // To CMake an empty string or list is one that was not given.
            Json::Text(text) if text.is_empty() && !is_variable && path != "execution.jobs" => {}
            Json::List(items) if items.is_empty() => {}
            // The manual has null enable a preset, but CMake 3.28 and 4.5 give it its parents' condition.
            Json::Null if path == "condition" => {}
            _ => drop(settings.insert(
                path,
                Setting { written: node.clone(), from: position, overrode: Vec::new(), values: Vec::new() },
            )),
        }
    }
    for parent in preset.parents.iter().map(|&parent| &presets.presets[parent]) {
        parent.settings.iter().for_each(|inherited| inherit(&mut settings, inherited));
    }
    settings
}

fn inherit(settings: &mut BTreeMap<String, Setting>, (path, inherited): (&String, &Setting)) {
    let Some(winner) = settings.get_mut(path) else { return drop(settings.insert(path.clone(), inherited.clone())) };
    for (from, written) in [(inherited.from, inherited.written.clone())].iter().chain(&inherited.overrode) {
        if *from != winner.from
            && winner.overrode.len() < MOST_OVERRIDDEN
            && winner.overrode.iter().all(|(known, _)| known != from)
        {
            winner.overrode.push((*from, written.clone()));
        }
    }
}

fn add_configure_environment(presets: &mut Presets, position: usize) {
    let preset = &presets.presets[position];
    let declines = preset
        .settings
        .get("inheritConfigureEnvironment")
        .is_some_and(|setting| setting.written.value == Json::Bool(false));
    let Some(configure) =
        presets.configure_preset(position).filter(|_| preset.kind != Kind::Configure && !preset.is_hidden && !declines)
    else {
        return;
    };
    let mut environment = presets.presets[configure].settings.clone();
    environment.retain(|path, _| path.starts_with("environment."));
    environment.iter().for_each(|inherited| inherit(&mut presets.presets[position].settings, inherited));
}
