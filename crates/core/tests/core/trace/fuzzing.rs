//! Seeded mutations of a real trace must give answers or a problem, and never a panic or a hang.

use cmake_reply_core::configure::failure::failed_run;
use serde_json::{Value, json};

use super::*;

const COMMANDS: &[&str] = &[
    "set",
    "unset",
    "list",
    "string",
    "block",
    "endblock",
    "return",
    "function",
    "macro",
    "add_subdirectory",
    "foreach",
    "if",
    "else",
    "endif",
    "set_property",
    "set_target_properties",
    "target_link_libraries",
    "add_library",
    "find_package",
    "try_compile",
    "option",
    "cmake_parse_arguments",
    "get_property",
    "target_sources",
    "install",
    "message",
];
const WORDS: &[&str] = &[
    "",
    "CMAKE_C_FLAGS",
    "top",
    "middle",
    "CACHE",
    "FORCE",
    "PARENT_SCOPE",
    "PROPAGATE",
    "PROPERTY",
    "PROPERTIES",
    "APPEND",
    "INSERT",
    "REPLACE",
    "REGEX",
    "TARGET",
    "ALIAS",
    "INTERFACE",
    "BASE_DIRS",
    "VALUE",
    "$<",
    "$<1:a;b>",
    "é;\\",
    "-DW_PLAIN",
    "9",
    "$<TARGET_PROPERTY:middle,INTERFACE_LINK_LIBRARIES>",
    "FATAL_ERROR",
];

fn mutate(lines: &mut Vec<String>, random: &mut fastrand::Rng) {
    let (at, other) = (random.usize(1..lines.len()), random.usize(1..lines.len()));
    let Ok(mut line @ Value::Object(_)) = serde_json::from_str::<Value>(&lines[at]) else { return };
    let words = Vec::from_iter((0..random.usize(..7)).map(|_| WORDS[random.usize(..WORDS.len())]));
    match random.usize(..8) {
        0 => return lines.swap(at, other),
        1 => line["cmd"] = json!(COMMANDS[random.usize(..COMMANDS.len())]),
        2 => line[["frame", "global_frame"][random.usize(..2)]] = json!([0, 1, 2, 3, u32::MAX][random.usize(..5)]),
        3 => line["args"].as_array_mut().into_iter().for_each(|all| all.extend(words.iter().map(|word| json!(word)))),
        _ => {
            (line["cmd"], line["args"]) = (json!(COMMANDS[random.usize(..COMMANDS.len())]), json!(words));
            return lines.insert(at, line.to_string());
        }
    }
    lines[at] = line.to_string();
}

fn ask_everything(answers: &Answers) {
    _ = (
        answers.origins(),
        answers.packages(),
        answers.profile(),
        answers.findings().count(),
        failed_run(answers.scope()),
    );
    let Some(trace) = answers.trace() else { return };
    for variable in answers.variables() {
        trace
            .history_of(&variable.name)
            .into_iter()
            .for_each(|it| _ = (trace.effect_of(it), trace.describe_scope(it.scope)));
    }
    trace.recording.runs_of(&["if"]).for_each(|condition| _ = trace.run_under(condition));
    trace.recording.files().for_each(|file| _ = trace.line_states(file));
    _ = (trace.flames(None, 0.0, 50), trace.search_commands("w_"));
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn mutated_traces_never_panic() {
    let (mut joined, mut refused) = (0, 0);
    for version in ["3.20", "4.5"] {
        let mut files = packed(&Project::case("decoys"), version);
        files.0.retain(|path, _| !path.ends_with(".yaml"));
        let text = String::from_utf8(files.0[TRACE].clone()).unwrap();
        let own = Vec::from_iter(
            text.lines()
                .filter(|line| !line.contains("/Modules/") && !line.contains("/CMakeFiles/"))
                .map(str::to_owned),
        );
        for seed in 0..150 {
            let (random, mut lines) = (&mut fastrand::Rng::with_seed(seed), own.clone());
            (0..random.usize(1..40)).for_each(|_| mutate(&mut lines, random));
            let mut bytes = lines.join("\n").into_bytes();
            for _ in 0..if seed % 4 == 0 { 20 } else { 0 } {
                let at = random.usize(..bytes.len());
                bytes[at] = *random.choice(b"\"\\[]{},:\n\xFF\xC3").unwrap();
            }
            let given = if seed % 2 == 0 { files.clone() } else { without_sources(&files) };
            let answers = &answers_for(given.with(Files::single(TRACE, bytes)).loose())[0];
            ask_everything(answers);
            *(if answers.evidence().trace_problem().is_some() { &mut refused } else { &mut joined }) += 1;
        }
    }
    assert!(joined > 50 && refused > 50, "{joined} joined, {refused} refused");
}

#[test]
fn deep_nesting_needs_no_deep_stack() {
    let line = |depth: usize| {
        format!(
            r#"{{"args":["A","$<1:x"],"cmd":"include","file":"/s/a.cmake","frame":{depth},"global_frame":{depth},"line":1,"time":{depth}}}"#
        )
    };
    let text = Vec::from_iter((1..=20_000).map(line)).join("\n");
    let answers = &answers_for(Files::single("trace.json", text).loose())[0];
    ask_everything(answers);
    let recording = answers.trace().unwrap().recording;
    assert_eq!(recording.stack(recording.commands().next_back().unwrap()).count(), 20_000);
}
