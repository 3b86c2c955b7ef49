//! Builds the indexes while the user is idle, so that the first visit to a view need not wait for them.

use cmake_reply_core::checks::CHECKS;
use cmake_reply_core::{Answers, search};
use leptos::prelude::*;

use super::page::Page;
use crate::browser::{Idleness, LatestTask};

/// A piece of work that is small enough for one idle period.
#[derive(Clone, Copy)]
enum Step {
    Index(fn(&Answers)),
    Check(usize),
}

/// What the main views need. These are built for other configurations too, ready for a switch.
const MAIN_INDEXES: [Step; 7] = [
    Step::Index(|answers| _ = answers.targets_by_name()),
    Step::Index(|answers| _ = answers.graph()),
    Step::Index(|answers| _ = answers.scope().built()),
    Step::Index(|answers| _ = answers.installed()),
    Step::Index(|answers| _ = answers.install_tree()),
    Step::Index(|answers| _ = answers.opening_drawing()),
    Step::Index(|answers| _ = answers.lines()),
];
/// Visual Studio has four.
const MAX_CONFIGURATIONS: usize = 4;

/// Starts the work, which stops when the calling component is gone.
pub fn prepare_when_idle(page: &Page) {
    if !page.build().is_complete {
        return;
    }
    let (plan, answers, task) = (plan(page), page.opened.answers.clone(), LatestTask::default());
    task.start(async move {
        let idleness = Idleness::watch();
        for (configuration, step) in plan {
            idleness.wait().await;
            match step {
                Step::Index(build) => build(&answers[configuration]),
                Step::Check(check) => _ = answers[configuration].findings_of(check),
            }
        }
    });
    on_cleanup(move || task.stop());
}

/// Each step with the configuration that it is for, the most useful first.
fn plan(page: &Page) -> Vec<(usize, Step)> {
    let search = search::PARTS.map(|_| Step::Index(Answers::extend_search));
    let own_steps = MAIN_INDEXES.into_iter().chain(search).chain((0..CHECKS.len()).map(Step::Check));
    let mut plan = Vec::from_iter(own_steps.map(|step| (page.configuration, step)));
    for other in (0..page.opened.answers.len().min(MAX_CONFIGURATIONS)).filter(|&other| other != page.configuration) {
        plan.extend(MAIN_INDEXES.map(|step| (other, step)));
    }
    plan
}
