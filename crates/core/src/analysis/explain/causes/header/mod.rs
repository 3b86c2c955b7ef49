//! Explains a header that the compiler did not find.

mod directories;
mod generated;
mod owners;
mod search;

use crate::analysis::explain::context::Context;
use crate::analysis::explain::diagnosis::{Cause, code};
use crate::analysis::explain::steps::Step;
use crate::analysis::explain::{c_source, conditions};
use crate::formats::build_log::BuildError;
use crate::model::{Source, TargetId};
use crate::text::paths;
use search::Search;

pub fn cause(context: &Context, error: &BuildError, target: TargetId, source: Option<&Source>, header: &str) -> Cause {
    let search = Search::new(context, error, target, source, header);
    generated::cause(&search)
        .or_else(|| found_now(&search))
        .or_else(|| directories::top_project_directory(&search))
        .or_else(|| owners::cause(&search))
        .or_else(|| directories::missing_directory(&search))
        .or_else(|| misspelt(&search))
        .or_else(|| unconfigured_template(&search))
        .unwrap_or_else(|| not_found(&search))
}

/// If the project's header is not on the include path, an installed one with its name causes ordinary errors.
pub fn taken_from_system(context: &Context, error: &BuildError, step: Step) -> Option<Cause> {
    let (build, target, source) = (context.scope.build, step.target?, step.source?);
    let text = context.workspace.read(&build.source_path(source.path))?;
    let system = Vec::from_iter(build.toolchains.iter().flat_map(|toolchain| &toolchain.include_directories));
    let in_source = BuildError { file: build.source_path(source.path), ..error.clone() };
    for header in c_source::included_names(&text) {
        let search = Search::new(context, &in_source, target, Some(source), header);
        let has_it = |directory: &str| context.is_known_to_exist(&paths::resolve(directory, header));
        let is_found_in_project = has_it(&search.includer_directory) || search.own_directories().any(|it| has_it(&it));
        let Some(&&directory) = system.iter().find(|&&&it| !is_found_in_project && has_it(&build[it])) else {
            continue;
        };
        // Projects keep replacements for system headers, which they include with angle brackets.
        let unsearched = || directories::missing_directory(&search).filter(|_| text.contains(&format!("\"{header}\"")));
        let is_in_project = !context.files_named(paths::file_name(header)).is_empty();
        if is_in_project && let Some(missing) = owners::cause(&search).or_else(unsearched) {
            let text = format!(
                "Either the source has a mistake, or it gets the wrong {}: the one in {}. {}",
                code(header),
                code(&build[directory]),
                missing.text
            );
            return Some(missing.into_candidate(text));
        }
    }
    None
}

fn found_now(search: &Search) -> Option<Cause> {
    let context = search.context;
    let directory = search
        .own_directories()
        .find(|directory| context.workspace.exists(&paths::resolve(directory, search.header)) == Some(true))?;
    let text = format!(
        "{} is in {} now, which {} searches. The log may be older than this configure.",
        code(search.header),
        code(&context.short(&directory)),
        context.name(search.target)
    );
    Some(Cause::unknown(text, "Build again, and explain the new log."))
}

fn misspelt(search: &Search) -> Option<Cause> {
    let context = search.context;
    let is_searched = |path: &&String| {
        let mut directories = search.own_directories().chain([search.includer_directory.clone()]);
        directories.any(|directory| {
            let wanted = paths::resolve(&directory, search.header);
            wanted != **path && wanted.eq_ignore_ascii_case(path)
        })
    };
    let path = context.files_named(paths::file_name(search.header)).iter().find(is_searched)?;
    let text = format!("The file is named {}, and letter case matters on this system.", code(&context.short(path)));
    Some(
        Cause::recorded("header-case", text).in_source_code().with_advice("Correct the letter case in the `#include`."),
    )
}

fn unconfigured_template(search: &Search) -> Option<Cause> {
    let (context, name) = (search.context, paths::file_name(search.header));
    let named = |ending| context.files_named(&format!("{name}{ending}")).first();
    let template = [".in", ".cmake", ".cmake.in", ".cmakein"].into_iter().find_map(named)?;
    let subject = format!("{} is made from {}", code(search.header), code(&context.short(template)));
    let guarded = conditions::guard_of_file(context, template).and_then(|guard| guard.cause(context, &subject));
    guarded.or_else(|| {
        let text = format!("{subject}, but the configure did not write it.");
        let cause = Cause::inferred("header-not-configured", text, "The template has the header's name.");
        Some(cause.with_advice("Write it with `configure_file()`, into an include directory of the target."))
    })
}

fn not_found(search: &Search) -> Cause {
    let (context, header) = (search.context, code(search.header));
    let mut cause = if context.workspace.files().is_some() {
        let text = format!(
            "{header} is not in the source tree, the build tree or the include directories of any target. \
             It may belong to a package that is not installed or not used, or its name may be misspelt."
        );
        Cause::unknown(text, "Find out which package has the header.")
    } else {
        let text = format!("No target lists {header}, and no compile is known to have read it.");
        let remedy = "Run cmake-reply explain on the build directory, which can search the source tree.";
        Cause { fixes: owners::candidates(search), ..Cause::unknown(text, remedy) }
    };
    cause.line = context.definition_of(search.target);
    cause.with_advice("If it belongs to a package, install that, call `find_package()`, and link the package's target.")
}
