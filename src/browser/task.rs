//! Runs background work that newer work of the same sort cancels.

use futures_util::future::{AbortHandle, Abortable};
use leptos::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct LatestTask(StoredValue<Option<AbortHandle>>);

impl LatestTask {
    /// Drops the work that is running, at its next pause, in favour of this.
    pub fn start(self, work: impl Future<Output = ()> + 'static) {
        self.stop();
        let (handle, registration) = AbortHandle::new_pair();
        self.0.set_value(Some(handle));
        wasm_bindgen_futures::spawn_local(async move { _ = Abortable::new(work, registration).await });
    }

    pub fn stop(self) {
        if let Some(running) = self.0.write_value().take() {
            running.abort();
        }
    }
}
