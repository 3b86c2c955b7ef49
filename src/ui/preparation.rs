//! Makes what a page keeps while the user is idle, so that the first visit to a view need not wait for it.

use std::sync::{Arc, Weak};
use std::time::Duration;

use leptos::prelude::*;

use super::browser;
use super::page::Page;
use crate::analysis::checks::CHECKS;
use crate::analysis::search;

/// As much work as one frame takes.
#[derive(Clone, Copy)]
pub enum Step {
    Whole(fn(&Page)),
    Check(usize),
}

pub fn steps() -> Vec<Step> {
    let mut steps = vec![
        Step::Whole(|page| _ = page.targets_by_name()),
        Step::Whole(|page| _ = page.graph()),
        Step::Whole(|page| _ = page.installed()),
        Step::Whole(|page| _ = page.install_tree()),
        Step::Whole(|page| _ = page.opening_drawing()),
        Step::Whole(|page| _ = page.lines()),
    ];
    steps.extend(search::PARTS.map(|_| Step::Whole(Page::extend_search)));
    steps.extend((0..CHECKS.len()).map(Step::Check));
    steps
}

pub fn start(page: &Arc<Page>) {
    if page.build().is_complete {
        let page = Arc::downgrade(page);
        set_timeout(move || go_on(page, steps().into_iter()), Duration::from_millis(250));
    }
}

impl Step {
    pub fn take(self, page: &Page) {
        match self {
            Self::Whole(make) => make(page),
            Self::Check(check) => _ = page.findings_of(check),
        }
    }
}

fn go_on(page: Weak<Page>, mut steps: std::vec::IntoIter<Step>) {
    if let (Some(shown), Some(step)) = (page.upgrade(), steps.next()) {
        step.take(&shown);
        browser::after_paint(move || go_on(page, steps));
    }
}
