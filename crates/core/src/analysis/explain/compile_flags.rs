//! Looks up the flags that a target is compiled with. The explanations and the checks of linking share this.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::analysis::Scope;
use crate::analysis::graph::Graph;
use crate::analysis::settings::effects::EffectKind;
use crate::analysis::settings::explainer::Explainer;
use crate::analysis::settings::flags::Use;
use crate::analysis::settings::provenance::Provenance;
use crate::model::{CompileGroup, Item, Str, TargetId};

#[derive(Clone)]
pub struct Flag {
    pub word: String,
    /// The fragment that contains it.
    pub item: Item,
}

impl Flag {
    pub fn provenance(&self, scope: Scope, graph: &Graph, target: TargetId) -> Provenance {
        let found = Use { target, effect: EffectKind::Flag, item: self.item };
        Explainer::new(scope, graph).explain_setting(found, &self.word)
    }
}

/// The words of each distinct compile fragment. Most targets have the same fragments, so each is split only once.
pub struct FragmentWords(FxHashMap<Str, Vec<String>>);

impl FragmentWords {
    /// Splits the whole configuration's fragments if the scope has a cache, and otherwise only those of `group`.
    fn including(scope: Scope, group: &CompileGroup) -> Arc<Self> {
        let Some(cache) = scope.cache else { return Self::of(scope, [group]) };
        let groups = scope.config.targets.iter().flat_map(|target| &target.compile_groups);
        cache.fragment_words.get_or_init(|| Self::of(scope, groups)).clone()
    }

    fn of<'g>(scope: Scope, groups: impl IntoIterator<Item = &'g CompileGroup>) -> Arc<Self> {
        let mut words = FxHashMap::default();
        for item in groups.into_iter().flat_map(|group| &group.fragments) {
            words.entry(item.text).or_insert_with(|| scope.build.syntax.words(&scope.build[item.text]));
        }
        Arc::new(Self(words))
    }
}

/// Returns the wanted flags of one of the scope's compile groups, in the order of the command line.
pub fn flags_of(scope: Scope, group: &CompileGroup, is_wanted: &dyn Fn(&str) -> bool) -> Vec<Flag> {
    let (words, mut flags) = (FragmentWords::including(scope, group), Vec::new());
    for &item in &group.fragments {
        for word in &words.0[&item.text] {
            if is_wanted(word) {
                flags.push(Flag { word: word.clone(), item });
            }
        }
    }
    flags
}

/// Of several flags for one setting, the compiler uses the last.
pub fn last_flag(scope: Scope, group: &CompileGroup, is_wanted: &dyn Fn(&str) -> bool) -> Option<Flag> {
    flags_of(scope, group, is_wanted).pop()
}

pub fn c_and_cpp_groups<'a>(scope: Scope<'a>, target: TargetId) -> impl Iterator<Item = &'a CompileGroup> {
    let groups = scope.target(target).compile_groups.iter();
    groups.filter(move |group| matches!(&scope.build[group.language], "C" | "CXX"))
}

/// Returns the flag that chooses the MSVC runtime library, such as `/MD` or `-MTd`.
pub fn runtime_flag(scope: Scope, target: TargetId) -> Option<Flag> {
    let is_runtime = |word: &str| matches!(word.strip_prefix(['/', '-']), Some("MD" | "MDd" | "MT" | "MTd"));
    // For GCC and Clang, -MD and -MT are about dependency files.
    let is_msvc = |group: &&CompileGroup| scope.build.compiler(&scope.build[group.language]).is_msvc_like();
    c_and_cpp_groups(scope, target).filter(is_msvc).find_map(|group| last_flag(scope, group, &is_runtime))
}

/// The macros that a compile group defines, as definitions or among its flags.
pub struct Macros<'a> {
    scope: Scope<'a>,
    defines: &'a [Item],
    flags: Vec<Flag>,
}

impl<'a> Macros<'a> {
    pub fn of(scope: Scope<'a>, group: &'a CompileGroup) -> Self {
        let flags = flags_of(scope, group, &|word| scope.build.syntax.dialect.defined_by(word).is_some());
        Self { scope, defines: &group.defines, flags }
    }

    /// Returns a macro's value, which is `1` if none is given, and the item that defines it.
    pub fn value(&self, name: &str) -> Option<(String, Item)> {
        let build = self.scope.build;
        let value_in = |definition: &str| match definition.strip_prefix(name)? {
            "" => Some("1".to_owned()),
            rest => rest.strip_prefix('=').map(str::to_owned),
        };
        let in_flag = |flag: &Flag| Some((value_in(build.syntax.dialect.defined_by(&flag.word)?)?, flag.item));
        let in_defines = || self.defines.iter().find_map(|&item| Some((value_in(&build[item.text])?, item)));
        // The flags come after the definitions on the command line, and the last one counts.
        self.flags.iter().rev().find_map(in_flag).or_else(in_defines)
    }
}
