//! The two ways in which views depend on signals.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use leptos::either::Either;
use leptos::prelude::*;
use leptos::tachys::reactive_graph::OwnedView;

/// A cached result that is shared, not cloned.
///
/// Its type is erased inside, since each type of `Memo` adds some 6 KB to the site.
pub struct Derived<T>(Memo<Erased>, PhantomData<fn() -> T>);

type Erased = Arc<dyn Any + Send + Sync>;

/// A part of the page that is made anew, with state of its own, whenever `key` changes.
pub fn region<K>(key: impl Fn() -> K + Send + Sync + 'static, view: impl Fn(K) -> AnyView + Send + 'static) -> AnyView
where
    K: Clone + PartialEq + Send + Sync + 'static,
{
    let key = distinct(key);
    remade(Box::new(move || drop(key.get())), Box::new(move || view(K::clone(&key.get_untracked()))))
}

/// A view whose names and links are of another page than the one around it.
pub fn on_page(page: Arc<crate::state::page::Page>, view: impl FnOnce() -> AnyView) -> AnyView {
    let owner = Owner::new();
    let content = owner.with(|| {
        provide_context(page);
        view()
    });
    OwnedView::new_with_owner(content, owner).into_any()
}

/// Its readers are told of every new result.
pub fn derived<T: Send + Sync + 'static>(compute: impl Fn() -> T + Send + Sync + 'static) -> Derived<T> {
    shared(move || Arc::new(compute()))
}

/// As `derived`, for a result that may be kept elsewhere too.
pub fn shared<T: Send + Sync + 'static>(compute: impl Fn() -> Arc<T> + Send + Sync + 'static) -> Derived<T> {
    Derived(erased_memo(Box::new(move |_| compute())), PhantomData)
}

pub fn constant<T: Send + Sync + 'static>(value: T) -> Derived<T> {
    let value: Erased = Arc::new(value);
    Derived(erased_memo(Box::new(move |_| value.clone())), PhantomData)
}

/// Its readers are told only of a result that differs from the last.
pub fn distinct<T: PartialEq + Send + Sync + 'static>(compute: impl Fn() -> T + Send + Sync + 'static) -> Derived<T> {
    let compute = move |last: Option<&Erased>| {
        let next = compute();
        last.filter(|last| last.downcast_ref() == Some(&next)).cloned().unwrap_or_else(|| Arc::new(next))
    };
    Derived(erased_memo(Box::new(compute)), PhantomData)
}

impl<T: Send + Sync + 'static> Derived<T> {
    pub fn get(self) -> Arc<T> {
        self.0.get().downcast().expect("a Derived is made with its own type")
    }

    pub fn get_untracked(self) -> Arc<T> {
        self.0.get_untracked().downcast().expect("a Derived is made with its own type")
    }
}

impl<T> Clone for Derived<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Derived<T> {}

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

type Compute = Box<dyn Fn(Option<&Erased>) -> Erased + Send + Sync>;
fn erased_memo(compute: Compute) -> Memo<Erased> {
    Memo::new_with_compare(compute, |last, next| !last.zip(next).is_some_and(|(last, next)| Arc::ptr_eq(last, next)))
}
fn remade(track: Box<dyn Fn() + Send>, view: Box<dyn Fn() -> AnyView + Send>) -> AnyView {
    let parent = Owner::new();
    let (mut previous, mut is_left) = (None::<Owner>, false);
    (move || {
        track();
        let owner = parent.child();
        if let Some(previous) = previous.replace(owner.clone()) {
            // Effects of the old view may be queued already, and must not run on its disposed state.
            previous.pause();
            previous.cleanup();
        }
        let content = OwnedView::new_with_owner(owner.with(|| untrack(&view)), owner);
        // Changing sides keeps Leptos from reusing the old elements, with their scroll positions.
        is_left = !is_left;
        if is_left { Either::Left(content) } else { Either::Right(content) }
    })
    .into_any()
}
