//! The files that come with a reply or without one: CMake sources, the log, presets and declared targets.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::input::{FEW_FILES, Input};
use crate::archive::{FileId, FileSet, limits::MIB};
use crate::model::{Build, FileOwner};
use crate::pace::Pacer;
use crate::presets::{ROOT_PRESET_FILES, is_root_file, place_missing};
use crate::problem::Problem;
use crate::sorting::Sorting;
use crate::{configure_log, paths, text};

#[derive(Clone, Default)]
pub struct Companions {
    /// By the path that the reply uses.
    pub sources: FxHashMap<String, Arc<str>>,
    pub log: Option<Document>,
    /// What CMake printed when the configure failed, as pack-reply.cmake saves it.
    pub errors: Option<Document>,
    /// Preset files, and other JSON that they may include.
    pub presets: Vec<Document>,
    pub declared: Option<Document>,
    pub problems: Vec<Problem>,
}

#[derive(Clone)]
pub struct Document {
    /// Within the input, or for a preset file within the project.
    pub path: String,
    pub text: Arc<str>,
    /// The file was in UTF-16, which CMake cannot read.
    pub is_utf16: bool,
}

const LARGEST_LOG: u64 = 128 * MIB;
const LARGEST_TYPED_FILE: u64 = 4 * MIB;
const MOST_SOURCE_BYTES: u64 = 128 * MIB;
const MOST_PRESET_CANDIDATES: usize = 300;

impl Companions {
    /// `reply` says which of the input's replies `build` is, if it came from this input.
    pub async fn find(input: &Input, reply: Option<usize>, build: &Build, pacer: &dyn Pacer) -> Self {
        let files = &input.files;
        let build_folder = reply.map(|reply| input.replies[reply].build_folder());
        let mut finder = Finder { files, pacer, found: Self::default(), buffer: Vec::new() };
        let source_folder = finder.read_sources(build, build_folder).await;

        let named = |name: &str| {
            let mut found =
                Vec::from_iter(files.iter().filter(|(_, path)| paths::file_name(path).eq_ignore_ascii_case(name)));
            found.order_by_key(|(_, path)| (source_folder.as_deref() != Some(paths::split_name(path).0), path.len()));
            found
        };
        let logs = named("CMakeConfigureLog.yaml");
        let own_log = logs
            .iter()
            .find(|(_, path)| build_folder.is_some_and(|folder| path.strip_prefix(folder) == Some(LOG_PATH)));
        if let Some(&(file, _)) = own_log.or(logs.first().filter(|_| input.replies.len() < 2)) {
            finder.found.log = finder.read(file, LARGEST_LOG).await;
        }
        let is_own = |path| build_folder.is_none_or(|folder| paths::split_name(path).0 == folder);
        if let Some(&(file, _)) = named("configure-errors.txt").iter().find(|(_, path)| is_own(*path)) {
            finder.found.errors = finder.read(file, LARGEST_TYPED_FILE).await;
        }
        // A build tree can hold the sources of its dependencies, with presets of their own.
        let of_project = |name| {
            let is_foreign = |folder| {
                reply.is_some()
                    && source_folder.as_deref() != Some(folder)
                    && files.find(&[folder, "CMakeLists.txt"].concat()).is_some()
            };
            Vec::from_iter(named(name).into_iter().filter(|(_, path)| !is_foreign(paths::split_name(path).0)))
        };
        if let Some(&(file, _)) = of_project("CMakeTargets.json").first() {
            finder.found.declared = finder.read(file, LARGEST_TYPED_FILE).await;
        }
        let presets = ROOT_PRESET_FILES.map(of_project);
        if let Some(&(_, path)) =
            presets.iter().filter_map(|found| found.first()).min_by_key(|(_, path)| paths::split_name(path).0.len())
        {
            finder.read_presets(paths::split_name(path).0).await;
        }
        if reply.is_none() && files.len() <= FEW_FILES {
            finder.recognise_by_content().await;
        }
        finder.found
    }

    pub fn is_empty(&self) -> bool {
        self.sources.is_empty() && self.log.is_none() && self.presets.is_empty() && self.declared.is_none()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let documents = self.log.iter().chain(&self.errors).chain(&self.presets).chain(&self.declared);
        self.sources.values().chain(documents.map(|document| &document.text)).map(|text| &**text)
    }

    /// These with `later` added, whose files replace those of the same name.
    pub fn merged(&self, mut later: Self) -> Self {
        let mut merged = self.clone();
        // A whole project brings its own root file, which is then no include.
        if later.sources.is_empty() {
            place_missing(&self.presets, &mut later.presets);
        }
        merged.sources.extend(later.sources);
        merged.presets.retain(|earlier| later.presets.iter().all(|document| document.path != earlier.path));
        merged.presets.extend(later.presets);
        merged.problems.extend(later.problems);
        Self {
            log: later.log.or(merged.log),
            errors: later.errors.or(merged.errors),
            declared: later.declared.or(merged.declared),
            ..merged
        }
    }
}

const LOG_PATH: &str = "CMakeFiles/CMakeConfigureLog.yaml";

struct Finder<'a> {
    files: &'a FileSet,
    pacer: &'a dyn Pacer,
    found: Companions,
    buffer: Vec<u8>,
}

impl Finder<'_> {
    async fn read(&mut self, file: FileId, largest: u64) -> Option<Document> {
        self.try_read(file, largest).await.map_err(|problem| self.found.problems.push(problem)).ok()
    }

    async fn try_read(&mut self, file: FileId, largest: u64) -> Result<Document, Problem> {
        let path = self.files.path(file);
        if self.files.size(file) > largest {
            let cause = format!("The file is too large: the limit for its kind is {} MiB.", largest / MIB);
            return Err(Problem::error(path, cause, "Read it in an editor."));
        }
        self.pacer.tick("Reading the project's files", 0, 0).await;
        self.files.fetch([file]).await;
        let decoded = text::decode(self.files.read(file, &mut self.buffer)?);
        Ok(Document { path: path.to_owned(), text: decoded.text.into(), is_utf16: decoded.is_utf16 })
    }

    /// Returns the folder of the input that is the project's source directory.
    async fn read_sources(&mut self, build: &Build, build_folder: Option<&str>) -> Option<String> {
        let files = self.files;
        let mut roots = Vec::from_iter(files.iter().filter_map(|(_, path)| path.strip_suffix("CMakeLists.txt")));
        if roots.is_empty() {
            return None;
        }
        let mut wanted = Vec::from_iter(
            build.frames.iter().map(|frame| frame.file).chain(build.cmake_files.inputs.iter().map(|input| input.path)),
        );
        let mut seen = rustc_hash::FxHashSet::default();
        wanted.retain(|&file| seen.insert(file));
        let mut wanted = build.texts(&wanted);
        // A failed configure lists no files, but its log runs through the top one.
        wanted.extend(wanted.is_empty().then_some("CMakeLists.txt").filter(|_| build_folder.is_some()));
        let own = Vec::from_iter(
            wanted.iter().filter(|path| !paths::is_absolute(path) && build.owner_of(path) == FileOwner::Project),
        );

        roots.order_by_key(|root| root.len());
        let held = |root: &str| own.iter().filter(|path| files.find(&[root, path].concat()).is_some()).count();
        let root = *roots.iter().take(50).rev().max_by_key(|root| held(root))?;
        // Every project has a CMakeLists.txt, so a tree that has little else of this one is another project.
        if held(root) * 2 < own.len().min(files.len()) {
            return None;
        }
        let mut budget = MOST_SOURCE_BYTES;
        for path in wanted {
            let absolute = paths::resolve(&build.source_root, path);
            let generated = build_folder.zip(paths::strip_root(&absolute, &build.build_root));
            let places = [generated, (!paths::is_absolute(path)).then_some((root, path))];
            let Some(file) =
                places.into_iter().flatten().find_map(|(folder, rest)| files.find(&[folder, rest].concat()))
            else {
                continue;
            };
            if (path.ends_with("CMakeLists.txt") || path.ends_with(".cmake"))
                && let Some(document) = self.read(file, LARGEST_TYPED_FILE.min(budget)).await
            {
                budget -= files.size(file);
                self.found.sources.insert(path.to_owned(), document.text);
            }
        }
        Some(root.to_owned())
    }

    /// Includes can hold macros, so all JSON that may be one is kept for the presets reader to choose from.
    async fn read_presets(&mut self, root: &str) {
        let files = self.files;
        let is_candidate = |path: &str| {
            path.to_ascii_lowercase().ends_with(".json") && !path.contains("v1/reply/") && !path.contains("v1/query/")
        };
        let mut candidates = Vec::from_iter(
            files
                .iter()
                .filter_map(|(file, path)| Some((file, path.strip_prefix(root).filter(|_| is_candidate(path))?))),
        );
        candidates.order_by_key(|(_, path)| (!path.to_ascii_lowercase().contains("preset"), path.len()));
        for (file, path) in candidates.into_iter().take(MOST_PRESET_CANDIDATES) {
            let is_named = is_root_file(path);
            match self.try_read(file, LARGEST_TYPED_FILE).await {
                Ok(document) if is_named || looks_like_presets(&document.text) => {
                    self.found.presets.push(Document { path: path.to_owned(), ..document });
                }
                Err(problem) if is_named => self.found.problems.push(problem),
                _ => {}
            }
        }
    }

    async fn recognise_by_content(&mut self) {
        let had_presets = !self.found.presets.is_empty();
        for (file, path) in self.files.iter().filter(|(_, path)| !crate::archive::has_archive_extension(path)) {
            let Ok(document) = self.try_read(file, LARGEST_TYPED_FILE).await else { continue };
            if configure_log::looks_like_log(&document.text) {
                self.found.log.get_or_insert(document);
            } else if looks_like_presets(&document.text) && !had_presets {
                self.found.presets.push(Document { path: paths::file_name(path).to_owned(), ..document });
            } else if looks_like_declared_targets(&document.text) {
                self.found.declared.get_or_insert(document);
            }
        }
    }
}

/// Strict, because what is kept as presets goes into reports.
fn looks_like_presets(text: &str) -> bool {
    let folded = text.trim_start().to_ascii_lowercase();
    let has_presets =
        crate::presets::Kind::ALL.iter().any(|kind| folded.contains(&format!("{}presets\"", kind.name())));
    let is_bare = || {
        let known = ["version", "include", "vendor", "cmakeMinimumRequired", "$schema", "$comment"];
        serde_json::from_str::<serde_json::Value>(text).is_ok_and(|root| {
            root["version"].is_u64()
                && root.as_object().is_some_and(|root| root.keys().all(|key| known.contains(&&**key)))
        })
    };
    folded.starts_with(['{', '/']) && (has_presets || is_bare())
}

fn looks_like_declared_targets(text: &str) -> bool {
    let text = text.trim_start().to_ascii_lowercase();
    text.starts_with(['{', '/']) && text.contains("\"targets\"") && !text.contains("\"jsonfile\"")
}
