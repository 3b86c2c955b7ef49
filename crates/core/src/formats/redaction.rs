//! Takes secrets out of files, in each spelling that a file may give them, and leaves the files readable.

use crate::sorting::Sort;
use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use regex_lite::Regex;

const MARK: &str = "REDACTED";
/// A shorter secret could be ordinary text too, so it is replaced only as a whole word.
const MIN_ANYWHERE: usize = 6;
/// A shorter one is replaced only after its name, or as a whole value.
const MIN_AS_WORD: usize = 4;
/// From this length a secret is replaced in file names too.
const MIN_IN_NAMES: usize = 16;
/// Without these values a reply or a trace could not be read.
const STRUCTURAL_KEYS: [&str; 6] = ["jsonFile", "kind", "type", "role", "language", "cmd"];

#[derive(Default)]
pub struct Redactor {
    /// Each spelling with what takes its place, the longest first.
    spellings: Vec<(String, String)>,
    /// The shortest secrets, with their names.
    tiny: Vec<(String, String)>,
    /// CMake wraps and indents its messages, so a secret of several words can stand on several lines.
    wrapped: Vec<Regex>,
}

impl Redactor {
    /// Takes each secret's name, if it has one, and its value.
    pub fn new<'a>(secrets: impl Iterator<Item = (Option<&'a str>, &'a str)>) -> Self {
        let (mut redactor, mut spellings) = (Self::default(), BTreeSet::new());
        for (name, value) in secrets {
            if value.len() < MIN_AS_WORD {
                let name = name.unwrap_or_default();
                redactor.tiny.push((name.to_owned(), value.to_owned()));
                let leads = ["=", " ", "=\"", " \"", "=\\\"", ": \""]
                    .map(|joint| format!("{name}{joint}"))
                    .into_iter()
                    .chain([":".to_owned()]);
                let ends = |lead: &str| if lead == ":" { "@" } else { "" };
                spellings.extend(
                    leads.map(|lead| (format!("{lead}{value}{}", ends(&lead)), format!("{lead}{MARK}{}", ends(&lead)))),
                );
                continue;
            }
            if value.len() >= MIN_ANYWHERE && value.trim().contains(' ') {
                let words = Vec::from_iter(value.split_whitespace().map(regex_lite::escape));
                redactor.wrapped.extend(Regex::new(&words.join(r"\s+")));
            }
            // A list, or a text of several lines, can turn up in pieces.
            let pieces = value.split([';', '\n', '\r']).filter(|piece| piece.len() >= MIN_ANYWHERE);
            spellings.extend(pieces.chain([value]).flat_map(spellings_of).map(|spelling| (spelling, MARK.to_owned())));
        }
        redactor.spellings.extend(spellings);
        redactor.spellings.order_by_key(|(spelling, _)| Reverse(spelling.len()));
        redactor
    }

    pub fn is_empty(&self) -> bool {
        self.spellings.is_empty()
    }

    /// The content of a file of any kind, or of some of its lines.
    pub fn file<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let is_json = text.trim_start().starts_with('{');
        // An escape can hide a secret, but seldom all of one.
        let may_hold = text.contains("\\u")
            || !self.tiny.is_empty()
            || !self.wrapped.is_empty()
            || self.spellings.iter().any(|(it, _)| text.contains(it));
        match (may_hold, is_json) {
            (false, _) => text.into(),
            (true, true) => self.json(text).into(),
            (true, false) => self.text(text),
        }
    }

    pub fn text<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let mut text = self.replace(text, 0);
        for words in &self.wrapped {
            if let Cow::Owned(replaced) = words.replace_all(&text, MARK) {
                text = replaced.into();
            }
        }
        text
    }

    /// A binary file has sizes and offsets in it, so each secret is overwritten and nothing moves.
    pub fn overwrite(&self, bytes: &mut [u8]) {
        for (spelling, _) in self.spellings.iter().filter(|(spelling, _)| spelling.len() >= MIN_ANYWHERE) {
            for at in Vec::from_iter(memchr::memmem::find_iter(bytes, spelling)) {
                bytes[at..at + spelling.len()]
                    .iter_mut()
                    .zip(MARK.bytes().cycle())
                    .for_each(|(byte, mark)| *byte = mark);
            }
        }
    }

    /// A name must still lead to its file, so only what cannot be there by chance is replaced.
    pub fn file_name<'a>(&self, name: &'a str) -> Cow<'a, str> {
        self.replace(name, MIN_IN_NAMES)
    }

    fn replace<'a>(&self, text: &'a str, min_length: usize) -> Cow<'a, str> {
        let mut text = Cow::from(text);
        for (spelling, mark) in self.spellings.iter().filter(|(spelling, _)| spelling.len() >= min_length) {
            if !text.contains(spelling) {
                continue;
            }
            let needs_bounds = spelling.len() < MIN_ANYWHERE || (mark != MARK && !mark.starts_with(':'));
            let (mut replaced, mut copied) = (String::new(), 0);
            for (at, _) in text.match_indices(spelling) {
                let (before, after) = (&text[..at], &text[at + spelling.len()..]);
                let runs_on = after.starts_with(char::is_alphanumeric)
                    || (mark == MARK && before.ends_with(char::is_alphanumeric));
                if !(needs_bounds && runs_on) {
                    replaced = replaced + &text[copied..at] + mark;
                    copied = at + spelling.len();
                }
            }
            text = (replaced + &text[copied..]).into();
        }
        text
    }

    /// Changes only the values that are strings, and comments. The JSON need not be well-formed.
    fn json(&self, mut rest: &str) -> String {
        let (mut redacted, mut key) = (String::with_capacity(rest.len()), "");
        while let Some((between, string, after)) = next_string(rest) {
            redacted +=
                &if between.contains("//") || between.contains("/*") { self.text(between) } else { between.into() };
            if after.trim_start().starts_with(':') {
                key = string.trim_matches('"');
                redacted += &self.file_name(string);
            } else {
                redacted += &self.json_value(key, string);
            }
            rest = after;
        }
        redacted + &self.replace(rest, MIN_ANYWHERE)
    }

    fn json_value<'a>(&self, key: &str, string: &'a str) -> Cow<'a, str> {
        let Ok(value) = serde_json::from_str::<String>(string) else { return self.text(string) };
        let is_tiny_secret =
            self.tiny.iter().any(|(name, secret)| *secret == value && ["value", "args", name].contains(&key));
        let redacted = match STRUCTURAL_KEYS.contains(&key) {
            _ if is_tiny_secret => MARK.into(),
            true => self.file_name(&value),
            false => self.text(&value),
        };
        if redacted == value { string.into() } else { serde_json::Value::from(redacted).to_string().into() }
    }
}

/// The text before the next string, that string with its quotes, and the text after it.
fn next_string(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_at(text.find('"')?);
    let mut is_escaped = false;
    let length = 2 + rest.bytes().skip(1).position(|byte| {
        let is_end = !is_escaped && matches!(byte, b'"' | b'\n');
        is_escaped = !is_escaped && byte == b'\\';
        is_end
    })?;
    Some((before, &rest[..length], &rest[length..]))
}

/// The secret itself, and what a shell, a build tool, CMake, JSON, YAML or a URL makes of it, escaped up to three times.
fn spellings_of(secret: &str) -> BTreeSet<String> {
    const IN_ADDRESS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
    let backslashed = |text: &str, special: &str| {
        String::from_iter(text.chars().flat_map(|c| special.contains(c).then_some('\\').into_iter().chain([c])))
    };
    let mut spellings = BTreeSet::from([secret.to_owned()]);
    for _ in 0..3 {
        let escaped = spellings.iter().flat_map(|text| {
            let quoted = ["\\", "\\\"", "\\\"$", "\\\"$`", "\\\"$;#() "].map(|special| backslashed(text, special));
            quoted.into_iter().chain([text.replace('$', "$$"), text.replace('%', "%%")])
        });
        spellings.extend(Vec::from_iter(escaped));
    }
    spellings.insert(utf8_percent_encode(secret, IN_ADDRESS).to_string());
    spellings
}
