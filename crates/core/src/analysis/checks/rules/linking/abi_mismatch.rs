//! Finds targets that are linked together although they were compiled for different binary interfaces.

use rustc_hash::FxHashMap;

use super::{ByCause, Check, Citation, Coverage, Example, Finding, Level};
use crate::analysis::Scope;
use crate::analysis::explain::compile_flags::{Macros, c_and_cpp_groups, flags_of, last_flag, runtime_flag};
use crate::analysis::graph::Graph;
use crate::formats::need::Need;
use crate::model::{Backtrace, TargetId, TargetKind};

pub const CHECK: Check = Check {
    id: "abi-mismatch",
    title: "Linked targets compiled in incompatible ways",
    level: Level::Warning,
    needs: &[Need::Headers, Need::Symbols],
    explanation: "A target and a library that it links disagree on the MSVC runtime library, on the ABI of the C++ \
        standard library, on a sanitizer, or on a macro that changes a type in a header that both include.",
    consequence: "The link fails, or the two sides use different layouts for the same object and corrupt it.",
    fix: "Apply the setting to every target, or make it `PUBLIC` on the library so that its users get it too.",
    exceptions: &[
        "Imported libraries are ignored, because their flags are unknown.",
        "A shared library with another runtime or another ABI of the standard library is a candidate, because that \
         is safe behind a C interface.",
        "A library from another `project()` that is left out of a sanitizer is a candidate.",
        "A macro counts only if it alone decides whether a type has a data member or a virtual function. Finding \
         those requires a finished build, and either the build directory or `cmake-reply pack --with-symbols`.",
    ],
    example: Example {
        mistake: "
add_library(parser STATIC parser.c)
add_executable(probe main.c)
target_link_libraries(probe PRIVATE parser)
target_compile_options(probe PRIVATE -fsanitize=address)
target_link_options(probe PRIVATE -fsanitize=address)",
        fixed: "
add_compile_options(-fsanitize=address)
add_link_options(-fsanitize=address)
add_library(parser STATIC parser.c)
add_executable(probe main.c)
target_link_libraries(probe PRIVATE parser)",
        ..Example::EMPTY
    },
    coverage: |scope, _| {
        Coverage::of_targets(scope).with_blind_spots(scope.symbols().problem.iter().map(ToString::to_string))
    },
    run,
};

/// The macros that choose the ABI of a standard library, each with the value that is the same as not defining it.
const ABI_MACROS: [(&str, &str); 6] = [
    ("_GLIBCXX_USE_CXX11_ABI", "1"),
    ("_GLIBCXX_DEBUG", ""),
    ("_LIBCPP_ABI_VERSION", "1"),
    ("_LIBCPP_ABI_UNSTABLE", ""),
    ("_ITERATOR_DEBUG_LEVEL", "0"),
    ("_HAS_ITERATOR_DEBUGGING", "0"),
];

const SANITIZERS: [&str; 3] = ["address", "thread", "memory"];
const TURNS_ON: &str = "fsanitize=";
const TURNS_OFF: &str = "fno-sanitize=";

#[derive(Clone, Copy, PartialEq)]
enum Topic {
    Runtime,
    StandardLibrary,
    Sanitizer,
    /// The position of the macro in the listing.
    Layout(usize),
}

/// One thing that linked targets must agree on.
struct Setting {
    topic: Topic,
    name: String,
    /// As it is written on the command line. It is empty for the default.
    value: String,
    backtrace: Backtrace,
}

fn run(scope: Scope, graph: &Graph) -> Vec<Finding> {
    let mut settings = FxHashMap::default();
    let mut findings = ByCause::default();
    for (user, target) in scope.config.targets() {
        // A static library has no link line, so its own links are compared too.
        let declared = graph.edges_from(user.index()).filter(|edge| edge.carries.link);
        let declared = declared.filter_map(|edge| graph.nodes[edge.to].target());
        let mut libraries = Vec::from_iter(graph.links.of(user).iter().map(|input| input.provider).chain(declared));
        let mut seen = rustc_hash::FxHashSet::default();
        libraries.retain(|&library| library != user && seen.insert(library));
        if target.compile_groups.is_empty() || libraries.is_empty() {
            continue;
        }
        for &id in libraries.iter().chain([&user]) {
            settings.entry(id).or_insert_with(|| settings_of(scope, id));
        }
        for library in libraries {
            for own in &settings[&user] {
                let is_same_setting = |other: &&Setting| other.topic == own.topic && other.name == own.name;
                if let Some(other) = settings[&library].iter().find(is_same_setting).filter(|it| it.value != own.value)
                {
                    report(scope, &mut findings, [(user, own), (library, other)]);
                }
            }
        }
    }
    findings.findings
}

/// A setting that does not apply to the target, such as a C++ macro for C code, is left out.
fn settings_of(scope: Scope, target: TargetId) -> Vec<Setting> {
    let mut settings = Vec::new();
    let Some(first_group) = c_and_cpp_groups(scope, target).next() else { return settings };
    let mut add = |topic, name: &str, found: Option<(String, Backtrace)>| {
        let (value, backtrace) = found.unwrap_or_default();
        settings.push(Setting { topic, name: name.to_owned(), value, backtrace });
    };
    let runtime = runtime_flag(scope, target);
    if let Some(flag) = &runtime {
        add(Topic::Runtime, "the MSVC runtime library", Some((format!("/{}", &flag.word[1..]), flag.item.backtrace)));
    }
    if let Some(group) = c_and_cpp_groups(scope, target).find(|group| &scope.build[group.language] == "CXX") {
        let is_debug = runtime.as_ref().is_some_and(|flag| flag.word.ends_with('d'));
        let macros = Macros::of(scope, group);
        for (name, default) in ABI_MACROS {
            let default = match name {
                "_ITERATOR_DEBUG_LEVEL" if is_debug => "2",
                "_HAS_ITERATOR_DEBUGGING" if is_debug => "1",
                _ => default,
            };
            let found = macros.value(name).filter(|(value, _)| value != default);
            add(Topic::StandardLibrary, name, found.map(|(value, item)| (format!("{name}={value}"), item.backtrace)));
        }
        let default =
            if scope.build.compiler("CXX").id == "AppleClang" { "-stdlib=libc++" } else { "-stdlib=libstdc++" };
        let flag = last_flag(scope, group, &|word| word.starts_with("-stdlib=")).filter(|flag| flag.word != default);
        add(Topic::StandardLibrary, "-stdlib", flag.map(|flag| (flag.word, flag.item.backtrace)));
    }
    let flags = flags_of(scope, first_group, &|word| {
        [TURNS_ON, TURNS_OFF].iter().any(|option| sanitizers_in(word, option).is_some())
    });
    for sanitizer in SANITIZERS {
        let lists_it = |word: &str, option: &str| {
            sanitizers_in(word, option).is_some_and(|list| list.split(',').any(|it| it == sanitizer || it == "all"))
        };
        let name = format!("-fsanitize={sanitizer}");
        // A target that turns the sanitizer off is left out on purpose.
        if !flags.iter().any(|flag| lists_it(&flag.word, TURNS_OFF)) {
            let flag = flags.iter().find(|flag| lists_it(&flag.word, TURNS_ON));
            add(Topic::Sanitizer, &name, flag.map(|flag| (name.clone(), flag.item.backtrace)));
        }
    }
    let symbols = scope.symbols();
    let layout_macros = symbols.listing.as_ref().map_or(&[][..], |listing| &listing.layout_macros);
    if !layout_macros.is_empty() {
        let built = scope.built();
        let read = built.reads.read_by(target);
        for (position, layout) in layout_macros.iter().enumerate() {
            if built.reads.find(scope.build, &layout.header).is_some_and(|header| read.contains_key(&header)) {
                let found =
                    c_and_cpp_groups(scope, target).find_map(|group| Macros::of(scope, group).value(&layout.name));
                let spelled =
                    |value| if value == "1" { layout.name.clone() } else { format!("{}={value}", layout.name) };
                let name = format!("{}, which changes a type in {}", layout.name, layout.header);
                add(Topic::Layout(position), &name, found.map(|(value, item)| (spelled(value), item.backtrace)));
            }
        }
    }
    settings
}

/// Returns the list that follows the option, which may start with `-` or `/`.
fn sanitizers_in<'w>(word: &'w str, option: &str) -> Option<&'w str> {
    word.get(1..)?.strip_prefix(option)
}

fn report(scope: Scope, findings: &mut ByCause, sides: [(TargetId, &Setting); 2]) {
    let [(user, own), (library, other)] = sides;
    let (linker, linked) = (scope.target(user), scope.target(library));
    let is_candidate = match own.topic {
        Topic::Runtime | Topic::StandardLibrary => linked.kind == TargetKind::SharedLibrary,
        // The program's link is what matters, and it names every library.
        Topic::Sanitizer if linker.link.is_none() => return,
        Topic::Sanitizer => own.value.is_empty() || linker.project != linked.project,
        Topic::Layout(_) => false,
    };
    let name = scope.name(library);
    let finding = findings.graded_entry(format!("{name} and its users disagree on {}", own.name), is_candidate);
    let cite = |(target, setting): (TargetId, &Setting)| {
        let text = match setting.value.as_str() {
            "" => "compiled without it".to_owned(),
            value => format!("compiled with {value}"),
        };
        Citation::of_target(text, target, setting.backtrace.or(scope.target(target).backtrace))
    };
    let mut citations = Vec::from(sides.map(cite));
    if own.value.is_empty() {
        citations.reverse();
    }
    if finding.targets.is_empty() {
        finding.targets.push(library);
        finding.add_case(citations, vec![library, user], vec![format!("{name}: {}", own.name)]);
    }
    finding.targets.push(user);
    match own.topic {
        Topic::Runtime => {
            finding.consequence = Some("The link fails with LNK2038, or the program gets two heaps.".to_owned());
            finding.fix = Some("Set `CMAKE_MSVC_RUNTIME_LIBRARY` once, before any target is created.".to_owned());
        }
        Topic::Sanitizer => {
            let consequence = "The sanitizer does not detect errors in code that is compiled without it.";
            finding.consequence = Some(consequence.to_owned());
            finding.fix =
                Some("Give the flag to every target with `add_compile_options()` and `add_link_options()`.".to_owned());
        }
        Topic::Layout(_) if !other.value.is_empty() => {
            finding.fix = Some(format!("Make the definition of `{}` PUBLIC on `{name}`.", other.value));
        }
        Topic::StandardLibrary | Topic::Layout(_) => {}
    }
}
