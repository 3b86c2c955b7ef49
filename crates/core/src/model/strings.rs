//! Each distinct string, once.

use std::fmt;

use hashbrown::HashTable;

use super::Str;
use crate::text::eight_bytes;

#[derive(Clone)]
pub struct Strings {
    text: String,
    /// Where each string starts in `text`, and where the last one ends.
    bounds: Vec<u32>,
    by_hash: HashTable<(u32, Str)>,
}

impl Strings {
    pub fn intern(&mut self, text: &str) -> Str {
        let hash = eight_bytes::hash(text.as_bytes());
        self.find_hashed(text, hash).unwrap_or_else(|| {
            let id = Str::new(self.count());
            self.text.push_str(text);
            self.bounds.push(self.text.len() as u32);
            self.by_hash.insert_unique(widened(hash), (hash, id), |&(hash, _)| widened(hash));
            id
        })
    }

    pub fn find(&self, text: &str) -> Option<Str> {
        self.find_hashed(text, eight_bytes::hash(text.as_bytes()))
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.count()).map(|index| self.get(Str::new(index)))
    }

    pub fn get(&self, id: Str) -> &str {
        match self.bounds.get(id.index()..id.index() + 2) {
            Some(&[start, end]) => &self.text[start as usize..end as usize],
            _ => "",
        }
    }

    fn find_hashed(&self, text: &str, hash: u32) -> Option<Str> {
        let is_it =
            |&(other, id): &(u32, Str)| other == hash && eight_bytes::is_same(self.get(id).as_bytes(), text.as_bytes());
        self.by_hash.find(widened(hash), is_it).map(|&(_, id)| id)
    }
}

/// The table uses both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Default for Strings {
    fn default() -> Self {
        let mut strings = Self { text: String::new(), bounds: vec![0], by_hash: HashTable::new() };
        strings.intern("");
        strings
    }
}

impl fmt::Debug for Strings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The empty string.
impl Default for Str {
    fn default() -> Self {
        Self::new(0)
    }
}
