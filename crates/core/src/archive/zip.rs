//! Lists a zip's members, and decompresses each one only when it is requested.

use std::io::{BufReader, Read};
use std::rc::Rc;
use std::sync::Arc;

use flate2::{Decompress, FlushDecompress, Status};
use rawzip::{ZipArchive, ZipArchiveEntryWayfinder, ZipEntries, ZipLocator};

use super::bytes::{Part, Reader};
use super::stream::Stream;
use super::{Bytes, Content, FileSet, REPACK, decode_name, limits, member_path};
use crate::task::pacer::Pacer;
use crate::task::problem::Problem;

pub struct Member {
    archive: Rc<ZipArchive<Reader>>,
    place: ZipArchiveEntryWayfinder,
    method: u16,
    checksum: u32,
    encrypted: bool,
}

/// Decompression state that is shared by all members, because setting it up costs more than inflating a typical member.
pub struct Inflater {
    state: Decompress,
    input: Vec<u8>,
}

pub async fn list(bytes: Arc<dyn Bytes>, path: &str, files: &mut FileSet, pacer: &dyn Pacer) -> Result<(), Problem> {
    let damaged = |cause: &str| Problem::error(path, cause, FETCH_AGAIN);
    // Room for the longest name, extra field and comment that a record can have.
    let mut buffer = vec![0; 4 << 16];
    let size = bytes.size();
    let archive = ZipLocator::new()
        .locate_in_reader(Reader::new(bytes), &mut buffer, size)
        .map_err(|_| damaged("The zip is truncated or damaged: its table of contents is missing."))?;
    let archive = Rc::new(archive);
    limits::check_entries(path, archive.entries_hint())?;
    let mut records = archive.entries(&mut buffer);
    let mut seen = 0;
    while add_some(&archive, &mut records, path, files)? {
        seen += RECORDS_AT_ONCE;
        limits::check_entries(path, seen)?;
        pacer.tick("Listing the archive", seen, archive.entries_hint()).await;
    }
    Ok(())
}

/// Adds a batch of members, and returns whether more may follow.
#[inline(never)]
fn add_some(
    archive: &Rc<ZipArchive<Reader>>,
    records: &mut ZipEntries<Reader>,
    path: &str,
    files: &mut FileSet,
) -> Result<bool, Problem> {
    let broken = |_| Problem::error(path, "The zip is damaged: its table of contents is incomplete.", FETCH_AGAIN);
    for _ in 0..RECORDS_AT_ONCE {
        let Some(record) = records.next_entry().map_err(broken)? else { return Ok(false) };
        let name = record.file_path();
        let name = decode_name(name.as_bytes());
        if !matches!(name.as_bytes().last(), Some(b'/' | b'\\')) {
            let member = Member {
                archive: archive.clone(),
                place: record.wayfinder(),
                method: record.compression_method().as_u16(),
                checksum: record.crc32(),
                encrypted: record.flags().is_encrypted(),
            };
            files.add(member_path(path, &name), record.uncompressed_size_hint(), Content::Zipped(member))?;
        }
    }
    Ok(true)
}

impl Member {
    /// Returns `None` unless the member is stored or deflated, unencrypted, and within the archive's bounds.
    pub fn stream(&self) -> Option<Stream> {
        let (start, end) = self.archive.get_entry(self.place).ok()?.compressed_data_range();
        let stored = Arc::new(Part::new(self.archive.get_ref().bytes(), start, end.checked_sub(start)?)?);
        let is_plain = !self.encrypted && matches!(self.method, STORED | DEFLATE);
        is_plain.then_some(Stream { stored, is_deflated: self.method == DEFLATE })
    }

    /// Reads the first `length` bytes of the member into `buffer`, and verifies the checksum if that is the whole
    /// member. Nothing is inflated beyond `buffer`, so an understated size does no harm.
    pub fn read(&self, path: &str, buffer: &mut [u8], length: usize, inflater: &mut Inflater) -> Result<(), Problem> {
        let damaged = |cause: &str| Problem::error(path, cause, FETCH_AGAIN);
        if self.encrypted {
            let remedy = "Unpack it with its password and drop the folder, or zip it again without one.";
            return Err(Problem::error(path, "The zip is encrypted.", remedy));
        }
        let entry =
            self.archive.get_entry(self.place).map_err(|_| damaged("The zip is damaged where this file starts."))?;
        let mut stored = entry.reader();
        let filled = match self.method {
            STORED => stored.read_exact(&mut buffer[..length]).is_ok(),
            DEFLATE => inflater.fill(&mut stored, buffer, length).is_some(),
            DEFLATE64 => fill_from_deflate64(&mut stored, &mut buffer[..length]),
            other => {
                let cause = format!("The zip uses {} compression, which is not supported.", method_name(other));
                return Err(Problem::error(path, cause, REPACK));
            }
        };
        if !filled {
            return Err(damaged("The file's compressed data is damaged, so it cannot match its checksum."));
        }
        if length as u64 == self.place.uncompressed_size_hint() && crc32fast::hash(&buffer[..length]) != self.checksum {
            return Err(damaged("The file does not match its checksum (CRC) in the zip."));
        }
        Ok(())
    }
}

#[cold]
#[inline(never)]
fn fill_from_deflate64(stored: &mut dyn Read, target: &mut [u8]) -> bool {
    deflate64::Deflate64Decoder::with_buffer(BufReader::new(stored)).read_exact(target).is_ok()
}

impl Default for Inflater {
    fn default() -> Self {
        Self { state: Decompress::new(false), input: vec![0; 64 << 10] }
    }
}

impl Inflater {
    fn fill(&mut self, stored: &mut dyn Read, buffer: &mut [u8], length: usize) -> Option<()> {
        self.state.reset(false);
        let mut input: &[u8] = &[];
        while (self.state.total_out() as usize) < length {
            if input.is_empty() {
                let read = stored.read(&mut self.input).ok()?;
                input = &self.input[..read];
            }
            let (read, written) = (self.state.total_in(), self.state.total_out());
            let status = self.state.decompress(input, &mut buffer[written as usize..], FlushDecompress::None).ok()?;
            input = &input[(self.state.total_in() - read) as usize..];
            let stalled = (read, written) == (self.state.total_in(), self.state.total_out());
            if stalled || status == Status::StreamEnd {
                break;
            }
        }
        (self.state.total_out() as usize >= length).then_some(())
    }
}

/// The inflater is slow in the last bytes of its buffer, so a buffer should be this much longer than the file.
pub const SPARE_BYTES: usize = 260;
const RECORDS_AT_ONCE: u64 = 256;
const STORED: u16 = 0;
const DEFLATE: u16 = 8;
const DEFLATE64: u16 = 9;
const FETCH_AGAIN: &str = "Download or pack the archive again.";

fn method_name(method: u16) -> String {
    match method {
        12 => "bzip2".to_owned(),
        14 => "LZMA".to_owned(),
        20 | 93 => "Zstandard (zstd)".to_owned(),
        95 => "xz".to_owned(),
        98 => "PPMd".to_owned(),
        _ => format!("method {method}"),
    }
}
