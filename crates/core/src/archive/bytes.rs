//! Gives random access to bytes wherever they live, so that an archive need not enter wasm memory.

use std::io;
use std::sync::Arc;

pub trait Bytes: Send + Sync {
    fn size(&self) -> u64;
    /// Fills `buffer` as far as the bytes go, and returns how far that is.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> usize;
}

impl Bytes for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> usize {
        let rest = &self[offset.min(self.size()) as usize..];
        let length = rest.len().min(buffer.len());
        buffer[..length].copy_from_slice(&rest[..length]);
        length
    }
}

/// A stretch of other bytes.
pub struct Part {
    whole: Arc<dyn Bytes>,
    start: u64,
    size: u64,
}

impl Part {
    /// `None` if it would reach past the end.
    pub fn new(whole: Arc<dyn Bytes>, start: u64, size: u64) -> Option<Self> {
        (start.checked_add(size)? <= whole.size()).then_some(Self { whole, start, size })
    }
}

impl Bytes for Part {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> usize {
        let offset = offset.min(self.size);
        let length = (self.size - offset).min(buffer.len() as u64) as usize;
        self.whole.read_at(&mut buffer[..length], self.start + offset)
    }
}

/// `Bytes` as the readers that the zip and tar crates take.
pub struct Reader {
    bytes: Arc<dyn Bytes>,
    position: u64,
}

impl Reader {
    pub fn new(bytes: Arc<dyn Bytes>) -> Self {
        Self { bytes, position: 0 }
    }

    pub fn bytes(&self) -> Arc<dyn Bytes> {
        self.bytes.clone()
    }

    pub fn position(&self) -> u64 {
        self.position
    }
}

impl rawzip::ReaderAt for Reader {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        Ok(self.bytes.read_at(buffer, offset))
    }
}

impl io::Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read_at(buffer, self.position);
        self.position += read as u64;
        Ok(read)
    }
}

/// The first `length` bytes of `buffer`, which grows if memory allows.
pub fn grow(buffer: &mut Vec<u8>, length: usize) -> Option<&mut [u8]> {
    if buffer.len() < length {
        buffer.try_reserve_exact(length - buffer.len()).ok()?;
        // Code that is built for size would `resize` a byte at a time.
        while buffer.len() < length {
            buffer.extend_from_slice(&[0; 1024][..(length - buffer.len()).min(1024)]);
        }
    }
    Some(&mut buffer[..length])
}
