//! Stores each distinct string once, and hands out ids for them.

use std::fmt;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Str;

#[derive(Clone)]
pub struct Strings {
    text: String,
    /// Where each string starts in `text`, and where the last one ends.
    bounds: Vec<u32>,
    by_hash: HashTable<Str>,
}

impl Strings {
    pub fn intern(&mut self, text: &str) -> Str {
        self.find(text).unwrap_or_else(|| {
            let id = Str::new(self.count());
            self.text.push_str(text);
            self.bounds.push(self.text.len() as u32);
            let hash_of = |&id: &Str| FxBuildHasher.hash_one(slice_of(&self.text, &self.bounds, id));
            self.by_hash.insert_unique(hash_of(&id), id, hash_of);
            id
        })
    }

    pub fn find(&self, text: &str) -> Option<Str> {
        self.by_hash.find(FxBuildHasher.hash_one(text), |&id| self.get(id) == text).copied()
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.count()).map(|index| self.get(Str::new(index)))
    }

    pub fn get(&self, id: Str) -> &str {
        slice_of(&self.text, &self.bounds, id)
    }
}

fn slice_of<'a>(text: &'a str, bounds: &[u32], id: Str) -> &'a str {
    match bounds.get(id.index()..id.index() + 2) {
        Some(&[start, end]) => &text[start as usize..end as usize],
        _ => "",
    }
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
