//! The sweep over time intervals with which both checkers find clashes.

/// Pairs each item of `agenda` but the first with the earlier item that ends last.
///
/// The items must be in order of their start. An item then overlaps some earlier item exactly if it
/// overlaps the one that it is paired with.
pub(crate) fn with_previous<T: Copy>(
    agenda: impl Iterator<Item = T>,
    end: impl Fn(T) -> u32,
) -> impl Iterator<Item = (T, T)> {
    let mut ends_last = None;
    agenda.filter_map(move |item| {
        let earlier = ends_last;
        if earlier.is_none_or(|earlier| end(earlier) < end(item)) {
            ends_last = Some(item);
        }
        Some((earlier?, item))
    })
}
