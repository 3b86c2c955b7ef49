//! Finds programs that load several copies of one static library.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Check, Citation, Coverage, Example, Finding, Level};
use crate::analysis::Scope;
use crate::analysis::explain::compile_flags::{c_and_cpp_groups, last_flag};
use crate::analysis::explain::listing::Listing;
use crate::analysis::graph::Graph;
use crate::formats::need::Need;
use crate::model::{TargetId, TargetKind};
use crate::text::some_of;

pub const CHECK: Check = Check {
    id: "duplicate-static",
    title: "Static libraries loaded twice",
    level: Level::Warning,
    needs: &[Need::Symbols],
    explanation: "A static library is linked into several shared libraries that one program loads, or into the \
        program and one of them. Each has its own copy of the library.",
    consequence: "A global C++ object is constructed and destroyed once for each copy, which typically ends in a \
        double free at exit. Where the copies stay separate, each has its own state.",
    fix: "Make the library shared, or link it into only one shared library that the others use.",
    exceptions: &[
        "A library is ignored if its symbols show that it has no writable data. A second copy in the program itself \
         is reported only if the symbols show such data.",
        "It is a warning only for C++ code that is exported from two shared libraries. Other cases are candidates: \
         code in C, code with hidden visibility, and a second copy in the program, which the linker often leaves out.",
    ],
    example: Example {
        mistake: "
enable_language(CXX)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_library(registry STATIC registry.cpp)
add_library(crane SHARED crane.c)
add_library(dock SHARED dock.c)
target_link_libraries(crane PRIVATE registry)
target_link_libraries(dock PRIVATE registry)
add_executable(harbour main.c)
target_link_libraries(harbour PRIVATE crane dock)",
        fixed: "
enable_language(CXX)
add_library(registry SHARED registry.cpp)
add_library(crane SHARED crane.c)
add_library(dock SHARED dock.c)
target_link_libraries(crane PRIVATE registry)
target_link_libraries(dock PRIVATE registry)
add_executable(harbour main.c)
target_link_libraries(harbour PRIVATE crane dock)",
        files: &[("registry.cpp", "struct Registry { int *id = new int; ~Registry() { delete id; } } registry;")],
        ..Example::EMPTY
    },
    coverage: |scope, _| Coverage::of_targets(scope),
    run,
};

/// The programs that load a library's copies, and the shared libraries that hold them.
#[derive(Default)]
struct Copies {
    programs: Vec<TargetId>,
    holders: Vec<TargetId>,
}

fn run(scope: Scope, graph: &Graph) -> Vec<Finding> {
    let shared_libraries = linked_by_each(scope, graph, TargetKind::SharedLibrary);
    let static_libraries = linked_by_each(scope, graph, TargetKind::StaticLibrary);
    // The key says whether two shared libraries have a copy.
    let mut found = BTreeMap::<(TargetId, bool), Copies>::new();
    for (program, _) in scope.config.targets().filter(|(_, target)| target.kind == TargetKind::Executable) {
        let (mut loaded, mut next) = (vec![program], 0);
        let mut is_loaded = FxHashSet::default();
        let mut holders = BTreeMap::<TargetId, Vec<TargetId>>::new();
        while let Some(&holder) = loaded.get(next) {
            next += 1;
            loaded.extend(shared_libraries[holder.index()].iter().filter(|&&shared| is_loaded.insert(shared)));
            for &library in &static_libraries[holder.index()] {
                holders.entry(library).or_default().push(holder);
            }
        }
        for (library, mut holders) in holders.into_iter().filter(|(_, holders)| holders.len() > 1) {
            holders.retain(|&holder| holder != program);
            let copies = found.entry((library, holders.len() > 1)).or_default();
            copies.programs.push(program);
            holders.retain(|holder| !copies.holders.contains(holder));
            copies.holders.extend(holders);
        }
    }
    let symbols = scope.symbols();
    // The linker often leaves out the program's copy, so that case needs symbols that show some state.
    found.retain(|&(library, is_in_two), _| {
        symbols.listing.as_ref().and_then(|listing| has_data(scope, listing, library)).unwrap_or(is_in_two)
    });
    found.into_iter().map(|((library, is_in_two), copies)| finding(scope, graph, library, is_in_two, copies)).collect()
}

/// For each target, the libraries of this kind on its link line, each once.
fn linked_by_each(scope: Scope, graph: &Graph, kind: TargetKind) -> Vec<Vec<TargetId>> {
    let linked_by = |(target, _)| {
        let mut seen = FxHashSet::default();
        let providers = graph.links.of(target).iter().map(|input| input.provider);
        providers.filter(|&provider| scope.target(provider).kind == kind && seen.insert(provider)).collect()
    };
    scope.config.targets().map(linked_by).collect()
}

/// Returns `None` if the library's file was not read.
fn has_data(scope: Scope, listing: &Listing, library: TargetId) -> Option<bool> {
    let files = Vec::from_iter(listing.files.iter().filter(|file| file.target == scope.name(library)));
    let is_complete = files.iter().any(|file| !file.path.ends_with(".o") && !file.path.ends_with(".obj"));
    is_complete.then(|| files.iter().any(|file| file.has_writable_data))
}

fn exports_cpp(scope: Scope, library: TargetId) -> bool {
    let is_visibility = |word: &str| word.starts_with("-fvisibility=");
    c_and_cpp_groups(scope, library).any(|group| {
        let is_hidden = last_flag(scope, group, &is_visibility).is_some_and(|flag| !flag.word.ends_with("default"));
        &scope.build[group.language] == "CXX" && !is_hidden
    })
}

/// A version script or `--exclude-libs` keeps a copy private. So does every system but those with ELF.
fn may_hide_its_copy(scope: Scope, shared: TargetId) -> bool {
    let target = scope.target(shared);
    let mut fragments = target.link.iter().flat_map(|link| &link.fragments).map(|it| &scope.build[it.item.text]);
    !scope.build.text(target.name_on_disk).contains(".so")
        || fragments.any(|text| text.contains("--exclude-libs") || text.contains("--version-script"))
}

fn finding(scope: Scope, graph: &Graph, library: TargetId, is_in_two: bool, copies: Copies) -> Finding {
    let (name, Copies { programs, holders }) = (scope.name(library), copies);
    let names = |targets: &[TargetId]| some_of(&Vec::from_iter(targets.iter().map(|&target| scope.name(target))));
    let summary = if is_in_two {
        format!("{name} is loaded more than once by {}, through {}", names(&programs), names(&holders))
    } else {
        format!("{name} is linked into {}, and also into {}", names(&holders), names(&programs))
    };
    let citing = holders.iter().chain(programs.first().filter(|_| !is_in_two)).map(|&holder| {
        let backtrace = graph.links.find(holder, library).and_then(|input| input.item.backtrace);
        Citation::of_target(format!("links {name}"), holder, backtrace)
    });
    let mut finding = Finding::new(summary, Vec::new());
    let exporting = holders.iter().filter(|&&holder| !may_hide_its_copy(scope, holder)).count();
    finding.is_candidate = !is_in_two || exporting < 2 || !exports_cpp(scope, library);
    finding.targets = [&[library][..], &holders, &programs].concat();
    let subjects = holders.iter().map(|&holder| format!("{name} in {}", scope.name(holder))).collect();
    finding.add_case(citing.collect(), finding.targets.clone(), subjects);
    finding
}
