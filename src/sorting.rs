//! Stable sorting through one shared routine.
//!
//! Each use of the standard sorts adds some 5 KB to the site, so only hot loops call those.

use std::cmp::Ordering;

pub trait Sorting<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (a, b) in swaps(self.len(), &|a, b| compare(&self[a], &self[b])).into_iter().enumerate() {
            self.swap(a, b);
        }
    }
}

/// For each position in turn, the position to swap it with.
#[inline(never)]
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut wanted: Vec<usize> = (0..length).collect();
    let (mut place_of, mut item_at) = (wanted.clone(), wanted.clone());
    wanted.sort_by(|&a, &b| compare(a, b));
    for (position, item) in wanted.iter_mut().enumerate() {
        let (source, displaced) = (place_of[*item], item_at[position]);
        (item_at[source], place_of[displaced], *item) = (displaced, source, source);
    }
    wanted
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::Sorting;

    proptest::proptest! {
        #![proptest_config(crate::tests::support::seeded(100))]

        #[test]
        fn orders_as_the_standard_stable_sort(mut items: Vec<(bool, u8)>) {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.order_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
