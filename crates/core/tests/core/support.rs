use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

pub use cmake_reply_core::Unpaced;
use cmake_reply_core::archive::InputFile;
use cmake_reply_core::load::{Input, read_build};
use cmake_reply_core::model::{Build, Target, TargetId};
use cmake_reply_core::search::{SearchIndex, Searchable};
use cmake_reply_core::{Problem, Scope};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn fixture_bytes(name: &str) -> Vec<u8> {
    let path =
        if name == "sample" { "assets/sample.zip".to_owned() } else { format!("tests/fixtures/replies/{name}.zip") };
    std::fs::read(project_path(&path)).unwrap()
}

pub fn truth(name: &str) -> String {
    std::fs::read_to_string(project_path(&format!("tests/fixtures/truth/{name}"))).unwrap()
}

pub fn unpack(files: Vec<InputFile>) -> Result<Input, Problem> {
    pollster::block_on(Input::unpack(files, &Unpaced))
}

pub fn open_files(files: Vec<InputFile>) -> Result<Build, Problem> {
    pollster::block_on(read_build(&unpack(files)?, 0, &Unpaced, &|_| {}))
}

/// For each configuration of the input's reply, with the evidence beside it.
pub fn answers(files: Vec<InputFile>) -> std::sync::Arc<[cmake_reply_core::Answers]> {
    let input = unpack(files).unwrap();
    let build = pollster::block_on(read_build(&input, 0, &Unpaced, &|_| {})).unwrap();
    let evidence = pollster::block_on(cmake_reply_core::load::find_evidence(&input, Some(0), &build, &Unpaced));
    cmake_reply_core::Answers::all_of(&build.into(), &evidence.into())
}

pub fn open(name: &str, bytes: Vec<u8>) -> Result<Build, Problem> {
    open_files(vec![InputFile::in_memory(name, bytes)])
}

pub fn fixture(name: &str) -> Build {
    open("reply.zip", fixture_bytes(name)).unwrap()
}

pub fn scope(build: &Build) -> Scope<'_> {
    Scope::of_reply(build, 0)
}

pub fn id(build: &Build, name: &str) -> TargetId {
    scope(build).find_target(name, "").unwrap_or_else(|| panic!("no target {name}"))
}

pub fn target<'a>(build: &'a Build, name: &str) -> &'a Target {
    scope(build).target(id(build, name))
}

/// `file:line` of the one line of a fixture project that holds `text`.
pub fn line_with(project: &str, file: &str, text: &str) -> String {
    let source = std::fs::read_to_string(project_path(&format!("tests/fixtures/projects/{project}/{file}"))).unwrap();
    let lines: Vec<usize> =
        (1..).zip(source.lines()).filter(|(_, line)| line.contains(text)).map(|(at, _)| at).collect();
    assert_eq!(lines.len(), 1, "{text} in {file}");
    format!("{file}:{}", lines[0])
}

/// Everything in a build but where its files lay in the input.
pub fn content(build: &Build) -> String {
    let dump = format!("{:?}", Build { problems: Vec::new(), ..build.clone() });
    dump.split("FileId(").map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit())).collect()
}

#[track_caller]
pub fn assert_has(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text:?}");
    }
}

pub fn problems(build: &Build) -> String {
    build.problems.iter().map(|problem| format!("{problem}\n")).collect()
}

/// An archive's files, to edit and pack again.
#[derive(Clone, Debug, Default)]
pub struct Files(pub BTreeMap<String, Vec<u8>>);

impl Files {
    pub fn of(fixture: &str) -> Self {
        Self::unzip(fixture_bytes(fixture))
    }

    pub fn unzip(bytes: Vec<u8>) -> Self {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let mut files = Self::default();
        for index in 0..archive.len() {
            let mut member = archive.by_index(index).unwrap();
            let mut content = Vec::new();
            member.read_to_end(&mut content).unwrap();
            if member.is_file() {
                files.0.insert(String::from_utf8_lossy(member.name_raw()).into_owned(), content);
            }
        }
        files
    }

    pub fn single(name: &str, content: impl Into<Vec<u8>>) -> Self {
        Self([(name.to_owned(), content.into())].into())
    }

    /// The path of the first reply file whose name starts so.
    pub fn path(&self, start: &str) -> String {
        self.0
            .keys()
            .find(|path| path.contains(&format!("reply/{start}")))
            .unwrap_or_else(|| panic!("no {start}"))
            .clone()
    }

    pub fn json(&self, start: &str) -> Value {
        serde_json::from_slice(&self.0[&self.path(start)]).unwrap()
    }

    pub fn set(mut self, start: &str, content: impl Into<Vec<u8>>) -> Self {
        self.0.insert(self.path(start), content.into());
        self
    }

    pub fn edit(self, start: &str, change: impl FnOnce(&mut Value)) -> Self {
        let mut json = self.json(start);
        change(&mut json);
        self.set(start, json.to_string())
    }

    pub fn without(mut self, start: &str) -> Self {
        self.0.remove(&self.path(start));
        self
    }

    pub fn renamed(&self, rename: impl Fn(&str) -> String) -> Self {
        Self(self.0.iter().map(|(path, content)| (rename(path), content.clone())).collect())
    }

    pub fn with(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn loose(&self) -> Vec<InputFile> {
        self.0.iter().map(|(path, content)| InputFile::in_memory(path, content.clone())).collect()
    }

    pub fn open(&self) -> Build {
        open_files(self.loose()).unwrap()
    }

    pub fn zip(&self) -> Vec<u8> {
        self.zip_with(zip::CompressionMethod::Deflated)
    }

    pub fn zip_with(&self, method: zip::CompressionMethod) -> Vec<u8> {
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (path, content) in &self.0 {
            writer.start_file(path, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
            writer.write_all(content).unwrap();
        }
        writer.finish().unwrap().into_inner()
    }

    pub fn tar(&self) -> Vec<u8> {
        let mut builder = tar::Builder::new(Vec::new());
        for (path, content) in &self.0 {
            let mut header = tar::Header::new_gnu();
            header.set_size(content.len() as u64);
            builder.append_data(&mut header, path, content.as_slice()).unwrap();
        }
        builder.into_inner().unwrap()
    }

    pub fn write_to(&self, folder: &Path) {
        for (path, content) in &self.0 {
            let path = folder.join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
    }

    pub fn read_from(folder: &Path) -> Self {
        let (mut files, mut pending) = (Self::default(), vec![folder.to_owned()]);
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            } else {
                let name = path.strip_prefix(folder).unwrap().to_string_lossy().into_owned();
                files.0.insert(name, std::fs::read(path).unwrap());
            }
        }
        files
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A test that calls this is ignored without the `has_corpus` cfg, which build.rs sets.
pub fn corpus() -> PathBuf {
    std::env::var_os("CORPUS_DIR").expect("CORPUS_DIR is not set").into()
}

pub fn corpus_reply(corpus: &Path, name: &str) -> Build {
    open(name.rsplit('/').next().unwrap(), std::fs::read(corpus.join(name)).unwrap()).unwrap()
}

/// The installation folder of a real CMake, such as "3.28". Its tests are ignored without the `has_cmake` cfg.
pub fn cmake_home(version: &str) -> PathBuf {
    let releases = std::env::var_os("CMAKE_RELEASES").expect("CMAKE_RELEASES is not set");
    let mut folders = std::fs::read_dir(releases).unwrap().map(|entry| entry.unwrap().path());
    folders.find(|folder| folder.to_string_lossy().contains(&format!("/cmake-{version}."))).unwrap().join("cmake/data")
}

pub fn cmake(version: &str) -> PathBuf {
    cmake_home(version).join("bin/cmake")
}

/// The reply of CMake 4.5 for a C project with these commands, which can use `a.c` and `a.h`.
pub fn configured(commands: &str) -> Build {
    crate::project::Project::of_commands(commands).configure("4.5", &[])
}

/// Runs a command that must succeed, and returns what it printed on both streams.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?}: {printed}");
    printed
}

/// Searches a configuration with no evidence beside it.
pub fn search_index(scope: Scope) -> SearchIndex {
    struct ReplyAlone<'a>(Scope<'a>);
    impl Searchable for ReplyAlone<'_> {
        fn scope(&self) -> Scope<'_> {
            self.0
        }

        fn packages(&self) -> &[cmake_reply_core::configure::packages::Package] {
            &[]
        }

        fn variables(&self) -> &[cmake_reply_core::configure::history::VariableSummary] {
            &[]
        }

        fn events(&self) -> Vec<(usize, &cmake_reply_core::configure_log::Event)> {
            Vec::new()
        }
    }
    SearchIndex::default().finished(&ReplyAlone(scope))
}
