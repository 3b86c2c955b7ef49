//! `affected`: the targets that changed files affect, ready for `cmake --build --target`, or the tests that run them.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, IsTerminal, Read};

use cmake_reply_core::affected::{self, Doubt, Summary};
use cmake_reply_core::built::ninja::ChainLink;
use cmake_reply_core::text::{count, encoding, some_of};
use cmake_reply_core::{Need, Problem, Scope, changed_list};
use serde_json::{Value, json};

use super::{Status, open};
use crate::arguments::{AffectedArguments, Format, Options, TestList};
use crate::output::{self, Line, Report};

const LIST_REMEDY: &str = "Give one path on each line, as git diff --name-only does.";
/// CTest cannot compile a much longer regular expression.
const MAX_REGEX_BYTES: usize = 12_000;

/// The steps from a changed file to each target, by the target's name.
type Chains<'a> = BTreeMap<&'a str, (Scope<'a>, Vec<ChainLink>)>;

pub fn run(arguments: &AffectedArguments, options: &Options) -> Result<Status, Problem> {
    let given = changed_files(&arguments.files)?;
    let mut needs = vec![Need::Headers, Need::BuildGraph];
    if arguments.tests.is_some() {
        needs.push(Need::Tests);
    }
    let opened = open(&arguments.build.input, &needs)?;
    let answers = opened.targets(options.config.as_deref())?;
    let chosen = if options.config.is_some() { std::slice::from_ref(answers) } else { &opened.answers };
    let configurations = Vec::from_iter(chosen.iter().map(|answers| (answers.scope(), answers.graph())));
    let files = Vec::from_iter(given.iter().map(String::as_str));
    let summary = affected::affected_in_all(&configurations, &files, opened.source_tree())
        .map_err(|cause| Problem::error("the list of changed files", cause, LIST_REMEDY))?;
    let mut problems = answers.late_problems();
    for (scope, _, _) in &summary.answers {
        let new = Vec::from_iter(scope.ninja_files().problems.iter().filter(|it| !problems.contains(it)).cloned());
        problems.extend(new);
    }
    let mut notes = Vec::from_iter(
        problems.iter().filter(|it| it.severity == cmake_reply_core::Severity::Note).map(Problem::to_string),
    );
    let is_damaged = opened.report_damage(answers, problems);

    notes.extend(summary.doubts.iter().map(Doubt::sentence));
    let mut targets = summary.targets.clone();
    if arguments.custom_targets {
        targets.extend(&summary.custom_targets);
    } else if !summary.custom_targets.is_empty() && arguments.tests.is_none() {
        notes.push(format!(
            "These custom targets are not listed, because building one can deploy or flash something: {}. \
             Add --custom-targets to list them.",
            some_of(&summary.custom_targets)
        ));
    }
    let tests = arguments.tests.map(|_| tests_of(&opened.name, &summary, &mut notes)).transpose()?;
    let chains = if arguments.why { chains_of(&summary) } else { Chains::new() };

    let mut report = Report::default();
    match (options.format, &tests) {
        (Format::Json, _) => output::print_json(&format!(
            "{:#}",
            json_of(&summary, &targets, tests.as_ref(), arguments.why.then_some(&chains))
        ))?,
        (Format::Markdown, _) => {
            report.heading(Line::of(format!(
                "{} may affect {}",
                count(given.len(), "changed file"),
                count(targets.len(), "target")
            )));
            add_targets(&mut report, &targets, &chains);
            if let Some(tests) = &tests {
                report.heading(Line::of(format!("{} to run", count(tests.len(), "test"))));
                add_names(&mut report, tests);
            }
            for note in &notes {
                report.paragraph(Line::of(note));
            }
        }
        (_, Some(tests)) if arguments.tests == Some(TestList::Regex) => {
            report.item(0, Line::of(regex_for(tests, &mut notes)))
        }
        (_, Some(tests)) => add_names(&mut report, tests),
        (_, None) => add_targets(&mut report, &targets, &chains),
    }
    report.print(options.format)?;
    for note in &notes {
        output::print_note(note);
    }
    Ok(Status::of(is_damaged, false))
}

fn changed_files(given: &[String]) -> Result<Vec<String>, Problem> {
    if given.is_empty() && io::stdin().is_terminal() {
        return Err(Problem::error("affected", "No changed file is given.", "Name some, or pipe in one on each line."));
    }
    let mut files = Vec::new();
    for argument in given.iter().filter(|&argument| argument != "-") {
        files
            .extend(changed_list::read(argument).map_err(|cause| Problem::error("the arguments", cause, LIST_REMEDY))?);
    }
    if given.is_empty() || given.iter().any(|argument| argument == "-") {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map_err(|error| {
            Problem::error("standard input", format!("It could not be read: {error}."), "Name the files as arguments.")
        })?;
        let text = encoding::decode(&bytes).text;
        files.extend(changed_list::read(&text).map_err(|cause| Problem::error("standard input", cause, LIST_REMEDY))?);
    }
    Ok(files)
}

fn tests_of(input_name: &str, summary: &Summary, notes: &mut Vec<String>) -> Result<BTreeSet<String>, Problem> {
    let mut names = BTreeSet::new();
    for (scope, graph, answer) in &summary.answers {
        let Some(tests) = affected::tests_to_run(*scope, graph, answer) else {
            let remedy =
                "Call enable_testing() in the project. If the input is a zip, pack it again with the current script.";
            return Err(Problem::error(input_name, "The build has no CTestTestfile.cmake.", remedy));
        };
        if !tests.undiscovered.is_empty() {
            let cause = format!("The tests of {} have not been discovered yet.", some_of(&tests.undiscovered));
            return Err(Problem::error(input_name, cause, "Build the affected targets, run ctest -N, and ask again."));
        }
        names.extend(tests.names);
        for note in tests.notes {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
    Ok(names)
}

/// A regular expression for `ctest -R` that matches exactly these names.
fn regex_for(tests: &BTreeSet<String>, notes: &mut Vec<String>) -> String {
    let mut alternatives = Vec::new();
    for name in tests {
        let mut escaped = String::new();
        for character in name.chars() {
            if "^$.[]()|?+*\\".contains(character) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
        alternatives.push(escaped);
    }
    let regex = format!("^({})$", alternatives.join("|"));
    if regex.len() > MAX_REGEX_BYTES {
        notes.push("There are too many tests for one regular expression, so it matches every test.".to_owned());
        return ".".to_owned();
    }
    regex
}

fn chains_of<'a>(summary: &Summary<'a>) -> Chains<'a> {
    let mut chains = Chains::new();
    for (scope, graph, answer) in &summary.answers {
        let new = Vec::from_iter(answer.targets.iter().filter(|it| !chains.contains_key(scope.name(it.target))));
        for (affected, chain) in new.iter().zip(answer.chains(*scope, graph, &new)) {
            chains.insert(scope.name(affected.target), (*scope, chain));
        }
    }
    chains
}

fn add_names(report: &mut Report, names: &BTreeSet<String>) {
    for name in names {
        report.item(0, Line::default().code(name));
    }
}

fn add_targets(report: &mut Report, targets: &[&str], chains: &Chains) {
    for &name in targets {
        report.item(0, Line::default().code(name));
        let Some((scope, chain)) = chains.get(name) else { continue };
        for link in chain {
            let line = link.line.as_ref().map(|line| line.text(*scope)).unwrap_or_default();
            report.item(1, Line::of(&link.text).followed_by(" at ", &line));
        }
        if chain.is_empty() {
            report.item(1, Line::of("It may be affected, so it is included. The notes say why."));
        }
    }
}

fn json_of(summary: &Summary, targets: &[&str], tests: Option<&BTreeSet<String>>, chains: Option<&Chains>) -> Value {
    let doubts = summary.doubts.iter().map(|doubt| json!({"files": doubt.files, "reason": doubt.reason}));
    let mut answer = json!({
        "targets": targets,
        "customTargets": summary.custom_targets,
        "doubts": Value::from_iter(doubts),
        "fromNinjaGraph": summary.is_exact(),
    });
    if let Some(tests) = tests {
        answer["tests"] = json!(tests);
    }
    for (&name, (scope, chain)) in chains.into_iter().flatten() {
        let step = |link: &ChainLink| {
            json!({
                "input": link.input,
                "output": link.output,
                "text": link.text,
                "target": link.target.map(|target| scope.name(target)),
                "definedAt": link.line.as_ref().map(|line| line.text(*scope)),
            })
        };
        answer["chains"][name] = Value::from_iter(chain.iter().map(step));
    }
    answer
}
