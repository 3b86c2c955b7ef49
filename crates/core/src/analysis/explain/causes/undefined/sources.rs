//! Explains a symbol whose source is compiled by no target, or by none that can be linked.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::definitions::Definition;
use super::names;
use super::reference::Reference;
use crate::analysis::explain::diagnosis::{Cause, Fix, code};
use crate::analysis::explain::steps::stem;
use crate::analysis::explain::{c_source, conditions};
use crate::model::TargetId;
use crate::sorting::Sort;
use crate::text::{paths, some_of};

const MAX_ALTERNATIVES: usize = 3;
/// More sources than this are not examined. Only a name such as `main` has so many.
const MAX_SOURCES: usize = 50;

struct Candidate<'a> {
    path: &'a str,
    definition: &'a Definition,
    guard: Option<conditions::Guard>,
    /// The target that should compile it.
    home: TargetId,
    neighbours: usize,
}

pub fn cause(reference: &Reference, definitions: &[Definition]) -> Option<Cause> {
    let context = reference.context;
    let mut candidates = Vec::<Candidate>::new();
    for definition in definitions.iter().filter(|it| it.target.is_none_or(|target| !reference.is_linked(target))) {
        let Some(path) = definition.source.as_deref() else { continue };
        if candidates.len() < MAX_SOURCES && candidates.iter().all(|known| known.path != path) {
            let is_compiled = !context.steps.compilers_of(path).is_empty() && definition.target.is_some();
            let guard = if is_compiled { None } else { conditions::guard_of_file(context, path) };
            let home = home_of(reference, definitions, path);
            candidates.push(Candidate { path, definition, guard, home, neighbours: neighbours(reference, home, path) });
        }
    }
    // A file under a condition that no option controls is usually meant for another platform.
    candidates.order_by_key(|it| {
        let is_for_other_platform = it.guard.as_ref().is_some_and(|guard| guard.switch.is_none());
        let is_named_like_target = stem(it.path) == context.scope.name(it.home);
        (it.definition.former_target.is_none(), !is_named_like_target, is_for_other_platform, Reverse(it.neighbours))
    });
    let best = candidates.first()?;
    let (file, home) = (code(&context.short(best.path)), context.name(best.home));
    let lead = format!("{} is defined in {file}", reference.name());
    let add = |it: &Candidate| {
        let (target, path) = (context.name_argument(it.home), context.path_argument(it.home, it.path));
        let text = format!("Add {} to the sources of {}.", code(&context.short(it.path)), context.name(it.home));
        Fix::new(text, Some(context.cmake.add_for(it.home, format!("target_sources({target} PRIVATE {path})"))))
    };
    if let Some(cause) = best.guard.as_ref().and_then(|guard| guard.cause(context, &format!("{lead}, which is built")))
    {
        return Some(cause.with_fix(add(best)));
    }
    let mut text = match best.definition.target {
        Some(other) => format!("{lead}, which {} compiles and {home} does not.", context.name(other)),
        None if best.definition.former_target.is_some() => format!("{lead}, which {home} does not compile."),
        None => format!("{lead}, which no target compiles."),
    };
    let mut line = context.definition_of(best.home);
    if let Some(guard) = &best.guard {
        text += &format!(" It is mentioned under {} at {}.", guard.condition, guard.line.text(context.scope));
        line = Some(guard.line.clone());
    }
    let mut cause = Cause::recorded("source-not-in-target", text).at(line);
    cause.fixes = candidates.iter().take(MAX_ALTERNATIVES).map(add).collect();
    let doubt = if best.definition.former_target.is_some() {
        Some("An object file that is left over from an earlier build has the definition.")
    } else if candidates.len() > 1 {
        Some("Several sources define the symbol. This one is the nearest.")
    } else {
        Some("The other target's file has the definition, but which target should have it is a guess.")
            .filter(|_| !best.definition.is_from_text)
    };
    Some(cause.doubted(doubt))
}

/// Suggests unused sources beside those of the link, for a symbol whose name a macro puts together.
pub fn with_similar_name(reference: &Reference) -> Option<Cause> {
    const MIN_SHARED_BYTES: usize = 8;
    const MAX_UNUSED_SOURCES: usize = 300;
    let (context, build) = (reference.context, reference.context.scope.build);
    let wanted = names::identifier(&reference.symbol.readable);
    let is_similar = |name: &str| {
        let shared = name.bytes().rev().zip(wanted.bytes().rev()).take_while(|(a, b)| a == b).count();
        shared >= MIN_SHARED_BYTES && shared * 3 >= wanted.len() * 2
    };
    let directory_of = |source| paths::split_name(&build.source_path(source)).0.to_owned();
    let directories = FxHashSet::from_iter(context.compiled_sources(reference.user).map(directory_of));
    let is_unused = |path: &&String| {
        c_source::is_source(path)
            && directories.contains(paths::split_name(path).0)
            && context.steps.compilers_of(path).iter().all(|it| !reference.is_linked(it.0))
    };
    let (mut found, mut wrapped) = (Vec::new(), Vec::new());
    for path in context.workspace.files()?.iter().filter(is_unused).take(MAX_UNUSED_SOURCES) {
        let text = context.workspace.read(path).unwrap_or_default();
        let mut texts = vec![text.clone()];
        // A wrapper defines the macro and then includes the real source, which must not be compiled on its own.
        for name in c_source::included_names(&text).filter(|name| c_source::is_source(name)) {
            let included = paths::resolve(paths::split_name(path).0, name);
            texts.extend(context.workspace.read(&included));
            wrapped.push(Some(included));
        }
        if texts.iter().any(|text| !c_source::definitions(text, &is_similar).is_empty()) {
            found.push(Definition::in_text(None, path, &wanted));
        }
    }
    found.retain(|definition| !wrapped.contains(&definition.source));
    let files = Vec::from_iter(found.iter().flat_map(|it| &it.source).map(|path| code(&context.short(path))));
    let text = format!(
        "No built file defines {}. A macro may put the name together in a source that is not in the link: {}.",
        reference.name(),
        some_of(&files)
    );
    Some(cause(reference, &found)?.into_candidate(text))
}

/// Counts the target's sources in the directory of the file.
fn neighbours(reference: &Reference, target: TargetId, path: &str) -> usize {
    let (context, directory) = (reference.context, paths::split_name(path).0);
    let sources = context.compiled_sources(target).map(|source| context.scope.build.source_path(source));
    sources.filter(|source| paths::split_name(source).0 == directory).count()
}

/// Chooses the target in the failed link that the source most likely belongs to.
fn home_of(reference: &Reference, definitions: &[Definition], path: &str) -> TargetId {
    let context = reference.context;
    let of_source = || definitions.iter().filter(|definition| definition.source.as_deref() == Some(path));
    let linked = context.graph.links.of(reference.linker).iter().map(|input| input.provider);
    let mut targets = Vec::from_iter([reference.changeable_user(), reference.linker].into_iter().chain(linked));
    targets.retain(|&target| !context.scope.target(target).is_imported);
    let best = targets.into_iter().min_by_key(|&target| {
        let had_it = of_source().any(|definition| definition.former_target == Some(target));
        let has_variant = of_source().filter_map(|it| it.target).any(|other| context.are_variants(other, target));
        let neighbours = neighbours(reference, target, path);
        // A library that uses the symbol itself is the most likely owner. Otherwise the larger neighbour is.
        let is_using_library = target == reference.user && context.is_library(target) && neighbours > 0;
        Reverse((had_it, has_variant, is_using_library, neighbours))
    });
    best.unwrap_or(reference.linker)
}
