//! Presents archives and dropped files as one set of named files, so that the rest of the code need not know how the
//! input was packed. This module knows nothing about CMake.

mod bytes;
mod container;
pub mod limits;
mod stream;
mod tar;
mod zip;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use futures_util::future::{LocalBoxFuture, join_all};
use rustc_hash::FxHashMap;

pub use bytes::{Bytes, Part};
pub use container::has_archive_extension;
pub use stream::Stream;

use crate::task::problem::Problem;
use crate::text::paths;

const REPACK: &str = "Pack the folder as a zip or .tar.gz, or unpack it and drop the folder.";

/// A file that the user supplied. Its bytes are fetched only if they are needed.
#[derive(Clone)]
pub struct InputFile {
    pub path: String,
    pub size: u64,
    pub fetch: Rc<dyn Fn() -> Fetching>,
}

pub type Fetching = LocalBoxFuture<'static, Result<Arc<dyn Bytes>, String>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u32);

/// Files by path. The members of a container are listed under the container's path, as if it were a directory.
#[derive(Default)]
pub struct FileSet {
    entries: Vec<Entry>,
    by_path: FxHashMap<Rc<str>, FileId>,
    /// Bytes that had to be unpacked into memory, because their container has no random access.
    held_bytes: u64,
    inflater: RefCell<zip::Inflater>,
}

impl InputFile {
    pub fn in_memory(path: &str, bytes: impl Bytes + 'static) -> Self {
        let bytes: Arc<dyn Bytes> = Arc::new(bytes);
        Self {
            path: path.to_owned(),
            size: bytes.size(),
            fetch: Rc::new(move || Box::pin(std::future::ready(Ok(bytes.clone())))),
        }
    }
}

impl FileSet {
    pub fn new(inputs: Vec<InputFile>) -> Result<Self, Problem> {
        let mut files = Self::default();
        files.extend(inputs)?;
        Ok(files)
    }

    /// Adds more files. The ids of existing files stay valid.
    pub fn extend(&mut self, inputs: Vec<InputFile>) -> Result<(), Problem> {
        for input in inputs {
            let mut path = member_path("", &input.path);
            // Two downloads from different folders often have the same name.
            for copy in 2..100 {
                if self.find(&path).is_none() {
                    break;
                }
                path = format!("{} ({copy})", member_path("", &input.path));
            }
            self.add(path, input.size, Content::Loose(input.fetch, OnceCell::new()))?;
        }
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &str)> {
        self.entries.iter().zip(0..).map(|(entry, id)| (FileId(id), &*entry.path))
    }

    pub fn find(&self, path: &str) -> Option<FileId> {
        self.by_path.get(path).copied()
    }

    pub fn path(&self, file: FileId) -> &str {
        &self.entry(file).path
    }

    /// Returns the size that the container declares. `read` never returns more.
    pub fn size(&self, file: FileId) -> u64 {
        self.entry(file).size
    }

    /// Returns the user-supplied archive that contains `path`.
    pub fn given_container<'p>(&self, path: &'p str) -> Option<(&'p str, Arc<dyn Bytes>)> {
        let mut folders = path.match_indices('/').map(|(slash, _)| &path[..slash]);
        folders.find_map(|folder| Some((folder, self.plain_bytes(self.find(folder)?).ok()?)))
    }

    /// Prepares files for `read`. They are fetched concurrently, because each fetch mostly waits.
    pub async fn fetch(&self, files: impl IntoIterator<Item = FileId>) {
        let pending = files.into_iter().filter_map(|file| match self.entry(file) {
            Entry { content: Content::Loose(fetch, slot), size, .. }
                if slot.get().is_none() && *size <= limits::ARCHIVE_BYTES =>
            {
                Some(async {
                    let fetched = fetch().await;
                    slot.get_or_init(|| fetched);
                })
            }
            _ => None,
        });
        join_all(pending).await;
    }

    /// Reads a fetched file into `buffer`. The buffer never shrinks, so that it can be reused cheaply.
    pub fn read<'b>(&self, file: FileId, buffer: &'b mut Vec<u8>) -> Result<&'b [u8], Problem> {
        limits::check_size(self.path(file), "The file", self.size(file), limits::FILE_BYTES)?;
        self.read_start(file, self.size(file) as usize, buffer)
    }

    /// Returns a fetched file as a stream, without reading it. Only a zip member that is neither stored nor deflated
    /// has to be read first.
    pub fn stream(&self, file: FileId) -> Result<Stream, Problem> {
        let stored = match &self.entry(file).content {
            Content::Zipped(member) => match member.stream() {
                Some(stream) => return Ok(stream),
                None => Arc::new(self.read(file, &mut Vec::new())?.to_vec()),
            },
            _ => self.plain_bytes(file)?,
        };
        Ok(Stream { stored, is_deflated: false })
    }

    fn read_start<'b>(&self, file: FileId, length: usize, buffer: &'b mut Vec<u8>) -> Result<&'b [u8], Problem> {
        let entry = self.entry(file);
        let length = (length as u64).min(entry.size) as usize;
        let room = bytes::grow(buffer, length.saturating_add(zip::SPARE_BYTES));
        let room = room.ok_or_else(|| limits::out_of_memory(&entry.path))?;
        match &entry.content {
            Content::Zipped(member) => member.read(&entry.path, room, length, &mut self.inflater.borrow_mut())?,
            _ => {
                let read = self.plain_bytes(file)?.read_at(&mut room[..length], 0);
                return Ok(&room[..read]);
            }
        }
        Ok(&room[..length])
    }

    fn plain_bytes(&self, file: FileId) -> Result<Arc<dyn Bytes>, Problem> {
        let cause = match &self.entry(file).content {
            Content::Held(bytes) => return Ok(bytes.clone()),
            Content::Loose(_, slot) => match slot.get() {
                Some(Ok(bytes)) => return Ok(bytes.clone()),
                Some(Err(cause)) => cause,
                None => "it was not fetched",
            },
            Content::Zipped(_) | Content::Skipped => "it was not kept when its archive was unpacked",
        };
        Err(Problem::error(
            self.path(file),
            format!("The file could not be read: {cause}."),
            "Check that it still exists and that you have permission to read it, then open it again.",
        ))
    }

    fn entry(&self, file: FileId) -> &Entry {
        &self.entries[file.0 as usize]
    }

    fn add(&mut self, path: String, size: u64, content: Content) -> Result<(), Problem> {
        limits::check_entries(&path, self.entries.len() as u64 + 1)?;
        if is_finder_litter(&path) {
            return Ok(());
        }
        let entry = Entry { path: path.into(), size, content };
        // An archive that was appended to can contain a name twice. The later member wins.
        match self.find(&entry.path) {
            Some(file) => self.entries[file.0 as usize] = entry,
            None => {
                self.by_path.insert(entry.path.clone(), FileId(self.entries.len() as u32));
                self.entries.push(entry);
            }
        }
        Ok(())
    }

    fn hold(&mut self, path: &str, bytes: u64) -> Result<(), Problem> {
        self.held_bytes = self.held_bytes.saturating_add(bytes);
        limits::check_size(path, "The data that must be unpacked into memory", self.held_bytes, limits::HELD_BYTES)
    }
}

struct Entry {
    path: Rc<str>,
    size: u64,
    content: Content,
}

enum Content {
    Loose(Rc<dyn Fn() -> Fetching>, OnceCell<Result<Arc<dyn Bytes>, String>>),
    Zipped(zip::Member),
    Held(Arc<dyn Bytes>),
    /// A tar member that was not retained.
    Skipped,
}

/// Returns a member's path under its container. A name with `..` cannot escape from the container.
fn member_path(container: &str, name: &str) -> String {
    let tidied;
    let name = if paths::is_plain(name) {
        name
    } else {
        tidied = paths::normalise(&format!("/{name}"));
        tidied.trim_start_matches('/')
    };
    if container.is_empty() { name.to_owned() } else { [container, name].join("/") }
}

fn is_finder_litter(path: &str) -> bool {
    let (folder, name) = paths::split_name(path);
    name.starts_with("._") || (memchr::memchr(b'X', folder.as_bytes()).is_some() && folder.contains("__MACOSX/"))
}

/// Archives rarely declare the encoding of their names. A name that is not UTF-8 is read as CP437, the zip default.
fn decode_name(name: &[u8]) -> std::borrow::Cow<'_, str> {
    match std::str::from_utf8(name) {
        Ok(name) => name.into(),
        Err(_) => oem_cp::decode_string_complete_table(name, &oem_cp::code_table::DECODING_TABLE_CP437).into(),
    }
}
