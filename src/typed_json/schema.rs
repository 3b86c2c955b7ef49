//! Checks a document's members and their types against a table.
//!
//! A table's line is `PARENT: MEMBER...`, and a member is `name=TYPES`, with `!` after the name if
//! it is required and `@N` or `@N-M` for the versions that have it. The name `*` is any name, and
//! `[]` a list's items. `TYPES` are joined by `|`: `string`, `bool`, `int` and `count` (signed and
//! unsigned, of 32 bits), `null`, `list`, `strings` (a list of them), `object`, `free` (an object
//! with anything in it), `anything`, `&PARENT` (an object like that one), or `'word`.
//!
//! CMake lets some faults pass, and those are only noted. `@N~` lets earlier versions have the
//! member if it is blank, and `@N~~` with any value. The member `...` lets unknown ones pass.

use super::{Json, Node, Position, Report};
use crate::problem::Severity;

pub struct Schema {
    rules: Vec<Rule>,
}

pub struct Rule {
    pub parent: &'static str,
    pub name: &'static str,
    pub versions: std::ops::RangeInclusive<i64>,
    pub types: &'static str,
    is_required: bool,
    too_early: TooEarly,
}

/// What becomes of a member in a version before its own.
enum TooEarly {
    Refused,
    PassesIfBlank,
    Passes,
}

pub struct Validator<'a, 'r> {
    pub schema: &'a Schema,
    pub version: i64,
    /// How bad a fault at a path is. The flag says that the member is merely unknown.
    pub severity: &'a dyn Fn(&str, bool) -> Severity,
    pub report: &'a mut Report<'r>,
}

impl Schema {
    pub fn new(table: &'static str) -> Self {
        let mut rules = Vec::new();
        for (parents, members) in table.lines().filter_map(|line| line.split_once(": ")) {
            for (parent, member) in parents
                .split_whitespace()
                .flat_map(|parent| members.split_whitespace().map(move |member| (parent, member)))
            {
                let (head, types) = member.split_once('=').unwrap_or((member, ""));
                let (name, versions) = head.split_once('@').unwrap_or((head, ""));
                let too_early = match versions.matches('~').count() {
                    0 => TooEarly::Refused,
                    1 => TooEarly::PassesIfBlank,
                    _ => TooEarly::Passes,
                };
                let versions = versions.trim_end_matches('~');
                let (first, last) = versions.split_once('-').unwrap_or((versions, ""));
                let versions = first.parse().unwrap_or(0)..=last.parse().unwrap_or(i64::MAX);
                rules.push(Rule {
                    parent,
                    name: name.trim_end_matches('!'),
                    versions,
                    types,
                    is_required: name.ends_with('!'),
                    too_early,
                });
            }
        }
        Self { rules }
    }

    pub fn rules_of<'a>(&'a self, parent: &'a str) -> impl Iterator<Item = &'a Rule> {
        self.rules.iter().filter(move |rule| rule.parent == parent)
    }

    /// Whether `key` is an unknown member of an object that lets those pass.
    pub fn ignores(&self, parent: &str, key: &str) -> bool {
        self.rules_of(parent).any(|rule| rule.name == "...")
            && self.rules_of(parent).all(|rule| rule.name != key || key == "...")
    }
}

impl Validator<'_, '_> {
    /// `path` is the table's name for `node`; the root's is `$`.
    pub fn object(&mut self, path: &str, node: &Node) {
        let schema = self.schema;
        if !matches!(node.value, Json::Object(_)) {
            return self.report.error(node.at, "This must be an object, in { }.");
        }
        for member in node.members() {
            let (key, version) = (member.key.as_str(), self.version);
            let named = || schema.rules_of(path).filter(|rule| rule.name == key || rule.name == "*");
            let comment = schema.rules_of("any").find(|rule| rule.name == key);
            if schema.ignores(path, key) {
                if comment.is_none() {
                    let alike = schema.rules_of(path).find(|rule| rule.name.eq_ignore_ascii_case(key.trim()));
                    let remedy = alike.map_or("Remove it".to_owned(), |rule| format!("Write \"{}\"", rule.name));
                    let message = format!("\"{key}\" is an unknown member here, which CMake ignores. {remedy}.");
                    self.report.add(Severity::Note, member.at, message);
                }
                continue;
            }
            match named().find(|rule| rule.versions.contains(&version)).or(named().next()).or(comment) {
                Some(rule) if rule.versions.contains(&version) => {
                    self.value(&format!("{path}.{}", rule.name), key, rule.types, &member.node)
                }
                Some(rule) if version < *rule.versions.start() => {
                    let message = format!(
                        "\"{key}\" needs version {} of the format, and this file is version {version}.",
                        rule.versions.start()
                    );
                    let passes = match rule.too_early {
                        TooEarly::Refused => false,
                        TooEarly::PassesIfBlank => member.node.is_blank(),
                        TooEarly::Passes => true,
                    };
                    if passes {
                        self.report.add(Severity::Note, member.at, format!("{message} CMake 4.5 lets it pass."));
                        self.value(&format!("{path}.{}", rule.name), key, rule.types, &member.node);
                    } else {
                        self.report.error(member.at, message);
                    }
                }
                Some(rule) => self
                    .report
                    .error(member.at, format!("\"{key}\" was removed after version {}.", rule.versions.end())),
                None => match schema.rules_of(path).find(|rule| rule.name.eq_ignore_ascii_case(key.trim())) {
                    Some(rule) => self.report.error(
                        member.at,
                        format!("Wrong letter case or spacing: write \"{}\", not \"{key}\".", rule.name),
                    ),
                    None => self.fault(path, true, member.at, format!("\"{key}\" is an unknown member here.")),
                },
            }
        }
        let is_present = |name: &str| {
            node.members()
                .iter()
                .any(|member| member.key.trim().eq_ignore_ascii_case(name) && !schema.ignores(path, &member.key))
        };
        for rule in schema.rules_of(path).filter(|rule| rule.is_required && !is_present(rule.name)) {
            self.fault(path, false, node.at, format!("The required member \"{}\" is missing.", rule.name));
        }
    }

    fn value(&mut self, path: &str, key: &str, types: &'static str, node: &Node) {
        let fits = |kind: &&str| match (&node.value, *kind) {
            (Json::Text(text), word) if word.starts_with('\'') => word[1..] == *text,
            (Json::Object(_), like) if like.starts_with('&') => true,
            (_, "anything") => true,
            (_, "int") => node.integer().is_some_and(|number| i32::try_from(number).is_ok()),
            (_, "count") => node.integer().is_some_and(|number| u32::try_from(number).is_ok()),
            (Json::Text(_), "string") | (Json::Bool(_), "bool") | (Json::Null, "null") => true,
            (Json::List(_), "list" | "strings") | (Json::Object(_), "object" | "free") => true,
            _ => false,
        };
        match types.split('|').find(fits) {
            Some("object") => self.object(path, node),
            Some(like) if like.starts_with('&') => self.object(&like[1..], node),
            Some(list @ ("list" | "strings")) => {
                let item_types = if list == "strings" {
                    "string"
                } else {
                    self.schema.rules_of(path).next().map_or("", |rule| rule.types)
                };
                node.items()
                    .iter()
                    .for_each(|item| self.value(&format!("{path}.[]"), &format!("{key}[]"), item_types, item));
            }
            Some(_) => {}
            None => {
                let words = || types.split('|').filter_map(|word| word.strip_prefix('\''));
                let message = match words()
                    .find(|word| node.text().is_some_and(|text| text.trim().eq_ignore_ascii_case(word)))
                {
                    Some(word) => format!("Wrong letter case or spacing: write \"{word}\", not {node}."),
                    None => {
                        format!("\"{key}\" must be {}.", Vec::from_iter(types.split('|').map(describe)).join(" or "))
                    }
                };
                self.fault(path, false, node.at, message);
            }
        }
    }

    fn fault(&mut self, path: &str, is_unknown: bool, at: Position, message: String) {
        self.report.add((self.severity)(path, is_unknown), at, message);
    }
}

fn describe(kind: &str) -> String {
    match kind {
        "string" => "a string",
        "bool" => "true or false",
        "int" => "a whole number that fits 32 bits",
        "count" => "a whole number that fits 32 bits and is not negative",
        "null" => "null",
        "list" => "a list",
        "strings" => "a list of strings",
        _ => return kind.strip_prefix('\'').map_or("an object".to_owned(), |word| format!("\"{word}\"")),
    }
    .to_owned()
}
