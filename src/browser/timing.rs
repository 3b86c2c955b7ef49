//! Measures work for profilers and the benchmarks.

use leptos::prelude::window;

/// Records its own lifetime as a performance entry, for profilers and the benchmarks.
pub struct Timing(&'static str);

impl Timing {
    pub fn start(name: &'static str) -> Self {
        if let Some(performance) = window().performance() {
            performance.clear_marks_with_mark_name(name);
            performance.clear_measures_with_measure_name(name);
            performance.mark(name).ok();
        }
        Self(name)
    }
}

impl Drop for Timing {
    fn drop(&mut self) {
        window().performance().map(|performance| performance.measure_with_start_mark(self.0, self.0));
    }
}
