//! Finds links to libraries whose headers the target never includes.

use rustc_hash::FxHashSet;

use super::common::header_owners::{
    HeaderOwners, compiling_targets, is_among, is_own_library, line_to_change, listed_headers, reached,
};
use super::{ByCause, Check, Citation, Coverage, Example, Finding, Level};
use crate::analysis::Scope;
use crate::analysis::built::Reads;
use crate::analysis::graph::{Edge, Graph};
use crate::formats::need::Need;
use crate::model::{FileOwner, TargetId, TargetKind};

pub const CHECK: Check = Check {
    id: "unused-dependency",
    title: "Links that may be unused",
    level: Level::Candidate,
    needs: &[Need::Headers],
    explanation: "A target links one of the project's libraries, but includes none of its headers. It may \
        still need the library's symbols, or need the library on another platform.",
    consequence: "An unnecessary link makes the target wait for the library, and relink whenever the library \
        changes.",
    fix: "Remove the link, and build to see whether it was needed.",
    exceptions: &[
        "A link that is the only path to another library whose headers are included.",
        "A `PUBLIC` link, if the target has a header that none of its \
        own sources includes. That header may need the library.",
        "A link to a library that seems to list only its private \
        headers, if both targets include the same project header. \
        That header may be the library's public one.",
        "A link to an object library, or to a library without known headers.",
    ],
    example: Example {
        mistake: "
add_library(zip zip.c zip.h)
add_executable(app main.c)
target_link_libraries(app PRIVATE zip)",
        fixed: "
add_library(zip zip.c zip.h)
add_executable(app main.c)",
        ..Example::EMPTY
    },
    coverage,
    run,
};

fn coverage(scope: Scope, graph: &Graph) -> Coverage {
    let coverage = Coverage::of_headers(scope);
    if coverage.obstacle.is_none() && !graph.edges.iter().any(|edge| edge.has_known_scope) && graph.is_inferred {
        return Coverage::impossible_with_this_cmake(
            "This requires CMake 4.2 or later. Earlier versions do not separate a target's own links from inherited ones.",
        );
    }
    coverage
}

fn run(scope: Scope, graph: &Graph) -> Vec<Finding> {
    let reads = &scope.built().reads;
    if !reads.is_present() {
        return Vec::new();
    }
    let (owners, mut found) = (HeaderOwners::new(scope, reads), ByCause::default());
    let with_public_headers = libraries_with_public_headers(scope, graph, reads, &owners);
    for user in compiling_targets(scope, reads).into_iter().filter(|&user| reads.unread_sources(scope, user) == 0) {
        let read = reads.read_by(user);
        let used = FxHashSet::from_iter(read.keys().flat_map(|&header| owners.of(header)));
        // A public header that only consumers include may need the libraries that the target passes on.
        let has_unread_headers = !listed_headers(scope, user).all(|header| is_among(scope, reads, header, &read));
        let is_candidate = |edge: &&Edge| {
            let is_own_link = edge.has_known_scope && edge.carries.link && edge.injected_by.is_none();
            is_own_link && !(edge.carries.interface_compile && has_unread_headers)
        };
        for edge in graph.edges_from(user.index()).filter(is_candidate) {
            let Some(library) = graph.nodes[edge.to].target() else { continue };
            let has_code_to_give = matches!(scope.target(library).kind, TargetKind::ObjectLibrary);
            if !is_own_library(scope.target(library))
                || has_code_to_give
                || !owners.has_headers(library)
                || used.contains(&library)
            {
                continue;
            }
            // The link can be the only way to another library that the target uses.
            let (below, otherwise) = (reached(graph, library, None), reached(graph, user, Some(library)));
            if below.iter().any(|other| used.contains(other) && !otherwise.contains(other)) {
                continue;
            }
            // If a library lists only private headers, one that both targets include may be its real interface.
            let may_be_interface = |&header: &u32| {
                read.contains_key(&header)
                    && !owners.of(header).any(|owner| below.contains(&owner))
                    && scope.build.owner_of(reads.path(header)) != FileOwner::External
            };
            if !with_public_headers.contains(&library) && reads.read_by(library).keys().any(may_be_interface) {
                continue;
            }
            let finding =
                found.entry(format!("{} is linked, but none of its headers is included", scope.name(library)));
            let text = format!("{} {}", edge.kind.label(), scope.name(library));
            let citation = Citation::of_target(text, user, line_to_change(scope, edge.backtrace));
            finding.add_case_of_target(citation, scope.name(library));
            finding.targets.push(user);
        }
    }
    found.findings
}

/// The libraries that have a known header which one of their users includes.
fn libraries_with_public_headers(
    scope: Scope,
    graph: &Graph,
    reads: &Reads,
    owners: &HeaderOwners,
) -> FxHashSet<TargetId> {
    let mut libraries = FxHashSet::default();
    for user in compiling_targets(scope, reads) {
        let linked = reached(graph, user, None);
        for header in reads.read_by(user).into_keys() {
            libraries.extend(owners.of(header).filter(|owner| *owner != user && linked.contains(owner)));
        }
    }
    libraries
}
