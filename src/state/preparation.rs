//! Makes the indexes while the user is idle, so that the first visit to a view need not wait for it.

use std::sync::{Arc, Weak};
use std::time::Duration;

use cmake_reply_core::checks::CHECKS;
use cmake_reply_core::{Answers, search};
use leptos::prelude::*;

use super::page::Page;
use crate::browser;

/// As much work as one frame takes.
#[derive(Clone, Copy)]
pub enum Step {
    Whole(fn(&Answers)),
    Check(usize),
}

/// What the main views need. These are made for other configurations too, ready for a switch.
const FIRST_STEPS: [Step; 6] = [
    Step::Whole(|answers| _ = answers.targets_by_name()),
    Step::Whole(|answers| _ = answers.graph()),
    Step::Whole(|answers| _ = answers.installed()),
    Step::Whole(|answers| _ = answers.install_tree()),
    Step::Whole(|answers| _ = answers.opening_drawing()),
    Step::Whole(|answers| _ = answers.lines()),
];
/// Visual Studio has four.
const MAX_CONFIGURATIONS: usize = 4;

pub fn steps() -> impl Iterator<Item = Step> {
    let search = search::PARTS.map(|_| Step::Whole(Answers::extend_search));
    FIRST_STEPS.into_iter().chain(search).chain((0..CHECKS.len()).map(Step::Check))
}

/// It ends when the page is gone.
pub fn start(page: &Arc<Page>) {
    if !page.build().is_complete {
        return;
    }
    let mut plan = Vec::from_iter(steps().map(|step| (page.configuration, step)));
    for other in (0..page.opened.answers.len().min(MAX_CONFIGURATIONS)).filter(|&other| other != page.configuration) {
        plan.extend(FIRST_STEPS.map(|step| (other, step)));
    }
    let page = Arc::downgrade(page);
    set_timeout(move || go_on(page, plan.into_iter()), Duration::from_millis(250));
}

impl Step {
    pub fn take(self, answers: &Answers) {
        match self {
            Self::Whole(make) => make(answers),
            Self::Check(check) => _ = answers.findings_of(check),
        }
    }
}

fn go_on(page: Weak<Page>, mut plan: std::vec::IntoIter<(usize, Step)>) {
    if let (Some(shown), Some((configuration, step))) = (page.upgrade(), plan.next()) {
        step.take(&shown.opened.answers[configuration]);
        browser::after_paint(move || go_on(page, plan));
    }
}
