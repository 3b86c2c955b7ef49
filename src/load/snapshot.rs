//! What is open, as one run of bytes: a line of JSON that lists the files, then their contents.
//! The browser's storage and reports hold these, so every later release must read version 1.

use std::rc::Rc;

use serde_json::{Value, json};

use super::{Companions, Document, Input, read_build};
use crate::archive::{Bytes, FileId, InputFile, Part, limits};
use crate::model::Build;
use crate::pace::Pacer;
use crate::problem::{Problem, Severity};
use crate::reply::locate::ReplyFolder;

const VERSION: u64 = 1;
const CHUNK: usize = 256 << 10;

/// The open reply, or the one that it is compared with.
pub struct Side<'a> {
    pub input: &'a Input,
    pub reply: usize,
    pub build: &'a Build,
    pub companions: &'a Companions,
}

pub struct Restored {
    pub input: Input,
    pub reply: usize,
    pub build: Build,
    pub companions: Companions,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    /// The archive as it was given, unless it is larger than this. Otherwise as `ReplyOnly`.
    Original(u64),
    /// The reply's own files, and nothing else that the input holds.
    ReplyOnly,
}

/// Passes the contents to `append`, and returns the line that goes before them.
pub async fn write(sides: &[Side<'_>], packing: Packing, pacer: &dyn Pacer, append: &mut dyn FnMut(&[u8])) -> String {
    let (mut described, mut buffer) = (Vec::new(), vec![0; CHUNK]);
    for &Side { input, reply, build, companions } in sides {
        let (files, folder) = (&input.files, input.replies.get(reply).map(|reply| reply.path.as_str()));
        let mut listed = Vec::new();
        let archive = folder.and_then(|folder| files.given_container(folder));
        if let Some((path, bytes)) =
            archive.filter(|(_, bytes)| matches!(packing, Packing::Original(most) if bytes.size() <= most))
        {
            for offset in (0..bytes.size()).step_by(CHUNK) {
                pacer.tick("Saving", offset, bytes.size()).await;
                let read = bytes.read_at(&mut buffer[..CHUNK], offset);
                append(&buffer[..read]);
            }
            listed.push(json!([path, bytes.size()]));
        } else if let Some(reply) = input.replies.get(reply) {
            let members = files_of(reply, build);
            for (done, &file) in (0..).zip(&members) {
                pacer.tick("Saving", done, members.len() as u64).await;
                files.fetch([file]).await;
                // A file that cannot be read is listed under Problems again, as missing.
                if let Ok(bytes) = files.read(file, &mut buffer) {
                    append(bytes);
                    listed.push(json!([files.path(file), bytes.len()]));
                }
            }
        }
        let mut texts = |documents: &mut dyn Iterator<Item = (&str, &str)>| -> Vec<Value> {
            documents
                .inspect(|(_, text)| append(text.as_bytes()))
                .map(|(path, text)| json!([path, text.len()]))
                .collect()
        };
        let problems = companions.problems.iter().map(|lost| json!([lost.file, lost.cause, lost.remedy]));
        described.push(json!({
            "name": input.name_of_reply(reply),
            "reply": folder,
            "files": listed,
            "sources": texts(&mut companions.sources.iter().map(|(path, text)| (path.as_str(), &**text))),
            "log": texts(&mut companions.log.iter().map(parts_of)),
            "errors": texts(&mut companions.errors.iter().map(parts_of)),
            "presets": texts(&mut companions.presets.iter().map(parts_of)),
            "declared": texts(&mut companions.declared.iter().map(parts_of)),
            "utf16Presets": Vec::from_iter(companions.presets.iter().filter(|file| file.is_utf16).map(|file| &file.path)),
            "problems": Vec::from_iter(problems),
        }));
    }
    format!("{}\n", json!({ "version": VERSION, "sides": described }))
}

/// The sides in the order in which they were written.
pub async fn read(name: &str, bytes: Rc<dyn Bytes>, pacer: &dyn Pacer) -> Result<Vec<Restored>, Problem> {
    let failure = |cause| Problem::error(name, cause, "Open the original files again.");
    let damaged = || failure("The saved copy is damaged.");
    let line = first_line(&*bytes);
    let listing: Value = serde_json::from_slice(&line).map_err(|_| damaged())?;
    if listing["version"] != VERSION {
        return Err(failure("The saved copy is from a newer release of the viewer."));
    }
    let mut start = line.len() as u64 + 1;
    let mut restored = Vec::new();
    for side in items(&listing["sides"]) {
        let mut parts = |key: &str| -> Result<Vec<(String, Part)>, Problem> {
            let part = |entry: &Value| {
                let part = Part::new(bytes.clone(), start, entry[1].as_u64()?)?;
                start += part.size();
                Some((entry[0].as_str()?.to_owned(), part))
            };
            items(&side[key]).iter().map(part).collect::<Option<_>>().ok_or_else(damaged)
        };
        let files = parts("files")?.into_iter().map(|(path, part)| InputFile::in_memory(&path, part)).collect();
        let mut documents = |key| parts(key)?.into_iter().map(document).collect::<Result<Vec<_>, _>>();
        let mut companions = Companions {
            sources: documents("sources")?.into_iter().map(|source| (source.path, source.text)).collect(),
            log: documents("log")?.pop(),
            errors: documents("errors")?.pop(),
            presets: documents("presets")?,
            declared: documents("declared")?.pop(),
            problems: items(&side["problems"]).iter().map(problem).collect(),
        };
        for file in &mut companions.presets {
            file.is_utf16 = items(&side["utf16Presets"]).iter().any(|path| *path == *file.path);
        }
        let mut input = Input::unpack(files, pacer).await?;
        input.name = text(&side["name"]);
        let (reply, build) = match side["reply"].as_str() {
            Some(folder) => {
                let reply = input.replies.iter().position(|reply| reply.path == folder).ok_or_else(damaged)?;
                (reply, read_build(&input, reply, pacer, &|_| ()).await?)
            }
            None => (0, Build::without_reply()),
        };
        restored.push(Restored { input, reply, build, companions });
    }
    if restored.is_empty() { Err(damaged()) } else { Ok(restored) }
}

fn files_of(reply: &ReplyFolder, build: &Build) -> Vec<FileId> {
    let mut files = Vec::from_iter(reply.indexes.iter().map(|index| index.file));
    files.extend(build.index.objects.iter().filter_map(|object| object.file));
    for config in &build.configurations {
        files.extend(config.targets.iter().filter_map(|target| target.file));
        files.extend(config.directories.iter().filter_map(|directory| directory.file));
    }
    let mut seen = rustc_hash::FxHashSet::default();
    files.retain(|&file| seen.insert(file));
    files
}

fn parts_of(document: &Document) -> (&str, &str) {
    (&document.path, &document.text)
}

fn first_line(bytes: &dyn Bytes) -> Vec<u8> {
    let (mut line, mut chunk) = (Vec::new(), [0; 4096]);
    loop {
        let read = bytes.read_at(&mut chunk, line.len() as u64);
        let end = chunk[..read].iter().position(|&byte| byte == b'\n');
        line.extend(&chunk[..end.unwrap_or(read)]);
        if end.is_some() || read == 0 {
            return line;
        }
    }
}

fn document((path, part): (String, Part)) -> Result<Document, Problem> {
    limits::check_size(&path, "The file", part.size(), limits::FILE_BYTES)?;
    let mut bytes = vec![0; part.size() as usize];
    part.read_at(&mut bytes, 0);
    Ok(Document { path, text: String::from_utf8_lossy(&bytes).into(), is_utf16: false })
}

fn problem(entry: &Value) -> Problem {
    Problem { severity: Severity::Error, file: text(&entry[0]), cause: text(&entry[1]), remedy: text(&entry[2]) }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}
