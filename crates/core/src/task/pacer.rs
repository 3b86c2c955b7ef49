//! Lets long work run in short slices without knowing what runs between them.

use futures_util::FutureExt;
use futures_util::future::LocalBoxFuture;

pub trait Pacer {
    /// Whether the current slice is used up.
    fn is_due(&self) -> bool;
    /// Ends the current slice. Work that is dropped here is cancelled.
    fn pause(&self, progress: Progress) -> LocalBoxFuture<'_, ()>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub activity: &'static str,
    pub done: u64,
    /// Zero when unknown.
    pub total: u64,
}

impl dyn Pacer + '_ {
    pub async fn tick(&self, activity: &'static str, done: u64, total: u64) {
        if self.is_due() {
            self.pause(Progress { activity, done, total }).await;
        }
    }
}

/// For work that is to run in one piece.
pub struct Unpaced;

impl Pacer for Unpaced {
    fn is_due(&self) -> bool {
        false
    }

    fn pause(&self, _: Progress) -> LocalBoxFuture<'_, ()> {
        Box::pin(async {})
    }
}

impl Unpaced {
    /// `work` must wait for nothing but its pacer.
    pub fn run<T>(work: impl Future<Output = T>) -> T {
        work.now_or_never().expect("work without pauses ends at once")
    }
}
