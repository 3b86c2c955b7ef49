//! Recognises a container and lists its members. The format is detected from the content, because file names are often
//! wrong.

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::{Bytes, Content, FileId, FileSet, REPACK, limits, tar, zip};
use crate::task::pacer::Pacer;
use crate::task::problem::Problem;

pub fn has_archive_extension(path: &str) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    ["zip", "tar", "tgz", "gz", "7z", "rar", "xz", "bz2", "zst"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

impl FileSet {
    /// Adds the members of `file` if it is a container, and returns whether it is one.
    ///
    /// A tar can be read only once, so `keep` selects the members that may be needed later. After an error, the members
    /// that were already read remain available.
    pub async fn unpack(
        &mut self,
        file: FileId,
        keep: &dyn Fn(&str) -> bool,
        pacer: &dyn Pacer,
    ) -> Result<bool, Problem> {
        let path = self.path(file).to_owned();
        limits::check_size(&path, "The archive", self.size(file), limits::ARCHIVE_BYTES)?;
        self.fetch([file]).await;
        // Boxing keeps each listing a separate wasm function, which the browser compiles only if it runs.
        let listing: LocalBoxFuture<_> = match Format::of(self.read_start(file, tar::BLOCK, &mut Vec::new())?) {
            Format::Zip => Box::pin(zip::list(self.random_access(file)?, &path, self, pacer)),
            Format::Tar => Box::pin(tar::list(self.random_access(file)?, false, &path, self, keep, pacer)),
            Format::Gzip => Box::pin(tar::list(self.random_access(file)?, true, &path, self, keep, pacer)),
            Format::Unsupported(name) => {
                return Err(Problem::error(&path, format!("This is {name}, which is not supported."), REPACK));
            }
            Format::Plain => return Ok(false),
        };
        listing.await.map(|()| true)
    }

    fn random_access(&mut self, file: FileId) -> Result<Arc<dyn Bytes>, Problem> {
        if !matches!(self.entry(file).content, Content::Zipped(_)) {
            return self.plain_bytes(file);
        }
        let (path, size) = (self.entry(file).path.clone(), self.size(file));
        self.hold(&path, size)?;
        let mut bytes = Vec::new();
        let length = self.read_start(file, size as usize, &mut bytes)?.len();
        bytes.truncate(length);
        Ok(Arc::new(bytes))
    }
}

enum Format {
    Zip,
    Tar,
    Gzip,
    Unsupported(&'static str),
    Plain,
}

impl Format {
    fn of(start: &[u8]) -> Self {
        match start {
            _ if tar::is_header(start) => Self::Tar,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Self::Zip,
            [0x1F, 0x8B, ..] => Self::Gzip,
            [b'7', b'z', 0xBC, 0xAF, ..] => Self::Unsupported("a 7z archive"),
            [b'R', b'a', b'r', b'!', 0x1A, ..] => Self::Unsupported("a RAR archive"),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Self::Unsupported("xz compression"),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Unsupported("bzip2 compression"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Self::Unsupported("Zstandard (zstd) compression"),
            [0x04, 0x22, 0x4D, 0x18, ..] => Self::Unsupported("LZ4 compression"),
            [b'M', b'S', b'C', b'F', 0, ..] => Self::Unsupported("a Windows cabinet (CAB)"),
            _ => Self::Plain,
        }
    }
}
