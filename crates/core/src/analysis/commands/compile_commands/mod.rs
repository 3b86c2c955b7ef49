//! Puts a source's compile command together as CMake's generators do.
//!
//! A reply holds the settings of a compile but not the rule around them, so each command says what it lacks.

mod rule;

use crate::analysis::Scope;
use crate::analysis::browsing::sources::has_extension_of;
use crate::command_line::BuildTool;
use crate::model::{Build, CompileGroup, Source, Target, is_at_least};
use crate::text::paths;
use rule::Rule;

pub struct Command {
    pub directory: String,
    pub file: String,
    /// What the cache puts before the compiler, such as ccache. CMake's own database leaves it out.
    pub launcher: Vec<String>,
    pub arguments: Vec<String>,
    /// Where this command may differ from the build's own, beyond `ALWAYS_LEFT_OUT`.
    pub caveats: Vec<String>,
}

pub const ALWAYS_LEFT_OUT: &str = "A reply does not name the object and dependency files, nor a launcher that the project sets, so the command leaves those out.";

/// Nothing for a source that has no compile of its own.
pub fn command(scope: Scope, target: &Target, source: &Source) -> Option<Command> {
    let (build, group) = (scope.build, &target.compile_groups[source.compile_group? as usize]);
    let language = &build[group.language];
    let rule = Rule::new(build, language);
    let (file, mut caveats) = (build.source_path(source.path), rule.caveats.clone());

    let mut arguments = rule.program.clone();
    arguments.extend(rule.sysroot.zip(group.sysroot).map(|(option, sysroot)| format!("{option}{}", &build[sysroot])));
    arguments.extend_from_slice(&rule.before_settings);
    if let Some(option) = rule.define {
        arguments.extend(defines(scope, group).map(|define| format!("{option}{define}")));
    }
    add_includes(build, group, &rule, &mut arguments);
    arguments.extend_from_slice(&rule.before_flags);
    if !rule.explicit_language.is_empty() && !has_extension_of(build, &file, language) {
        match states_language(scope, target) {
            Some(true) => arguments.extend_from_slice(&rule.explicit_language),
            Some(false) => {}
            None => caveats.push(format!(
                "The source has a LANGUAGE property. CMake adds {} if policy CMP0119 is NEW, which the reply does not tell.",
                rule.explicit_language.join(" ")
            )),
        }
    }
    arguments.extend(group.fragments.iter().flat_map(|fragment| build.syntax.arguments(&build[fragment.text])));
    arguments.extend_from_slice(&rule.before_source);
    arguments.push(file.clone());
    caveats.extend(module_caveat(scope, target, group).map(str::to_owned));

    let directory = match build.syntax.tool {
        BuildTool::Ninja => build.build_root.clone(),
        _ => build.build_path(target.build_directory),
    };
    Some(Command { directory, file, launcher: rule.launcher, arguments, caveats })
}

/// Multi-config generators define the configuration's name, and a reply does not list that.
fn defines<'a>(Scope { build, config, .. }: Scope<'a>, group: &'a CompileGroup) -> impl Iterator<Item = String> + 'a {
    let is_multi_config = build.index.multi_config == Some(true)
        || build.index.generator == "Ninja Multi-Config"
        || matches!(build.syntax.tool, BuildTool::VisualStudio | BuildTool::Xcode);
    let configuration = is_multi_config.then(|| format!("CMAKE_INTDIR=\"{}\"", &build[config.name]));
    group.defines.iter().map(move |define| build[define.text].to_owned()).chain(configuration)
}

fn add_includes(build: &Build, group: &CompileGroup, rule: &Rule, arguments: &mut Vec<String>) {
    // An option that ends in a space takes the path as an argument of its own.
    let mut add = |option: &str, path: &str| match option.strip_suffix(' ') {
        Some(option) => arguments.extend([option.to_owned(), path.to_owned()]),
        None => arguments.push(format!("{option}{path}")),
    };
    for include in &group.includes {
        add(rule.system_include.filter(|_| include.is_system).unwrap_or(rule.include), &build[include.item.text]);
    }
    let mut searched = vec!["/System/Library/Frameworks"];
    for framework in &group.frameworks {
        let folder = paths::split_name(&build[framework.item.text]).0.trim_end_matches('/');
        if !searched.contains(&folder) {
            searched.push(folder);
            add(if framework.is_system { "-iframework " } else { "-F" }, folder);
        }
    }
    let has_system_include = group.includes.iter().any(|include| include.is_system);
    arguments.extend(rule.after_system_includes.filter(|_| has_system_include).map(str::to_owned));
}

/// Whether a source's `LANGUAGE` property becomes an option, if the reply tells.
fn states_language(scope: Scope, target: &Target) -> Option<bool> {
    if !is_at_least(&scope.build.index.cmake_version, &[3, 20]) {
        return Some(false);
    }
    // A lower minimum can still come with a higher policy version.
    is_at_least(minimum_cmake(scope, target), &[3, 20]).then_some(true)
}

fn minimum_cmake<'a>(scope: Scope<'a>, target: &Target) -> &'a str {
    scope.build.text(target.directory.and_then(|directory| scope.config[directory].minimum_cmake))
}

fn module_caveat(scope: Scope, target: &Target, group: &CompileGroup) -> Option<&'static str> {
    let build = scope.build;
    if &build[group.language] != "CXX" {
        return None;
    } else if target.file_sets.iter().any(|set| &build[set.kind] == "CXX_MODULES") {
        return Some(
            "The target has C++ modules. The command lacks the module map, which the build writes after scanning.",
        );
    }
    let compiler = build.compiler("CXX");
    let can_scan = match compiler.id {
        "GNU" => compiler.is_at_least(&[14]),
        "Clang" => compiler.is_at_least(&[16]),
        "MSVC" => compiler.is_at_least(&[19, 34]),
        _ => false,
    };
    let has_modules = build.text(group.standard).parse().is_ok_and(|year: u32| (20..98).contains(&year));
    (can_scan && has_modules && build.index.cmake_release >= (3, 28, 0)).then_some(
        "CMake may scan this source for C++ modules. If it does, the command lacks the module map that the build writes.",
    )
}
