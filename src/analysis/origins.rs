//! Where a define, include or flag really comes from.
//!
//! CMake points an inherited item at the consumer's `target_link_libraries` line. This follows the
//! usage requirements from there to the target that declares it.

use rustc_hash::FxHashSet;

use super::Scope;
use super::effects::EffectKind;
use super::flags;
use super::graph::walk::{Direction, Step};
use super::graph::{Edge, EdgeKind, Graph};
use crate::model::{Build, CompileGroup, Item, Str, Target, TargetId, TargetKind, Trace};

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    /// The item's own backtrace is its declaration.
    Here,
    Inherited {
        /// From the consumer to the target that declares it.
        chain: Vec<TargetId>,
        declaration: Trace,
        /// The reply lists it in that target's interface. Otherwise the target has it itself, and so
        /// do all of its consumers.
        is_certain: bool,
        /// Interface libraries that could pass it on instead, where no other consumer bears the chain out.
        rivals: Vec<TargetId>,
    },
    /// An `INTERFACE` item, which a reply does not list with the target that has it.
    Candidates(Vec<TargetId>),
    Unrecorded,
}

pub fn origin(scope: Scope, graph: &Graph, consumer: TargetId, kind: EffectKind, item: Item) -> Origin {
    if item.trace.is_none() {
        return Origin::Unrecorded;
    } else if !is_declared_elsewhere(scope, consumer, kind, item) {
        return Origin::Here;
    }
    let passes_on = |edge: &Edge| {
        edge.kind == EdgeKind::Inferred
            || edge.carries.interface_compile
            || (kind == EffectKind::LinkFragment && edge.carries.interface_link)
    };
    let takes = |edge: &Edge| edge.kind == EdgeKind::Inferred || edge.carries.compile;
    let at_line = |edge: &Edge| edge.carries.compile && edge.trace == item.trace;
    let knows_line = graph.edges_from(consumer.index()).any(at_line);
    let follows = |edge: &Edge| match edge.from == consumer.index() {
        true if knows_line => at_line(edge),
        true => takes(edge),
        false => passes_on(edge),
    };
    let steps = graph.walk(&[consumer.index()], Direction::Dependencies, &follows);
    let providers = || steps[1..].iter().filter_map(|step| Some((step, graph.nodes[step.node].target()?)));
    let inherited = |step: &Step, declaration, is_certain, rivals| Origin::Inherited {
        chain: chain_to(&steps, step),
        declaration,
        is_certain,
        rivals,
    };

    let in_interface = |id: TargetId| {
        scope.target(id).interface_includes.iter().map(|entry| entry.include.item).find(|other| other.text == item.text)
    };
    if let Some((step, declared)) =
        providers().find_map(|(step, id)| Some((step, in_interface(id)?))).filter(|_| kind == EffectKind::Include)
    {
        // A file set's base directory has a backtrace only where its own target compiles with it.
        let own = || items(scope.target(TargetId::new(step.node)), kind).find(|other| other.text == item.text)?.trace;
        return inherited(step, declared.trace.or_else(own), true, Vec::new());
    }
    let languages = languages_with(scope.target(consumer), kind, item.text);
    let may_provide = |id: TargetId| all_consumers_have(scope, graph, id, kind, item.text, &languages);
    // A target that inherits the item itself only hands it on.
    let hands_on = |id: TargetId| {
        items(scope.target(id), kind).any(|other| other.text == item.text && is_inherited(scope.build, other))
    };
    let candidates = |is_wanted: fn(TargetKind) -> bool| {
        let ids = providers().map(|(_, id)| id).filter(|&id| is_wanted(scope.target(id).kind));
        Vec::from_iter(ids.filter(|&id| !hands_on(id) && may_provide(id)))
    };
    let interfaces = || candidates(|kind| kind == TargetKind::InterfaceLibrary);
    for (step, id) in providers() {
        let declared = items(scope.target(id), kind)
            .find(|other| other.text == item.text && is_usage_requirement(scope.build, *other));
        if let Some(declared) = declared.filter(|_| may_provide(id)) {
            let is_borne_out =
                step.distance > 1 || graph.edges_to(id.index()).filter(|edge| edge.carries.compile).count() > 1;
            let mut rivals = if is_borne_out || graph.is_inferred { Vec::new() } else { interfaces() };
            rivals.retain(|rival| steps.iter().any(|step| step.node == rival.index() && step.distance == 1));
            return inherited(step, declared.trace, false, rivals);
        }
    }
    let others = candidates(|kind| !matches!(kind, TargetKind::InterfaceLibrary | TargetKind::Utility));
    Origin::Candidates([interfaces(), others].concat())
}

/// For each word of a fragment without a backtrace, the cache variable that holds it.
pub fn cache_variables(
    scope: Scope,
    target: &Target,
    kind: EffectKind,
    language: &str,
    words: &[String],
) -> Vec<Option<String>> {
    let build = scope.build;
    let stem = match (kind, target.kind) {
        (EffectKind::LinkFragment, TargetKind::Executable) => "CMAKE_EXE_LINKER_FLAGS".to_owned(),
        (EffectKind::LinkFragment, TargetKind::SharedLibrary) => "CMAKE_SHARED_LINKER_FLAGS".to_owned(),
        (EffectKind::LinkFragment, TargetKind::ModuleLibrary) => "CMAKE_MODULE_LINKER_FLAGS".to_owned(),
        (EffectKind::LinkFragment, _) => "CMAKE_STATIC_LINKER_FLAGS".to_owned(),
        _ => format!("CMAKE_{language}_FLAGS"),
    };
    let mut stems = vec![format!("CMAKE_{language}_FLAGS"), stem];
    stems.dedup();
    let configuration = build[scope.config.name].to_uppercase();
    let mut names =
        Vec::from_iter(stems.into_iter().flat_map(|stem| [format!("{stem}_{configuration}"), stem].into_iter().rev()));
    names.extend((kind == EffectKind::LinkFragment).then(|| format!("CMAKE_{language}_STANDARD_LIBRARIES")));
    // Each word of a variable explains one word of the fragment. Visual Studio's generator reports -D as a define.
    let mut unspent: Vec<(&String, String)> = Vec::new();
    for name in &names {
        unspent.extend(
            flags::words(build, build.cache_value(name).unwrap_or_default()).into_iter().map(|word| (name, word)),
        );
    }
    let is_same = |held: &str, word: &str| match kind {
        EffectKind::Define => held
            .strip_prefix("-D")
            .or_else(|| held.strip_prefix("/D"))
            .is_some_and(|define| define.trim_start() == word),
        _ => held == word,
    };
    words
        .iter()
        .map(|word| Some(unspent.remove(unspent.iter().position(|(_, held)| is_same(held, word))?).0.clone()))
        .collect()
}

/// What makes CMake itself add a word, where that is well known.
pub fn usual_cause(word: &str) -> Option<&'static str> {
    match word {
        "-fPIC" | "-fPIE" => Some("position-independent code"),
        "-Winvalid-pch" => Some("precompiled headers"),
        "-MD" | "-MDd" | "-MT" | "-MTd" => Some("MSVC_RUNTIME_LIBRARY"),
        _ if word.starts_with("-std") => Some("the language standard"),
        _ if word.starts_with("-fvisibility") => Some("a visibility preset"),
        _ if word.starts_with("-flto") => Some("INTERPROCEDURAL_OPTIMIZATION"),
        _ if word.starts_with("-Wl,-rpath") => Some("the build's RPATH"),
        _ if word.contains("cmake_pch") => Some("precompiled headers"),
        _ if word.ends_with("_EXPORTS") => Some("DEFINE_SYMBOL"),
        _ => None,
    }
}

fn command_of(build: &Build, item: Item) -> &str {
    build.text(item.trace.and_then(|top| build[top].command))
}

pub fn is_inherited(build: &Build, item: Item) -> bool {
    ["target_link_libraries", "link_libraries"]
        .iter()
        .any(|command| command_of(build, item).eq_ignore_ascii_case(command))
}

/// The item's backtrace is only the line that links what passes it on.
pub fn is_declared_elsewhere(scope: Scope, consumer: TargetId, kind: EffectKind, item: Item) -> bool {
    is_inherited(scope.build, item) && (kind != EffectKind::LinkFragment || is_link_option(scope, consumer, item))
}

/// The sources that are compiled with an item, where others of their language in the target are not.
pub fn limited_to(target: &Target, kind: EffectKind, text: Str) -> Option<Vec<Str>> {
    let has = |group: &CompileGroup| group_items(group, kind).any(|item| item.text == text);
    let languages = languages_with(target, kind, text);
    target.compile_groups.iter().find(|group| languages.contains(&group.language) && !has(group))?;
    let groups = target.compile_groups.iter().enumerate().filter(|(_, group)| has(group));
    Some(groups.flat_map(|(position, _)| target.sources_in(position)).map(|source| source.path).collect())
}

/// Commands such as `add_definitions` act on a directory, and pass nothing on.
fn is_usage_requirement(build: &Build, item: Item) -> bool {
    let command = command_of(build, item).to_ascii_lowercase();
    !is_inherited(build, item) && (command.starts_with("target_") || command.starts_with("set_"))
}

/// A library's backtrace is where it was linked, which is its origin already.
fn is_link_option(scope: Scope, consumer: TargetId, item: Item) -> bool {
    let fragments = scope.target(consumer).step().into_iter().flat_map(|step| &step.fragments);
    fragments.filter(|fragment| fragment.item == item).any(|fragment| &scope.build[fragment.role] != "libraries")
}

fn group_items(group: &CompileGroup, kind: EffectKind) -> impl Iterator<Item = Item> {
    let (plain, includes): (&[Item], &[_]) = match kind {
        EffectKind::Define => (&group.defines, &[]),
        EffectKind::Flag => (&group.fragments, &[]),
        EffectKind::PrecompiledHeader => (&group.precompile_headers, &[]),
        EffectKind::Include => (&[], &group.includes),
        EffectKind::Framework => (&[], &group.frameworks),
        _ => (&[], &[]),
    };
    let standard = group.standard.filter(|_| kind == EffectKind::Standard).into_iter();
    let standard =
        standard.flat_map(|text| group.standard_traces.iter().map(move |&top| Item { text, trace: Some(top) }));
    plain.iter().copied().chain(includes.iter().map(|include| include.item)).chain(standard)
}

fn items(target: &Target, kind: EffectKind) -> impl Iterator<Item = Item> {
    let linked = target.link.iter().filter(move |_| kind == EffectKind::LinkFragment).flat_map(|link| &link.fragments);
    target
        .compile_groups
        .iter()
        .flat_map(move |group| group_items(group, kind))
        .chain(linked.map(|fragment| fragment.item))
}

fn languages_with(target: &Target, kind: EffectKind, text: Str) -> Vec<Str> {
    let groups = target.compile_groups.iter().filter(|group| group_items(group, kind).any(|item| item.text == text));
    groups.map(|group| group.language).collect()
}

/// A target that passed the item on would give it to everything that compiles against it.
fn all_consumers_have(
    scope: Scope,
    graph: &Graph,
    provider: TargetId,
    kind: EffectKind,
    text: Str,
    languages: &[Str],
) -> bool {
    let (mut pending, mut seen) = (vec![provider.index()], FxHashSet::default());
    while let Some(node) = pending.pop() {
        for edge in graph.edges_to(node) {
            let consumer = scope.target(TargetId::new(edge.from));
            let would_have = match kind {
                EffectKind::LinkFragment => consumer.link.is_some(),
                _ => consumer.compile_groups.iter().any(|group| languages.contains(&group.language)),
            };
            if edge.carries.compile && would_have && !items(consumer, kind).any(|item| item.text == text) {
                return false;
            }
            pending.extend((edge.carries.interface_compile && seen.insert(edge.from)).then_some(edge.from));
        }
    }
    true
}

fn chain_to(steps: &[Step], end: &Step) -> Vec<TargetId> {
    // A step's predecessor always stands before it.
    let mut chain = vec![*end];
    for step in steps.iter().rev() {
        if chain[chain.len() - 1].edge.is_some_and(|edge| edge.from == step.node) {
            chain.push(*step);
        }
    }
    chain.iter().rev().map(|step| TargetId::new(step.node)).collect()
}
