//! A parallel map on two threads, for the desk's interactive requests.

use std::{panic, thread};

/// Applies `work` to each of `items`, and keeps their order. If no thread can be spawned, the
/// calling thread does all of the work.
pub(super) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let (first, second) = items.split_at(items.len().div_ceil(2));
    let all = |items: &[T]| items.iter().map(&work).collect::<Vec<_>>();
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, || all(second));
        let mut results = all(first);
        results.extend(match helper {
            Ok(helper) => helper.join().unwrap_or_else(|it| panic::resume_unwind(it)),
            Err(_) => all(second),
        });
        results
    })
}
