//! A project on disk, to configure, build and install with real CMake and Ninja.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;

use cmake_reply_core::Answers;
use cmake_reply_core::archive::InputFile;
use cmake_reply_core::model::Build;
use tempfile::TempDir;

use crate::support::*;

pub struct Project {
    root: TempDir,
    environment: Vec<(&'static str, &'static str)>,
}

impl Project {
    /// These only configure, since the compiler is not Apple's.
    pub const FOR_DARWIN: [&str; 4] = [
        "-DCMAKE_SYSTEM_NAME=Darwin",
        "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY",
        "-DCMAKE_C_COMPILER_WORKS=ON",
        "-DCMAKE_INSTALL_NAME_TOOL=/usr/bin/true",
    ];

    pub fn empty() -> Self {
        Self { root: tempfile::tempdir().unwrap(), environment: Vec::new() }
    }

    /// A copy of a folder of tests/fixtures/cases.
    pub fn case(name: &str) -> Self {
        let project = Self::empty();
        Files::read_from(&project_path(&format!("tests/fixtures/cases/{name}"))).write_to(&project.source());
        project
    }

    /// A C project whose commands start on line 3. They can use `a.c`, `a.h` and `main.c`.
    pub fn of_commands(commands: &str) -> Self {
        let project = Self::empty();
        project
            .write("CMakeLists.txt", &format!("cmake_minimum_required(VERSION 3.14...3.20)\nproject(P C)\n{commands}"));
        for (name, text) in [("a.c", ""), ("a.h", ""), ("main.c", "int main(void) { return 0; }")] {
            project.write(name, text);
        }
        project
    }

    pub fn with_environment(mut self, name: &'static str, value: &'static str) -> Self {
        self.environment.push((name, value));
        self
    }

    pub fn source(&self) -> PathBuf {
        self.root.path().join("source")
    }

    pub fn built(&self) -> PathBuf {
        self.root.path().join("build")
    }

    /// Stands for `/` in an install.
    pub fn staged(&self) -> PathBuf {
        self.root.path().join("staged")
    }

    pub fn write(&self, path: &str, text: &str) {
        Files::single(path, text).write_to(&self.source());
    }

    pub fn read_built(&self, path: &str) -> String {
        std::fs::read_to_string(self.built().join(path)).unwrap()
    }

    /// With Ninja, unless the options name another generator.
    pub fn configure(&self, version: &str, options: &[&str]) -> Build {
        for query in ["codemodel-v2", "cache-v2", "cmakeFiles-v1", "toolchains-v1"] {
            Files::single(&format!(".cmake/api/v1/query/{query}"), "").write_to(&self.built());
        }
        let generator: &[&str] = if options.contains(&"-G") { &[] } else { &["-G", "Ninja"] };
        let mut command = Command::new(cmake(version));
        command.current_dir(self.built()).envs(self.environment.iter().copied());
        run(command.arg(self.source()).args(generator).args(options));
        self.reply().open()
    }

    /// Packs the build as it is with the pack script, and opens the zip.
    pub fn packed(&self) -> Arc<[Answers]> {
        let (zip, mut command) = (self.root.path().join("packed.zip"), Command::new(cmake("4.5")));
        command.arg(format!("-DBUILD_DIR={}", self.built().display())).arg(format!("-DOUTPUT={}", zip.display()));
        run(command
            .args(["-DRECONFIGURE=OFF", "-DWITH_SOURCES=ON", "-P"])
            .arg(project_path("assets/pack-reply.cmake")));
        answers(vec![InputFile::in_memory("packed.zip", std::fs::read(zip).unwrap())])
    }

    /// All of it, as if its folder were dropped.
    pub fn files(&self) -> Files {
        Files::read_from(self.root.path())
    }

    pub fn reply(&self) -> Files {
        Files::read_from(&self.built().join(".cmake"))
    }

    /// Clang behaves as clang-cl when it is called so. Nothing is compiled, since there is no Windows SDK.
    pub fn configure_for_clang_cl(&self) -> Build {
        let clang = PathBuf::from(run(Command::new("sh").args(["-c", "command -v clang"])).trim());
        let clang_cl = self.root.path().join("clang-cl");
        std::os::unix::fs::symlink(clang, &clang_cl).unwrap();
        let mut options = vec!["-DCMAKE_SYSTEM_NAME=Windows".to_owned(), "-DCMAKE_LINKER=/usr/bin/true".to_owned()];
        options.extend(["AR", "MT", "RC_COMPILER"].map(|tool| format!("-DCMAKE_{tool}=/usr/bin/true")));
        for language in ["C", "CXX"] {
            options.push(format!("-DCMAKE_{language}_COMPILER={}", clang_cl.display()));
            options.push(format!("-DCMAKE_{language}_COMPILER_FORCED=ON"));
        }
        self.configure("4.5", &Vec::from_iter(options.iter().map(String::as_str)))
    }

    /// The words of every command that Ninja runs for a target and for all that it needs.
    pub fn commands_for(&self, target: &str) -> Vec<Vec<String>> {
        let printed = run(Command::new("ninja").current_dir(self.built()).args(["-t", "commands", target]));
        printed.lines().map(|line| shell_words::split(line).unwrap()).collect()
    }

    pub fn compiles_of(&self, target: &str) -> Vec<Vec<String>> {
        let folder = format!("CMakeFiles/{target}.dir/");
        let is_its_output =
            |pair: &[String]| (pair[0] == "-o" || pair[1].starts_with("/Fo")) && pair[1].contains(&folder);
        self.commands_for(target).into_iter().filter(|words| words.windows(2).any(is_its_output)).collect()
    }

    pub fn builds(&self, target: &str) -> bool {
        Command::new("ninja").current_dir(self.built()).arg(target).output().unwrap().status.success()
    }

    /// Builds and installs, and returns the manifest.
    pub fn install(&self) -> String {
        run(Command::new("ninja").current_dir(self.built()).arg("install").env("DESTDIR", self.staged()));
        self.read_built("install_manifest.txt")
    }
}
