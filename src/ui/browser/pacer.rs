//! Hands the main thread back between slices of a load.

use std::cell::Cell;

use futures_util::future::LocalBoxFuture;
use js_sys::{Date, Promise};
use web_sys::MessageChannel;

use crate::pace::{Pacer, Progress};

const SLICE_MILLISECONDS: f64 = 16.0;

pub struct BrowserPacer {
    slice_start: Cell<f64>,
    report: Box<dyn Fn(Progress)>,
}

impl BrowserPacer {
    pub fn new(report: impl Fn(Progress) + 'static) -> Self {
        Self { slice_start: Cell::new(Date::now()), report: Box::new(report) }
    }
}

impl Pacer for BrowserPacer {
    fn pause_if_due(&self, progress: Progress) -> Option<LocalBoxFuture<'_, ()>> {
        if (Date::now() - self.slice_start.get()).abs() < SLICE_MILLISECONDS {
            return None;
        }
        (self.report)(progress);
        // A timer would wait 4 ms each time, and a whole second in a background tab.
        let channel = MessageChannel::new().ok()?;
        let arrival = Promise::new(&mut |resolve, _| channel.port1().set_onmessage(Some(&resolve)));
        channel.port2().post_message(&0.into()).ok()?;
        Some(Box::pin(async move {
            arrival.await.ok();
            channel.port1().close();
            self.slice_start.set(Date::now());
        }))
    }
}
