//! Writes the outcome of `check` as SARIF 2.1.0, which code scanning services read.

use cmake_reply_core::checks::{Check, Level, Reported};
use cmake_reply_core::paths;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::check::Outcome;

const SOURCE_ROOT: &str = "SRCROOT";

pub fn log(outcome: &Outcome, is_damaged: bool) -> Value {
    let gap = |(gap, checks): &(String, Vec<&str>)| json!({"level": "warning", "message": message(&format!("{}: {gap}", checks.join(", ")))});
    let source_root = format!("{}/", outcome.answers.build().source_root.trim_end_matches('/'));
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "cmake-reply",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Value::from_iter(outcome.checks.iter().copied().map(rule)),
            }},
            "invocations": [{
                "executionSuccessful": !is_damaged,
                "toolExecutionNotifications": Value::from_iter(outcome.gaps.iter().map(gap)),
            }],
            "originalUriBaseIds": {SOURCE_ROOT: {"uri": file_uri(&source_root)}},
            "results": Value::from_iter(outcome.reported.iter().map(|reported| result(outcome, reported))),
        }],
    })
}

fn rule(check: &Check) -> Value {
    json!({
        "id": check.id,
        "shortDescription": {"text": check.title},
        "fullDescription": {"text": check.explanation},
        "help": {"text": check.explanation},
        "defaultConfiguration": {"level": level(check)},
    })
}

fn level(check: &Check) -> &'static str {
    if check.level == Level::Candidate { "note" } else { check.level.label() }
}

fn result(outcome: &Outcome, reported: &Reported) -> Value {
    let scope = outcome.answers.scope();
    let related = reported.details(scope).into_iter().enumerate().map(|(id, (place, text))| {
        let place = place.unwrap_or_else(|| reported.place(scope));
        json!({"id": id, "physicalLocation": location(&place), "message": message(&text)})
    });
    let identity = reported.identities(scope).into_iter().min().unwrap_or_default().join("\n");
    let mut result = json!({
        "ruleId": reported.check.id,
        "ruleIndex": outcome.checks.iter().position(|check| check.id == reported.check.id),
        "level": level(reported.check),
        "message": message(&reported.message()),
        "locations": [{"physicalLocation": location(&reported.place(scope))}],
        "relatedLocations": Value::from_iter(related),
        "partialFingerprints": {"identity/v1": format!("{:08x}", crc32fast::hash(identity.as_bytes()))},
    });
    if outcome.known.is_some() {
        result["baselineState"] = json!("new");
    }
    result
}

/// In a message, square brackets make a link and braces a placeholder.
fn message(text: &str) -> Value {
    json!({"text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")})
}

fn location(place: &str) -> Value {
    let numbered = place.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse::<u32>().ok()?)));
    let (file, line) = numbered.unwrap_or((place, 1));
    let artifact = match paths::is_absolute(file) {
        true => json!({"uri": file_uri(file)}),
        false => json!({"uri": encoded(file), "uriBaseId": SOURCE_ROOT}),
    };
    json!({"artifactLocation": artifact, "region": {"startLine": line.max(1)}})
}

fn file_uri(path: &str) -> String {
    match path.split_at_checked(2).filter(|_| paths::has_drive(path)) {
        Some((drive, rest)) => format!("file:///{drive}{}", encoded(rest)),
        None if path.starts_with("//") => format!("file:{}", encoded(path)),
        None => format!("file://{}", encoded(path)),
    }
}

fn encoded(path: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');
    utf8_percent_encode(path, RESERVED).to_string()
}
