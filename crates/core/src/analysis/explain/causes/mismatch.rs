//! Explains objects that were compiled in ways that cannot be linked together.

use crate::analysis::explain::compile_flags::{Flag, Macros, c_and_cpp_groups, runtime_flag};
use crate::analysis::explain::context::Context;
use crate::analysis::explain::diagnosis::{Cause, Fix, code};
use crate::analysis::explain::pic;
use crate::analysis::project_commands::CMakeLine;
use crate::formats::build_log::BuildError;
use crate::model::TargetId;

pub fn pic(context: &Context, error: &BuildError, linker: TargetId) -> Cause {
    let (scope, user) = (context.scope, context.name(linker));
    let origin = error.objects.iter().find_map(|object| context.steps.origin(object, Some(linker)));
    let Some(library) = origin.map(|origin| origin.target).filter(|&target| !scope.target(target).is_imported) else {
        let Some(file) = error.objects.first().and_then(|object| object.split('(').next()) else {
            let remedy = "Run cmake-reply check, which lists the libraries that lack -fPIC.";
            return Cause::unknown("The message does not name the object.", remedy).at(context.definition_of(linker));
        };
        let text = format!("{user} links {}, which was built elsewhere without `-fPIC`.", code(&context.short(file)));
        let advice = format!("Link its shared form, or rebuild it with `-D{}=ON`.", pic::VARIABLE);
        return Cause::recorded("prebuilt-without-pic", text).at(context.definition_of(linker)).with_advice(advice);
    };
    let name = context.name(library);
    let lead = if library == linker { name.clone() } else { format!("{name} is linked into {user}, but it") };
    if let Some(flag) = pic::overriding_flag(scope, library) {
        let text = format!("{lead} is compiled with {}{}.", code(&flag.word), context.at(flag.item.backtrace));
        let edit = context.option_edit(library, flag.item.backtrace, "-fPIC");
        let fix = Fix::new(format!("Remove that flag from {name}, or override it."), Some(edit));
        return Cause::recorded("missing-pic", text).at(context.line(flag.item.backtrace)).with_fix(fix);
    }
    if pic::has_pic(scope, library) && !pic::lacks_pic(scope, library) {
        let text =
            format!("{name} is compiled with `-fPIC`. The object may be older than that, or contain assembly code.");
        return Cause::unknown(text, "Build again, and explain the new log.").at(context.definition_of(library));
    }
    let mut text = format!("{lead} is compiled without `-fPIC`.");
    if let Some((_, sentence)) = pic::late_setting(scope, library) {
        text += &format!(" {sentence}");
    }
    let edit = context.property_edit(library, "POSITION_INDEPENDENT_CODE", "ON");
    let fix = Fix::new(format!("Make {name} position-independent."), Some(edit));
    Cause::recorded("missing-pic", text).at(context.definition_of(library)).with_fix(fix)
}

/// link.exe also reports `_ITERATOR_DEBUG_LEVEL` when a debug and a release runtime meet.
pub fn runtime(context: &Context, error: &BuildError, linker: TargetId, setting: &str) -> Cause {
    let scope = context.scope;
    let owner = |object: &String| context.steps.origin(object, Some(linker)).map(|origin| origin.target);
    let own = Vec::from_iter(error.objects.iter().filter_map(owner).filter(|&it| !scope.target(it).is_imported));
    if let [differing, reference] = own[..] {
        let [differing, reference] = if differing == linker { [reference, differing] } else { [differing, reference] };
        let cause =
            different_runtimes(context, differing, reference).or_else(|| different_macro(context, &own, setting));
        return cause.unwrap_or_else(|| {
            let names = format!("{} and {}", context.name(differing), context.name(reference));
            let text =
                format!("The compile commands of {names} do not explain why they disagree on {}.", code(setting));
            Cause::unknown(text, "Look for a #define in their sources, and rebuild both in one configuration.")
        });
    }
    let foreign = error.objects.iter().find(|object| owner(object).is_none_or(|it| scope.target(it).is_imported));
    let file = code(foreign.and_then(|object| object.split('(').next()).unwrap_or("A library"));
    let (target, flag) = own.first().map_or((linker, runtime_flag(scope, linker)), |&it| (it, runtime_flag(scope, it)));
    let mut text = format!("{file} was built elsewhere, with another {} than {}.", code(setting), context.name(target));
    let mut line = context.definition_of(target);
    if let Some(flag) = flag {
        text += &format!(" {} is compiled with {}.", context.name(target), code(&flag.word));
        line = flag.provenance(scope, context.graph, target).place().map(CMakeLine::Recorded).or(line);
    }
    Cause::recorded("prebuilt-runtime", text)
        .at(line)
        .with_advice(format!("Use a build of {file} for the same runtime library and the same configuration."))
        .with_advice("Set `CMAKE_MSVC_RUNTIME_LIBRARY` to that library's runtime, before the targets are created.")
}

fn different_runtimes(context: &Context, differing: TargetId, reference: TargetId) -> Option<Cause> {
    let scope = context.scope;
    let (flag, wanted) = (runtime_flag(scope, differing)?, runtime_flag(scope, reference)?);
    if flag.word[1..] == wanted.word[1..] {
        return None;
    }
    let describe = |target: TargetId, flag: &Flag| {
        let provenance = flag.provenance(scope, context.graph, target);
        let place = provenance.place().map(|place| format!(" from {}", place.text(scope))).unwrap_or_default();
        let rule = provenance.rule().map(|rule| format!(" ({rule})")).unwrap_or_default();
        (format!("{} is compiled with {}{place}{rule}.", context.name(target), code(&flag.word)), provenance.place())
    };
    let ((text, place), (other_text, _)) = (describe(differing, &flag), describe(reference, &wanted));
    let linkage = if wanted.word[1..].starts_with("MD") { "DLL" } else { "" };
    let value = format!("\"MultiThreaded$<$<CONFIG:Debug>:Debug>{linkage}\"");
    // A flag that the project wrote itself comes later on the command line, and overrides the property.
    let is_written = flag.item.backtrace.is_some() || flag.word.starts_with('/');
    let edit = match is_written {
        true => place.and_then(|place| context.cmake.replace_in(place, &flag.word, &wanted.word)),
        false => Some(context.property_edit(differing, "MSVC_RUNTIME_LIBRARY", &value)),
    };
    let fix =
        Fix::new(format!("Give {} the runtime library of {}.", context.name(differing), context.name(reference)), edit);
    let line = place.map(CMakeLine::Recorded).or_else(|| context.definition_of(differing));
    Some(Cause::recorded("runtime-differs", format!("{text} {other_text}")).at(line).with_fix(fix))
}

fn different_macro(context: &Context, targets: &[TargetId], name: &str) -> Option<Cause> {
    let value =
        |target| c_and_cpp_groups(context.scope, target).find_map(|group| Macros::of(context.scope, group).value(name));
    let values = Vec::from_iter(targets.iter().map(|&target| value(target)));
    let position = values.iter().position(Option::is_some)?;
    let (own, item) = values[position].clone()?;
    if values[1 - position].as_ref().is_some_and(|(other, _)| *other == own) {
        return None;
    }
    let (with, without) = (context.name(targets[position]), context.name(targets[1 - position]));
    let definition = code(&format!("{name}={own}"));
    let text = format!("{with} is compiled with {definition}{}, and {without} is not.", context.at(item.backtrace));
    let cause = Cause::recorded("runtime-differs", text).at(context.line(item.backtrace));
    Some(cause.with_advice(format!("Give both targets the same value of {}.", code(name))))
}
