//! The two ways in which views depend on signals.

use std::sync::Arc;

use leptos::either::Either;
use leptos::prelude::*;
use leptos::tachys::reactive_graph::OwnedView;

/// A part of the page that is made anew, with state of its own, whenever `key` changes.
pub fn region<K>(key: impl Fn() -> K + Send + Sync + 'static, view: impl Fn(K) -> AnyView + Send + 'static) -> AnyView
where
    K: Clone + PartialEq + Send + Sync + 'static,
{
    let key = Memo::new(move |_| key());
    remade(Box::new(move || {
        let key = key.get();
        untrack(|| view(key))
    }))
}

/// A cached result that is too large to compare or to clone.
pub fn derived<T: Send + Sync + 'static>(compute: impl Fn() -> T + Send + Sync + 'static) -> Memo<Arc<T>> {
    Memo::new_with_compare(move |_| Arc::new(compute()), |_, _| true)
}

/// A key for `region` that changes whenever a `derived` value is computed again.
pub struct Same<T>(pub Arc<T>);

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

fn remade(view: Box<dyn Fn() -> AnyView + Send>) -> AnyView {
    let parent = Owner::new();
    let (mut previous, mut is_left) = (None::<Owner>, false);
    (move || {
        let owner = parent.child();
        if let Some(previous) = previous.replace(owner.clone()) {
            // Effects of the old view may be queued already, and must not run on its disposed state.
            previous.pause();
            previous.cleanup();
        }
        let content = OwnedView::new_with_owner(owner.with(&view), owner);
        // Changing sides keeps Leptos from reusing the old elements, with their scroll positions.
        is_left = !is_left;
        if is_left { Either::Left(content) } else { Either::Right(content) }
    })
    .into_any()
}
