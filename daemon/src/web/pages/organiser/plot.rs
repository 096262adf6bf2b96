//! The plot of cost and bound over time.

use std::fmt::Write;

use jiff::Timestamp;
use maud::{Markup, html};

use super::Desk;
use crate::web::pages::words::{number, on_clock};

/// Pauses are drawn as at most this many seconds, or the hours between two edits would leave no
/// room for the searches.
const LONGEST_PAUSE: f64 = 5.0;

pub(super) fn card(desk: &Desk) -> Markup {
    let history = &desk.snapshot.history;
    let (Some(first), Some(last)) = (history.front(), history.back()) else {
        return html! { .card.plot {} };
    };
    let now = desk.visit.site.daemon.clock.now();
    let end = if desk.snapshot.searching {
        now
    } else {
        last.at
    };
    let pause = |from: Timestamp, to: Timestamp| {
        to.duration_since(from)
            .as_secs_f64()
            .clamp(0.0, LONGEST_PAUSE)
    };
    let untils = history.iter().skip(1).map(|point| point.at).chain([end]);
    let mut spans: Vec<f64> = history
        .iter()
        .zip(untils)
        .map(|(point, until)| pause(point.at, until))
        .collect();
    // The latest draft is the one that matters, so it always has some width.
    let tail = (spans.iter().sum::<f64>() / 5.0).max(0.001);
    spans[history.len() - 1] += tail;

    let top = history
        .iter()
        .map(|point| point.cost.max(point.bound))
        .max()
        .unwrap_or(0)
        .max(1);
    let costs = steps(&spans, history.iter().map(|point| point.cost), top);
    let bounds = steps(&spans, history.iter().map(|point| point.bound), top);
    let [from, to] = [first.at, end].map(|at| on_clock(at, Some(desk.event), "%H:%M:%S"));
    html! {
        .card.plot {
            h2.eyebrow { "Search" }
            ul.legend {
                li.key-cost { "Cost " strong { (number(last.cost)) } }
                li.key-bound { "Bound " strong { (number(last.bound)) } }
            }
            .scale aria-hidden="true" { span { (number(top)) } span { "0" } }
            svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img"
                aria-label={ "The cost went from " (first.cost) " to " (last.cost) ", and its lower bound is " (last.bound) } {
                path.rule d="M0 0H100M0 50H100M0 100H100" {}
                path.area d={ (costs) "V100H0Z" } {}
                path.cost d=(costs) {}
                path.bound d=(bounds) {}
            }
            .times aria-hidden="true" { span { (from) } span { (to) } }
        }
    }
}

/// An SVG path in a 100 by 100 box, which draws each value as a step as wide as its span.
fn steps(spans: &[f64], values: impl Iterator<Item = u64>, top: u64) -> String {
    let whole: f64 = spans.iter().sum();
    let (mut path, mut x) = (String::new(), 0.0);
    for (span, value) in spans.iter().zip(values) {
        x += 100.0 * span / whole;
        let y = 100.0 - 100.0 * value as f64 / top as f64;
        let onto = if path.is_empty() { "M0 " } else { "V" };
        let _ = write!(path, "{onto}{y:.1}H{x:.1}");
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_holds_until_the_next() {
        assert_eq!(
            steps(&[1.0, 3.0], [8, 2].into_iter(), 8),
            "M0 0.0H25.0V75.0H100.0"
        );
    }
}
