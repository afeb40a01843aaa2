//! One sort for findings and other short lists. Each kind of item would otherwise compile a large one of its own.

type Rank = (usize, usize);

/// Sorts by rank. Items of the same rank keep their order.
pub(crate) fn sort_by_rank<T>(items: &mut [T], rank: impl Fn(&T) -> Rank) {
    for (to, from) in swaps(items.len(), &|at| rank(&items[at])).into_iter().enumerate() {
        items.swap(to, from);
    }
}

/// For each place in turn, where its item is once the places before it are filled.
fn swaps(length: usize, rank: &dyn Fn(usize) -> Rank) -> Vec<usize> {
    let mut ranked: Vec<_> = (0..length).map(|at| (rank(at), at)).collect();
    ranked.sort_unstable();
    let mut swaps = Vec::with_capacity(length);
    for (_, mut from) in ranked {
        while let Some(moved) = swaps.get(from) {
            from = *moved;
        }
        swaps.push(from);
    }
    swaps
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_order_is_that_of_a_stable_sort(mut items: Vec<(bool, bool, u8)>) {
            let rank = |item: &(bool, bool, u8)| (item.0.into(), item.1.into());
            let mut expected = items.clone();
            expected.sort_by_key(rank);
            super::sort_by_rank(&mut items, rank);
            prop_assert_eq!(items, expected);
        }
    }
}
