//! Shows what a target needs, and what needs it.

use cmake_reply_core::configure::usage::{DeclaredLink, declared_links};
use cmake_reply_core::filter::by_name;
use cmake_reply_core::graph::Edge;
use cmake_reply_core::model::{Relation, RelationKind};
use leptos::prelude::*;

use super::subject::Subject;
use crate::state::page::use_page;
use crate::widgets::{
    Badge, CommandButton, EdgeBadges, Hint, LazySection, Line, ListSection, NamedTarget, PeerLink, RowList, Section,
    Spacer, TraceButton,
};

pub fn sections(Subject { page, id, target, filter }: Subject) -> Vec<AnyView> {
    let (graph, scope) = (page.graph(), page.scope());
    let name = |node: usize| scope.peer_name(graph.nodes[node]);
    let needs: Vec<Edge> =
        graph.edges_from(id.index()).filter(|edge| filter.matches(&[name(edge.to)])).copied().collect();
    let mut users: Vec<Edge> =
        graph.edges_to(id.index()).filter(|edge| filter.matches(&[name(edge.from)])).copied().collect();
    users.sort_by(|a, b| by_name(name(a.from), name(b.from)));
    let mut before: Vec<Relation> = target
        .relations(RelationKind::BuildOrder)
        .filter(|relation| filter.matches(&[scope.peer_name(relation.peer)]))
        .copied()
        .collect();
    before.sort_by(|a, b| by_name(scope.peer_name(a.peer), scope.peer_name(b.peer)));

    let list = |heading, edges: Vec<Edge>, none, end: fn(&Edge) -> usize| {
        let content = if edges.is_empty() {
            view! { <Hint>{none}</Hint> }.into_any()
        } else {
            view! { <RowList items=edges.clone() row=move |edge| view! { <EdgeRow edge end=end(edge) /> } /> }
                .into_any()
        };
        (filter.is_empty() || !edges.is_empty()).then(|| {
            view! {
                <Section heading count=edges.len()>
                    {content}
                </Section>
            }
            .into_any()
        })
    };
    let mut declared = if graph.is_inferred { declared_links(scope, id) } else { Vec::new() };
    declared.retain(|link| filter.matches(&[&link.name]));
    let is_traced = scope.evidence.configure_of_reply().is_some();
    let declared = (!declared.is_empty()).then(|| {
        view! { <ListSection heading="Declared links" items=declared row=|link| view! { <DeclaredLinkRow link /> } /> }.into_any()
    });
    let inferred = (graph.is_inferred && !is_traced && !(needs.is_empty() && users.is_empty()))
        .then(|| view! {
            <Hint>
                "This reply has only link lines and the transitive build order, so which dependencies are direct is inferred. CMake 4.2 reports exact ones."
            </Hint>
        }.into_any());
    let order = (!before.is_empty()).then(|| {
        let row = |relation: &Relation| {
            view! {
                <Line>
                    <PeerLink peer=relation.peer />
                    <Spacer />
                    <TraceButton trace=relation.trace />
                </Line>
            }
            .into_any()
        };
        view! {
            <LazySection
                heading="Built before it"
                count=before.len()
                content=move || view! { <RowList items=before.clone() row /> }
            />
        }
        .into_any()
    });
    let needs = list("Dependencies", needs, "It depends on nothing.", |edge| edge.to);
    let users = list("Dependents", users, "No target depends on it.", |edge| edge.from);
    [inferred, declared, needs, users, order].into_iter().flatten().collect()
}

#[component]
fn EdgeRow<'a>(edge: &'a Edge, end: usize) -> AnyView {
    view! {
        <Line>
            <PeerLink peer=use_page().graph().nodes[end] />
            <EdgeBadges edge />
            <Spacer />
            <TraceButton trace=edge.trace />
        </Line>
    }
    .into_any()
}

/// From the trace, for a reply that lists no links.
#[component]
fn DeclaredLinkRow<'a>(link: &'a DeclaredLink) -> AnyView {
    view! {
        <Line>
            <NamedTarget name=&link.name />
            <Badge text=link.visibility.keyword() />
            <Badge when=link.is_link_only text="link only" />
            <Badge
                when=link.is_conditional
                text="conditional"
                explanation="Under a generator expression that the viewer cannot decide"
            />
            <Spacer />
            <CommandButton command=link.command />
        </Line>
    }
    .into_any()
}
