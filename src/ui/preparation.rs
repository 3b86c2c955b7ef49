//! Makes the indexes while the user is idle, so that the first visit to a view need not wait for it.

use std::sync::{Arc, Weak};
use std::time::Duration;

use leptos::prelude::*;

use super::browser;
use super::indexed::Indexed;
use super::page::Page;
use crate::analysis::checks::CHECKS;
use crate::analysis::search;

/// As much work as one frame takes.
#[derive(Clone, Copy)]
pub enum Step {
    Whole(fn(&Indexed)),
    Check(usize),
}

/// What the main views need. These are made for other configurations too, ready for a switch.
const FIRST_STEPS: [Step; 6] = [
    Step::Whole(|indexed| _ = indexed.targets_by_name()),
    Step::Whole(|indexed| _ = indexed.graph()),
    Step::Whole(|indexed| _ = indexed.installed()),
    Step::Whole(|indexed| _ = indexed.install_tree()),
    Step::Whole(|indexed| _ = indexed.opening_drawing()),
    Step::Whole(|indexed| _ = indexed.lines()),
];
/// Visual Studio has four.
const MOST_CONFIGURATIONS: usize = 4;

pub fn steps() -> impl Iterator<Item = Step> {
    let search = search::PARTS.map(|_| Step::Whole(Indexed::extend_search));
    FIRST_STEPS.into_iter().chain(search).chain((0..CHECKS.len()).map(Step::Check))
}

/// It ends when the page is gone.
pub fn start(page: &Arc<Page>) {
    if !page.build().is_complete {
        return;
    }
    let mut plan = Vec::from_iter(steps().map(|step| (page.configuration, step)));
    for other in (0..page.opened.indexed.len().min(MOST_CONFIGURATIONS)).filter(|&other| other != page.configuration) {
        plan.extend(FIRST_STEPS.map(|step| (other, step)));
    }
    let page = Arc::downgrade(page);
    set_timeout(move || go_on(page, plan.into_iter()), Duration::from_millis(250));
}

impl Step {
    pub fn take(self, indexed: &Indexed) {
        match self {
            Self::Whole(make) => make(indexed),
            Self::Check(check) => _ = indexed.findings_of(check),
        }
    }
}

fn go_on(page: Weak<Page>, mut plan: std::vec::IntoIter<(usize, Step)>) {
    if let (Some(shown), Some((configuration, step))) = (page.upgrade(), plan.next()) {
        step.take(&shown.opened.indexed[configuration]);
        browser::after_paint(move || go_on(page, plan));
    }
}
