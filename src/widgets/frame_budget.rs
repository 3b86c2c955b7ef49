//! Spreads the making of a long page over several frames, from the top down.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use leptos::prelude::*;

use super::region;
use crate::browser;

/// About as many rows as can be made and laid out in one frame.
pub const ROWS_PER_TURN: usize = 16;

thread_local! {
    static ROWS_MADE: Cell<usize> = const { Cell::new(0) };
    static WAITING: RefCell<VecDeque<(usize, RwSignal<bool>)>> = const { RefCell::new(VecDeque::new()) };
}

/// `view`, which costs as much as `rows` rows: now if this frame has room, or else later, in a gap of `height` pixels.
pub fn in_turn(rows: usize, height: usize, view: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    if take_turn(rows) {
        return view();
    }
    let is_due = RwSignal::new(false);
    WAITING.with_borrow_mut(|waiting| waiting.push_back((rows, is_due)));
    let gap = move || view! { <div aria-busy="true" style:height=format!("{height}px")></div> }.into_any();
    region(move || is_due.get(), move |is_due| if is_due { view() } else { gap() })
}

/// Counts work that cannot wait against this frame, and says whether the frame was full already.
pub fn use_turn(rows: usize) -> bool {
    let was_full = ROWS_MADE.get() >= ROWS_PER_TURN;
    if !take_turn(rows) {
        ROWS_MADE.set(ROWS_PER_TURN);
    }
    was_full
}

fn take_turn(rows: usize) -> bool {
    let made = ROWS_MADE.get();
    if made == 0 && rows > 0 {
        browser::after_paint(next_turn);
    }
    let has_room = made == 0 || made + rows <= ROWS_PER_TURN;
    ROWS_MADE.set(made + if has_room { rows } else { 0 });
    has_room
}

fn next_turn() {
    ROWS_MADE.set(0);
    WAITING.with_borrow_mut(|waiting| {
        waiting.retain(|(_, is_due)| !is_due.is_disposed());
        while let Some(&(_, is_due)) = waiting.front().filter(|(rows, _)| take_turn(*rows)) {
            waiting.pop_front();
            is_due.set(true);
        }
    });
}
