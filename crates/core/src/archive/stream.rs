//! Reads a file a piece at a time, so that it never lies in memory inflated.

use std::io::{BufReader, Read};
use std::sync::Arc;

use flate2::bufread::{DeflateDecoder, MultiGzDecoder};

use super::bytes::{Bytes, Reader};

#[derive(Clone)]
pub struct Stream {
    pub stored: Arc<dyn Bytes>,
    /// `stored` is the raw deflate data of a zip's member.
    pub is_deflated: bool,
}

impl Stream {
    /// The file's content. A gzipped file is inflated, whatever its name.
    pub fn reader(&self) -> Box<dyn Read> {
        let mut magic = [0; 2];
        let is_gzipped = self.unzipped().read_exact(&mut magic).is_ok() && magic == [0x1F, 0x8B];
        if is_gzipped { Box::new(MultiGzDecoder::new(buffered(self.unzipped()))) } else { self.unzipped() }
    }

    fn unzipped(&self) -> Box<dyn Read> {
        let stored = Reader::new(self.stored.clone());
        if self.is_deflated { Box::new(DeflateDecoder::new(buffered(stored))) } else { Box::new(stored) }
    }
}

fn buffered<R: Read>(reader: R) -> BufReader<R> {
    BufReader::with_capacity(64 << 10, reader)
}
