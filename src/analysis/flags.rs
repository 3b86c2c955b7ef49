//! Defines, includes, flags and libraries across targets.

use rustc_hash::FxHashMap;

use super::Scope;
use super::effects::{self, EffectKind, Owner};
use super::filter::by_name;
use super::shell::Shell;
use crate::model::{Build, Item, Str, TargetId};
use crate::sorting::Sorting;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SettingKind {
    Define,
    Include,
    Flag,
    Library,
}

/// One target having one value of a setting.
#[derive(Clone, Copy, PartialEq)]
pub struct Use {
    pub target: TargetId,
    pub effect: EffectKind,
    /// The whole fragment, where the setting is a word of one.
    pub item: Item,
}

/// A fragment's words, in which an option and its separate argument count as one.
pub fn words(build: &Build, fragment: &str) -> Vec<String> {
    const WITH_ARGUMENT: [&str; 18] = [
        "-D",
        "-I",
        "-L",
        "-U",
        "-Xassembler",
        "-Xclang",
        "-Xlinker",
        "-arch",
        "-framework",
        "-idirafter",
        "-include",
        "-iquote",
        "-isysroot",
        "-isystem",
        "-mllvm",
        "-target",
        "-u",
        "-x",
    ];
    let mut split = Shell::of(build).split(fragment).into_iter();
    std::iter::from_fn(|| {
        let word = split.next()?;
        Some(
            WITH_ARGUMENT
                .contains(&word.as_str())
                .then(|| split.next())
                .flatten()
                .map_or(word.clone(), |argument| format!("{word} {argument}")),
        )
    })
    .collect()
}

/// What a setting is called whatever its value: `FOO` for `FOO=1`, `-std` for `-std=c++20`.
pub fn name_of(kind: SettingKind, value: &str) -> &str {
    match kind {
        SettingKind::Define | SettingKind::Flag => value.split('=').next().unwrap_or(value),
        SettingKind::Include | SettingKind::Library => value,
    }
}

/// The settings in an item: itself, or a fragment's words.
pub fn settings_in(build: &Build, effect: EffectKind, text: Str) -> Vec<(SettingKind, String)> {
    let text = &build[text];
    let link_word = |word: String| {
        let is_option = word.starts_with('-') || (word.starts_with('/') && build.has_windows_host());
        (
            if !is_option || word.starts_with("-l") || word.starts_with("-framework ") {
                SettingKind::Library
            } else {
                SettingKind::Flag
            },
            word,
        )
    };
    let compile_word = |word: String| match word
        .strip_prefix("-D")
        .or_else(|| word.strip_prefix("/D"))
        .filter(|name| !name.is_empty())
    {
        Some(define) => (SettingKind::Define, define.trim_start().to_owned()),
        None => (SettingKind::Flag, word),
    };
    match effect {
        EffectKind::Define => vec![(SettingKind::Define, text.to_owned())],
        EffectKind::Include | EffectKind::Framework | EffectKind::InterfaceInclude => {
            vec![(SettingKind::Include, text.to_owned())]
        }
        EffectKind::Flag => words(build, text).into_iter().map(compile_word).collect(),
        EffectKind::LinkFragment => words(build, text).into_iter().map(link_word).collect(),
        _ => Vec::new(),
    }
}

/// Each value of the named setting with its uses, the most used first.
pub fn uses(scope: Scope, kind: SettingKind, name: &str) -> Vec<(String, Vec<Use>)> {
    let mut values_in: FxHashMap<(EffectKind, Str), Vec<usize>> = FxHashMap::default();
    let mut values: Vec<(String, Vec<Use>)> = Vec::new();
    let mut positions: FxHashMap<String, usize> = FxHashMap::default();
    // Nearly all effects are of no interest, and a table tells so sooner than a hash.
    let mut ruled_out = vec![None; scope.build.strings.count()];
    effects::for_each(scope, &mut |effect| {
        let Owner::Target(target) = effect.owner else { return };
        if ruled_out[effect.text.index()] == Some(effect.kind) {
            return;
        }
        let found = values_in.entry((effect.kind, effect.text)).or_insert_with(|| {
            let named = settings_in(scope.build, effect.kind, effect.text)
                .into_iter()
                .filter(|(other, value)| *other == kind && name_of(kind, value) == name);
            let position = |(_, value): (_, String)| {
                *positions.entry(value.clone()).or_insert_with(|| {
                    values.push((value, Vec::new()));
                    values.len() - 1
                })
            };
            named.map(position).collect()
        });
        ruled_out[effect.text.index()] = found.is_empty().then_some(effect.kind);
        for &value in &*found {
            let found = Use { target, effect: effect.kind, item: Item { text: effect.text, trace: effect.trace } };
            if values[value].1.last() != Some(&found) {
                values[value].1.push(found);
            }
        }
    });
    values.order_by(|a, b| b.1.len().cmp(&a.1.len()).then_with(|| by_name(&a.0, &b.0)));
    values
}
