//! The tuned settings of the pair search, which follow from an event's size.

/// From this many meetings, flaws are far apart, and each is mended by itself.
const LARGE: usize = 600;

/// Temperatures and penalties are in idle periods.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Temper {
    pub hot: f64,
    pub cold: f64,
    /// The idle slots of a day that guide the search. In a large event, a meeting that is further
    /// off is no nearer to a cure for being a little closer, and should be free to hop.
    pub near: u32,
    /// The least penalty for a slot that is not allowed or an order that is reversed, for an idle
    /// period too many, and for a meeting without a table. The last is low since tables change
    /// hands through overfull slots.
    pub misplaced: f64,
    pub unfair: f64,
    pub crowded: f64,
    /// See [`Climate::finale`](crate::search::Climate::finale).
    pub finale: f64,
    /// Whether penalties that no gain in cost outweighs end each cooling, and lead to the first
    /// complete schedule.
    pub ends_sternly: bool,
}

impl Temper {
    pub(crate) fn of(meetings: usize) -> Self {
        if meetings >= LARGE {
            Self {
                hot: 0.42,
                cold: 0.16,
                near: 3,
                misplaced: 1.2,
                unfair: 1.8,
                crowded: 0.2,
                finale: 0.04,
                ends_sternly: true,
            }
        } else {
            Self {
                hot: 0.38,
                cold: 0.19,
                near: 14,
                misplaced: 0.78,
                unfair: 1.2,
                crowded: 0.27,
                finale: 0.4,
                ends_sternly: false,
            }
        }
    }
}
