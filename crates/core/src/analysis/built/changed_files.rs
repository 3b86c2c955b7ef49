//! Finds which files of the build a changed path stands for, and what kind of file each is.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Scope;
use crate::analysis::browsing::sources;
use crate::model::{Build, Glob, Str};
use crate::text::paths;

pub(super) struct ChangedFile {
    pub given: String,
    /// Absolute and normalised.
    pub path: String,
    /// The build does not know the given path, but this one ends as it does.
    pub is_by_ending: bool,
    pub kind: FileKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileKind {
    /// With the reason why it may change the configure.
    OfCMake(&'static str),
    Source,
    /// Or anything else that sources include.
    Header,
    Other,
}

pub(super) struct Locator<'a> {
    scope: Scope<'a>,
    /// Every file that the build knows, by its folded name.
    by_name: FxHashMap<String, Vec<String>>,
    cmake_inputs: FxHashSet<String>,
    compiled: FxHashSet<String>,
}

const SOURCE_LANGUAGES: [&str; 5] = ["C", "CXX", "OBJC", "OBJCXX", "CUDA"];
const OTHER_SOURCES: &str = "s asm nasm f for f77 f90 f95 f03 f08 hip ispc swift rc cs";
const HEADERS: &str = "h hh hpp hxx h++ hp inc inl ipp tpp txx tcc icc ii def cuh mod fi pch gen tbl";

/// Every file that a target lists, a compile has read or CMake has read. They are absolute, and can come twice.
pub fn known_files(scope: Scope) -> Vec<String> {
    let inputs = scope.build.cmake_files.inputs.iter().map(|input| input.path);
    let named = sources::all(scope).into_iter().chain(inputs).map(|path| scope.build.source_path(path));
    named.chain(scope.built().reads.paths.clone()).collect()
}

impl<'a> Locator<'a> {
    pub fn new(scope: Scope<'a>) -> Self {
        let build = scope.build;
        let inputs = Vec::from_iter(build.cmake_files.inputs.iter().map(|input| build.source_path(input.path)));
        let mut by_name = FxHashMap::<String, Vec<String>>::default();
        for path in known_files(scope) {
            let namesakes = by_name.entry(build.folded(paths::file_name(&path))).or_default();
            namesakes.extend((!namesakes.contains(&path)).then_some(path));
        }
        let compiled = scope.config.targets.iter().flat_map(|it| &it.sources).filter(|it| it.compile_group.is_some());
        let compiled = compiled.map(|source| build.source_path(source.path)).collect();
        Self { scope, by_name, cmake_inputs: inputs.into_iter().collect(), compiled }
    }

    /// The paths of another checkout, or of a repository whose top is not the source directory, match by their ends.
    pub fn locate(&self, given: &str) -> Vec<ChangedFile> {
        let build = self.scope.build;
        let (written, resolved) = (paths::normalise(given), paths::resolve(&build.source_root, given));
        let file = |path: &String, is_by_ending| ChangedFile {
            given: given.to_owned(),
            path: path.clone(),
            is_by_ending,
            kind: self.kind_of(path),
        };
        let namesakes = self.by_name.get(&build.folded(paths::file_name(&resolved))).map_or(&[][..], Vec::as_slice);
        if let Some(known) = namesakes.iter().find(|known| build.folded(known) == build.folded(&resolved)) {
            return vec![file(known, false)];
        }
        // Git names a submodule that has moved on by its directory alone.
        let below = self.by_name.values().flatten().filter(|known| paths::strip_root(known, &resolved).is_some());
        let mut below = Vec::from_iter(below.map(|known| file(known, false)));
        if !below.is_empty() {
            below.push(file(&resolved, false));
            return below;
        }
        let ends_with =
            |whole: &str, end: &str| build.folded(&format!("/{whole}")).ends_with(&build.folded(&format!("/{end}")));
        let alike = namesakes.iter().filter(|known| {
            paths::strip_root(known, &build.source_root).is_some_and(|relative| {
                ends_with(&written, relative) || ends_with(known, written.trim_start_matches("../"))
            })
        });
        let alike = Vec::from_iter(alike.map(|known| file(known, true)));
        // A new header can hide one of its name that compiles read.
        let hidden = namesakes.iter().filter(|_| alike.is_empty() && self.kind_of(&resolved) == FileKind::Header);
        let hidden = Vec::from_iter(hidden.map(|known| file(known, true)));
        let own = alike.is_empty().then(|| file(&resolved, false));
        alike.into_iter().chain(hidden).chain(own).collect()
    }

    fn kind_of(&self, path: &str) -> FileKind {
        let build = self.scope.build;
        let name = paths::file_name(path).to_ascii_lowercase();
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        let is_among = |extensions: &str| extensions.split(' ').any(|known| known == extension);
        let is_in_include_directory = || {
            let groups = self.scope.config.targets.iter().flat_map(|target| &target.compile_groups);
            let folders =
                FxHashSet::from_iter(groups.flat_map(|group| &group.includes).map(|include| include.item.text));
            let mut folders = folders.into_iter().map(|folder| build.source_path(folder));
            folders.any(|folder| folder != build.source_root && paths::strip_root(path, &folder).is_some())
        };
        if self.cmake_inputs.contains(path) {
            FileKind::OfCMake("CMake reads it when it configures")
        } else if name == "cmakelists.txt"
            || is_among("cmake")
            || (name.ends_with("presets.json") && name.starts_with("cmake"))
        {
            FileKind::OfCMake("It is a CMake file, though not one that the reply lists")
        } else if build.cmake_files.globs.iter().any(|glob| changes_glob(build, glob, path)) {
            FileKind::OfCMake("It is new to a file(GLOB), or gone from it")
        } else if is_among("in") && build.cmake_files.inputs.is_empty() {
            FileKind::OfCMake("The reply does not list CMake's inputs, and it may be one")
        } else if self.compiled.contains(path) || is_among(OTHER_SOURCES) {
            FileKind::Source
        } else if is_among(HEADERS) {
            FileKind::Header
        } else if SOURCE_LANGUAGES.iter().any(|language| sources::has_extension_of(build, path, language)) {
            FileKind::Source
        } else if !is_among("md rst adoc") && is_in_include_directory() {
            FileKind::Header
        } else {
            FileKind::Other
        }
    }
}

/// Whether the expression's start and end fit a file that is not among its matches.
fn changes_glob(build: &Build, glob: &Glob, path: &str) -> bool {
    let (expression, wildcards) = (&build[glob.expression], ['*', '?', '[', ']']);
    let [start, end] =
        [expression.split(wildcards).next(), expression.rsplit(wildcards).next()].map(Option::unwrap_or_default);
    let folder = if glob.recurse { paths::split_name(start).0 } else { start };
    let is_at_depth = glob.recurse || path.matches('/').count() == expression.matches('/').count();
    let is_match = |&known: &Str| paths::resolve(build.text(glob.relative), &build[known]) == path;
    path.starts_with(folder) && path.ends_with(end) && is_at_depth && !glob.matches.iter().any(is_match)
}
