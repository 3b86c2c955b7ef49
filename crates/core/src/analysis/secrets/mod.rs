//! Finds the values in a build and its evidence that look secret. It cannot find every secret.

mod shapes;

use std::io::{BufRead, BufReader};

use rustc_hash::FxHashSet;
use serde_json::Value;

use crate::formats::cmake_commands::commands;
use crate::formats::evidence::{Content, Evidence};
use crate::formats::kinds;
use crate::formats::redaction::Redactor;
use crate::model::Build;
use crate::task::pacer::Pacer;
use shapes::{BY_NAME, find_in, is_secret_by_name};

#[derive(Clone, Debug, PartialEq)]
pub struct Secret {
    pub value: String,
    /// The variable or cache entry that has it, if that is known.
    pub name: Option<String>,
    /// Where it was first seen.
    pub place: String,
    /// What gave it away.
    pub reason: &'static str,
}

impl Secret {
    /// Enough to recognise it by, without showing it to whoever is looking on.
    pub fn masked(&self) -> String {
        let length = self.value.chars().count();
        self.value.chars().take((length / 4).min(4)).chain(std::iter::repeat_n('•', 8)).collect()
    }
}

pub fn redactor<'a>(secrets: impl IntoIterator<Item = &'a Secret>) -> Redactor {
    Redactor::new(secrets.into_iter().map(|secret| (secret.name.as_deref(), secret.value.as_str())))
}

/// Each value once, over all sides of what is open.
pub async fn find(sides: &[(&Build, &Evidence)], pacer: &dyn Pacer) -> Vec<Secret> {
    let mut finder = Finder { found: Vec::new(), seen: FxHashSet::default(), pacer };
    for (build, evidence) in sides {
        finder.in_cache(build);
        finder.in_evidence(evidence).await;
        finder.in_reply(build).await;
    }
    finder.found
}

struct Finder<'a> {
    found: Vec<Secret>,
    seen: FxHashSet<String>,
    pacer: &'a dyn Pacer,
}

const ACTIVITY: &str = "Looking for secrets";

impl Finder<'_> {
    fn in_cache(&mut self, build: &Build) {
        for entry in build.cache.iter().filter(|entry| !matches!(&build[entry.kind], "BOOL" | "STATIC")) {
            self.in_named(&build[entry.name], &build[entry.value], "the cache");
        }
    }

    async fn in_reply(&mut self, build: &Build) {
        let queries = build.index.queries.iter().flat_map(|query| query.client_data.iter().chain(&query.request));
        queries.for_each(|text| self.in_json(text, "the reply's queries"));
        // The scan has a cost for each text, and a reply has very many short ones.
        for (position, texts) in Vec::from_iter(build.strings.iter()).chunks(2000).enumerate() {
            self.pacer.tick(ACTIVITY, position as u64, 0).await;
            self.in_text(None, &texts.join("\n"), "the reply");
        }
    }

    async fn in_evidence(&mut self, evidence: &Evidence) {
        for file in evidence.files() {
            self.pacer.tick(ACTIVITY, 0, 0).await;
            match &file.content {
                Content::Text(document) if document.text.trim_start().starts_with('{') => {
                    self.in_json(&document.text, file.path())
                }
                Content::Text(document) => {
                    let is_source = file.kind.name == kinds::SOURCES.name;
                    for command in
                        commands(if is_source { &document.text } else { "" }).iter().filter(|it| it.name == "set")
                    {
                        self.in_named(command.argument(0), command.argument(1), file.path());
                    }
                    self.in_text(None, &document.text, file.path());
                }
                Content::Bytes { stream, .. } => self.in_lines(&mut BufReader::new(stream.reader()), file.path()).await,
            }
        }
    }

    async fn in_lines(&mut self, reader: &mut dyn BufRead, place: &str) {
        const PIECE: usize = 256 << 10;
        let mut piece = Vec::new();
        loop {
            let is_over = reader.read_until(b'\n', &mut piece).unwrap_or(0) == 0;
            if is_over || piece.len() >= PIECE {
                self.pacer.tick(ACTIVITY, 0, 0).await;
                let text = String::from_utf8_lossy(&piece);
                // In a trace, a line for set() starts with its name and its value.
                // CMake's own modules have names such as RPATH_ORIGIN_TOKEN, for what is no secret.
                let is_of_module = |line: &str| {
                    line.rsplit_once("\"file\":")
                        .is_some_and(|(_, file)| file.contains("/share/cmake") && file.contains("/Modules/"))
                };
                for line in text.lines().filter(|line| line.contains("\"cmd\":\"set\"") && !is_of_module(line)) {
                    let mut strings = line.split('"').skip(3).step_by(2);
                    self.by_name(
                        strings.next().unwrap_or_default(),
                        strings.next().filter(|it| *it != "cmd").unwrap_or_default(),
                        place,
                    );
                }
                self.in_text(None, &text, place);
                piece.clear();
            }
            if is_over {
                return;
            }
        }
    }

    /// Presets give a variable as `"NAME": "value"`, or as `"NAME": {"value": …}`.
    fn in_json(&mut self, text: &str, place: &str) {
        let root: Value = serde_json::from_str(text).unwrap_or_default();
        let mut pending = vec![("", &root)];
        while let Some((name, node)) = pending.pop() {
            match node {
                Value::String(value) => self.by_name(name, value, place),
                Value::Array(items) => pending.extend(items.iter().map(|item| ("", item))),
                Value::Object(members) => {
                    pending.extend(members.iter().map(|(key, it)| (if key == "value" { name } else { key }, it)))
                }
                _ => {}
            }
        }
        self.in_text(None, text, place);
    }

    fn in_named(&mut self, name: &str, value: &str, place: &str) {
        self.by_name(name, value, place);
        self.in_text(Some(name), value, place);
    }

    fn by_name(&mut self, name: &str, value: &str, place: &str) {
        if is_secret_by_name(name, value) {
            self.add(value.trim(), Some(name), place, BY_NAME);
        }
    }

    fn in_text(&mut self, owner: Option<&str>, text: &str, place: &str) {
        for found in find_in(text) {
            self.add(found.value, found.name.or(owner), place, found.reason);
        }
    }

    fn add(&mut self, value: &str, name: Option<&str>, place: &str, reason: &'static str) {
        if self.seen.insert(value.to_owned()) {
            self.found.push(Secret {
                value: value.to_owned(),
                name: name.map(str::to_owned),
                place: place.to_owned(),
                reason,
            });
        }
    }
}
