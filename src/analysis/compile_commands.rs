//! A source's compile command, put together as CMake's generators do.
//!
//! A reply does not name object files, so the commands have no output option.

use serde_json::{Value, json};

use super::Scope;
use super::shell::Shell;
use crate::model::{Build, CompileGroup, Source, Target};
use crate::paths;

pub struct Command {
    pub directory: String,
    pub file: String,
    pub arguments: Vec<String>,
    /// The reply does not name the compiler, so the usual name stands in.
    pub compiler_is_assumed: bool,
}

/// Nothing for a source that is not compiled.
pub fn command(scope: Scope, target: &Target, source: &Source) -> Option<Command> {
    let (build, group) = (scope.build, &target.compile_groups[source.compile_group? as usize]);
    let (language, shell) = (&build[group.language], Shell::of(build));
    let toolchain = build.toolchain(language);
    let known = toolchain.and_then(|toolchain| toolchain.path).map(|path| &build[path]);
    let known =
        known.or_else(|| build.cache_value(&format!("CMAKE_{language}_COMPILER"))).filter(|path| !path.is_empty());
    let is_visual_studio = build.index.generator.starts_with("Visual Studio");
    let compiler = known.unwrap_or(match language {
        _ if is_visual_studio => "cl",
        "CXX" | "OBJCXX" => "c++",
        _ => "cc",
    });
    let id = build.text(toolchain.and_then(|toolchain| toolchain.id));
    let program = paths::file_name(compiler).to_ascii_lowercase();
    let is_msvc =
        id == "MSVC" || matches!(program.trim_end_matches(".exe"), "cl" | "clang-cl" | "icx-cl" | "icl" | "rc");

    let mut arguments = vec![compiler.to_owned()];
    arguments.extend(shell.split(build.text(toolchain.and_then(|toolchain| toolchain.command_fragment))));
    if is_msvc {
        add_msvc_settings(build, group, &mut arguments);
    } else {
        let triple = toolchain.and_then(|toolchain| toolchain.target).filter(|_| id.contains("Clang"));
        arguments.extend(triple.map(|triple| format!("--target={}", &build[triple])));
        add_gcc_settings(build, group, &mut arguments);
    }
    arguments.extend(group.fragments.iter().flat_map(|fragment| shell.split(&build[fragment.text])));
    let file = build.source_path(source.path);
    arguments.extend((language != "RC").then(|| if is_msvc { "/c" } else { "-c" }.to_owned()));
    arguments.push(file.clone());
    let directory = if build.index.generator.contains("Ninja") {
        build.build_root.clone()
    } else {
        build.build_path(target.build_directory)
    };
    Some(Command { directory, file, arguments, compiler_is_assumed: known.is_none() })
}

/// `compile_commands.json` for the whole configuration.
pub fn database(scope: Scope) -> String {
    let shell = Shell::of(scope.build);
    let commands = scope
        .config
        .targets
        .iter()
        .flat_map(|target| target.sources.iter().filter_map(move |source| command(scope, target, source)));
    let entries = commands.map(|command| json!({"directory": command.directory, "command": shell.join(&command.arguments), "file": command.file}));
    format!("{:#}\n", Value::from_iter(entries))
}

fn add_gcc_settings(build: &Build, group: &CompileGroup, arguments: &mut Vec<String>) {
    arguments.extend(group.sysroot.map(|sysroot| format!("--sysroot={}", &build[sysroot])));
    arguments.extend(group.defines.iter().map(|define| format!("-D{}", &build[define.text])));
    for include in &group.includes {
        let path = &build[include.item.text];
        arguments.extend(if include.is_system {
            vec!["-isystem".to_owned(), path.to_owned()]
        } else {
            vec![format!("-I{path}")]
        });
    }
    let mut searched = Vec::new();
    for framework in &group.frameworks {
        let folder = paths::split_name(&build[framework.item.text]).0.trim_end_matches('/');
        if !searched.contains(&folder) {
            searched.push(folder);
            arguments.extend(if framework.is_system {
                vec!["-iframework".to_owned(), folder.to_owned()]
            } else {
                vec![format!("-F{folder}")]
            });
        }
    }
}

fn add_msvc_settings(build: &Build, group: &CompileGroup, arguments: &mut Vec<String>) {
    let language = &build[group.language];
    arguments.push("/nologo".to_owned());
    arguments.extend((language == "CXX").then(|| "/TP".to_owned()));
    arguments.extend(group.defines.iter().map(|define| format!("/D{}", &build[define.text])));
    // /external:I came with compiler 19.29, and needs a warning level beside it.
    let version = build.text(
        build
            .toolchain(language)
            .filter(|toolchain| build.text(toolchain.id) == "MSVC")
            .and_then(|toolchain| toolchain.version),
    );
    let has_external = version.split('.').map_while(|part| part.parse::<u32>().ok()).ge([19, 29, 30036]);
    let option = |is_system| if is_system && has_external { "/external:I" } else { "/I" };
    arguments.extend(
        group.includes.iter().map(|include| format!("{}{}", option(include.is_system), &build[include.item.text])),
    );
    arguments.extend(
        (has_external && group.includes.iter().any(|include| include.is_system)).then(|| "/external:W0".to_owned()),
    );
}
