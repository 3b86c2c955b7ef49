//! Sets the most that one load takes on. docs/limits.md explains these limits to users.

use crate::task::problem::Problem;
use crate::text::grouped;

pub const MIB: u64 = 1 << 20;

/// One container as it is stored. Browsers hold no more than 2 GiB in one buffer.
pub const ARCHIVE_BYTES: u64 = 1536 * MIB;
/// One file, inflated.
pub const FILE_BYTES: u64 = 512 * MIB;
/// All files of one reply, inflated.
pub const REPLY_BYTES: u64 = 2048 * MIB;
/// Inner archives and kept tar members, which stay in memory.
pub const HELD_BYTES: u64 = 1536 * MIB;
/// One tar stream, inflated, with the members that are skipped.
pub const STREAM_BYTES: u64 = 16 * 1024 * MIB;
/// A gzip stream claims no size, so a bomb is known by this ratio. Replies reach about 50.
pub const STREAM_RATIO: u64 = 400;
pub const ENTRIES: u64 = 1_000_000;
/// Containers within containers, the outermost included.
pub const NESTING: usize = 4;

pub fn check_size(file: &str, what: &str, bytes: u64, limit: u64) -> Result<(), Problem> {
    if bytes <= limit {
        return Ok(());
    }
    let mebibytes = |bytes: u64| grouped(usize::try_from(bytes.div_ceil(MIB)).unwrap_or(usize::MAX));
    let cause = format!("{what} is too large: {} MiB, and the limit is {} MiB.", mebibytes(bytes), mebibytes(limit));
    Err(Problem::refusal(file, cause))
}

pub fn check_entries(file: &str, entries: u64) -> Result<(), Problem> {
    if entries <= ENTRIES {
        return Ok(());
    }
    Err(Problem::refusal(file, format!("There are too many files: the limit is {}.", grouped(ENTRIES as usize))))
}

pub fn out_of_memory(file: &str) -> Problem {
    Problem::refusal(file, "There is too little memory left to read this.")
}
