//! The text filter that every list takes.

use std::cmp::Ordering;

use crate::text::eight_bytes::word_at;

/// Every word must occur in some field, in either case. A word after `!` must not.
#[derive(Clone, Default, PartialEq)]
pub struct Filter {
    wanted: Vec<String>,
    unwanted: Vec<String>,
}

impl Filter {
    pub fn new(query: &str) -> Self {
        let mut filter = Self::default();
        for word in query.to_lowercase().split_whitespace() {
            match word.strip_prefix('!') {
                Some("") => {}
                Some(word) => filter.unwanted.push(word.to_owned()),
                None => filter.wanted.push(word.to_owned()),
            }
        }
        filter
    }

    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty() && self.unwanted.is_empty()
    }

    pub fn matches(&self, fields: &[&str]) -> bool {
        let occurs = |word: &String| fields.iter().any(|field| contains_folded(field, word));
        self.wanted.iter().all(occurs) && !self.unwanted.iter().any(occurs)
    }
}

/// Orders names as people expect: case aside first, and then exactly, so that ties are stable.
pub fn by_name(a: &str, b: &str) -> Ordering {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let (mut at, mut exactly) = (0, Ordering::Equal);
    while at + 8 <= a.len() && at + 8 <= b.len() && word_at(a, at) == word_at(b, at) {
        at += 8;
    }
    while at < a.len() && at < b.len() {
        if a[at] != b[at] {
            if !a[at].eq_ignore_ascii_case(&b[at]) {
                return a[at].to_ascii_lowercase().cmp(&b[at].to_ascii_lowercase());
            }
            exactly = exactly.then(a[at].cmp(&b[at]));
        }
        at += 1;
    }
    a.len().cmp(&b.len()).then(exactly)
}

/// `word` is lower case and not empty.
fn contains_folded(text: &str, word: &str) -> bool {
    if !word.is_ascii() {
        return text.to_lowercase().contains(word);
    }
    let word = word.as_bytes();
    text.as_bytes()
        .windows(word.len())
        .any(|part| part[0].to_ascii_lowercase() == word[0] && part.eq_ignore_ascii_case(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_order_by_letters_and_then_by_case() {
        let names = ["", "a", "B", "b", "library_A", "library_a", "Library_ab", "library_ab", "library_b"];
        for (first, a) in names.iter().enumerate() {
            for (second, b) in names.iter().enumerate() {
                assert_eq!(by_name(a, b), first.cmp(&second), "{a} {b}");
            }
        }
    }

    #[test]
    fn words_match_across_fields_in_any_case() {
        assert!(Filter::new("NET ärger").matches(&["libs/Net", "ÄRGER"]));
        assert!(!Filter::new("net core").matches(&["libs/net"]));
        assert!(!Filter::new("net !test").matches(&["net_TEST"]));
        assert!(Filter::new(" ! ").is_empty());
    }
}
