//! Puts the answer to "why does A depend on B?" into sentences, each saying only what the reply tells.

use super::Graph;
use super::why::{Answer, LinkRecord, Reach};
use crate::analysis::Scope;
use crate::model::{TargetId, TargetKind};

pub fn verdict(scope: Scope, graph: &Graph, from: TargetId, to: usize, answer: &Answer) -> String {
    let (user, used) = (scope.name(from), scope.peer_name(graph.nodes[to]));
    let (consumer, provider) = (scope.target(from), graph.nodes[to].target().map(|to| scope.target(to)));
    let is_kind = |kind| provider.is_some_and(|provider| provider.kind == kind);
    let Reach { compile, link, order } = answer.reach;
    let is_uncertain = answer.is_compile_uncertain || answer.is_link_uncertain;
    let has_link_step = consumer.link.is_some();

    let lead = match (compile, link) {
        (true, _) => format!("{used} reaches the compile of {user}: its usage requirements apply to the sources."),
        (false, true) if answer.is_compile_uncertain && has_link_step => format!("{user} links {used}."),
        (false, true) if answer.is_compile_uncertain => format!("{user} is built with {used}."),
        (false, true) if has_link_step => {
            format!("{used} reaches only the link of {user}. Its includes and defines do not apply.")
        }
        (false, true) => format!("The includes and defines of {used} do not apply to {user}."),
        _ if order && is_uncertain => format!("{used} is in the build order of {user}."),
        _ if order && provider.is_none_or(|provider| provider.is_abstract) => {
            format!("{used} does not reach the compile or the link of {user}: only something that it needs uses it.")
        }
        _ if order => {
            format!(
                "{used} reaches only the build order of {user}: something that it needs is built with it, or after it."
            )
        }
        _ if is_uncertain => format!("{user} may use {used}."),
        _ => format!(
            "{used} does not affect how {user} itself is built: the path runs through an INTERFACE link, which is for consumers."
        ),
    };
    let linking = match &answer.record {
        Some(record) => {
            let also = if compile && has_link_step { "It also reaches the link. " } else { "" };
            format!("{also}{}", recorded(scope, user, has_link_step, record))
        }
        None if link && !has_link_step => {
            format!("{user} has no link step, and hands it on to the targets that link {user}.")
        }
        None if link && is_kind(TargetKind::InterfaceLibrary) => {
            "It also reaches the link: it has no file, but what it passes on for linking applies.".to_owned()
        }
        None if link && compile => "It also reaches the link.".to_owned(),
        None if link || answer.is_link_uncertain || !has_link_step => String::new(),
        None if is_kind(TargetKind::ObjectLibrary) => format!(
            "It does not reach the link: the objects of an object library go only into a target that names it, and {user} does not take them."
        ),
        None if compile => "It does not reach the link.".to_owned(),
        None if is_uncertain => "It is not on the link line.".to_owned(),
        None => String::new(),
    };
    let unknown = match (answer.is_compile_uncertain, answer.is_link_uncertain) {
        (false, false) => return [lead, linking].join(" ").trim_end().to_owned(),
        (true, false) => "its includes and defines apply",
        (false, true) => "it is linked",
        (true, true) => "it is linked, or its includes and defines apply",
    };
    let reason =
        if graph.is_inferred { "takes CMake 4.2 to tell" } else { "the reply does not tell, since a hop has no scope" };
    let sentences = [lead, linking, format!("Whether {unknown} {reason}.")];
    Vec::from_iter(sentences.into_iter().filter(|sentence| !sentence.is_empty())).join(" ")
}

fn recorded(scope: Scope, user: &str, has_link_step: bool, LinkRecord { input, is_archived }: &LinkRecord) -> String {
    let place = match scope.build.place_of(input.item.trace) {
        place if place.is_empty() => place,
        place => format!(", from {place}"),
    };
    match input.is_source {
        _ if *is_archived => format!("Its objects are in {}, which is on the link line{place}.", input.written),
        true if has_link_step => format!("Its object files are linked into {user}{place}."),
        true => format!("Its object files are archived in {user}{place}."),
        false => format!("{} is on the link line{place}.", input.written),
    }
}
