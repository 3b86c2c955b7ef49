//! Lets long work run in short slices without knowing what runs between them.

use futures_util::future::LocalBoxFuture;

pub trait Pacer {
    /// Returns a pause once the current slice is used up. Work that is dropped there is cancelled.
    fn pause_if_due(&self, progress: Progress) -> Option<LocalBoxFuture<'_, ()>>;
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
        if let Some(pause) = self.pause_if_due(Progress { activity, done, total }) {
            pause.await;
        }
    }
}
