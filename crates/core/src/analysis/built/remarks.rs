//! Says what the times and the reads do not cover, and why there are none.

use rustc_hash::FxHashSet;

use super::owners::Role;
use super::reads::Reads;
use super::steps::Times;
use crate::analysis::Scope;
use crate::formats::kinds;
use crate::text::{count, duration, grouped};

const HOW_TO_ADD: &str = "Build first, and then pack the build with pack-reply.cmake, or open its folder.";

pub fn why_no_times(scope: Scope) -> String {
    match scope.build.index.generator.as_str() {
        _ if scope.evidence.has(&kinds::NINJA_LOG) => "The log holds no step. Build, and then add it again.".to_owned(),
        generator if generator.is_empty() || generator.contains("Ninja") => {
            format!("Ninja keeps the time of each step in .ninja_log, at the top of the build directory. {HOW_TO_ADD}")
        }
        generator => format!(
            "The {generator} generator keeps no times that the viewer can read. Configure with -G Ninja, and build once."
        ),
    }
}

pub fn why_no_reads(scope: Scope) -> String {
    match scope.build.index.generator.as_str() {
        _ if scope.evidence.has(&kinds::NINJA_DEPS) => {
            ".ninja_deps lists no object of this configuration. Build it, and then add the file again.".to_owned()
        }
        generator if generator.is_empty() || generator.contains("Ninja") => {
            format!(
                "Ninja keeps the headers that each compile read in .ninja_deps, at the top of the build directory. {HOW_TO_ADD}"
            )
        }
        generator if generator.contains("Makefiles") => {
            format!("From CMake 3.20, a Makefile build leaves a .d file beside each object. {HOW_TO_ADD}")
        }
        generator => format!(
            "The {generator} generator keeps no list of headers that the viewer can read. Configure with -G Ninja, and build once."
        ),
    }
}

pub fn remarks_on_times(scope: Scope, times: &Times) -> Vec<String> {
    if scope.config.targets.is_empty() {
        return vec!["No reply is open, so the steps have no targets. Open the build's reply with the log.".to_owned()];
    }
    let timed = FxHashSet::from_iter(times.newest_steps().filter_map(|step| step.owner.target.zip(step.owner.source)));
    let mut remarks = Vec::from_iter(partial(scope, timed.len(), "The log has times"));
    for (role, what) in [
        (Role::Unmatched, "No target of the reply matches"),
        (Role::OtherConfiguration, "Other configurations account for"),
        (Role::Leftover, "Sources that their targets no longer have account for"),
    ] {
        let steps = Vec::from_iter(times.newest.iter().copied().filter(|&step| times.steps[step].owner.role == role));
        remarks.extend(
            (!steps.is_empty())
                .then(|| format!("{what} {}, of {}.", count(steps.len(), "step"), duration(times.sum_of(&steps)))),
        );
    }
    let last_build = times.runs.iter().filter_map(|run| run.began).max();
    // A build that runs CMake again begins a little before the reply that this writes.
    let longest = times.steps.iter().map(|step| i64::from(step.end)).max().unwrap_or(0);
    if last_build
        .zip(scope.build.index.seconds())
        .is_some_and(|(began, reply)| ((began + longest) as f64) < reply * 1e3)
    {
        remarks.push(
            "The log is older than the reply: CMake has run since the last build, and steps may have changed."
                .to_owned(),
        );
    }
    remarks
}

pub fn remarks_on_reads(scope: Scope, reads: &Reads, times: &Times) -> Vec<String> {
    let mut remarks = Vec::new();
    let current = reads.objects.iter().filter(|object| object.owner.role.is_compile()).count();
    if !scope.config.targets.is_empty() {
        remarks.extend(partial(scope, current, "Headers are known"));
        let others = reads.objects.len() - current;
        remarks.extend((others > 0).then(|| {
            format!("The counts include {} whose source is in no target of the reply.", count(others, "object"))
        }));
    }
    let untimed = reads.objects.iter().filter(|object| object.step.is_none()).count();
    if times.steps.is_empty() {
        remarks.push("Without a .ninja_log there are no times, so headers are ranked by their objects.".to_owned());
    } else if untimed > 0 {
        remarks.push(format!("The log has no time for {}.", count(untimed, "object")));
    }
    if scope.build.toolchains.iter().any(|toolchain| scope.build.text(toolchain.id) == "MSVC") {
        remarks.push("With MSVC, Ninja leaves out the system's headers.".to_owned());
    }
    remarks
}

fn partial(scope: Scope, known: usize, start: &str) -> Option<String> {
    let all = scope
        .config
        .targets
        .iter()
        .flat_map(|target| &target.sources)
        .filter(|source| source.compile_group.is_some())
        .count();
    (known < all).then(|| {
        format!("{start} for {} of {}, so only a part of the build is covered.", grouped(known), count(all, "compile"))
    })
}
