//! How moves are chosen and built.
//!
//! A [`Selector`] picks a flaw of the schedule and proposes a move for it. A [`Builder`] then works
//! out every meeting that the move shifts, with one file for each kind of move.

mod builder;
mod crowd;
mod eject;
mod gaps;
mod grant;
mod kempe;
mod push;
mod relocate;
mod repick;
mod room;
mod screen;
mod select;
mod squeeze;
mod sweep;

pub(super) use self::builder::Builder;
pub(super) use self::crowd::Scratch;
pub(super) use self::screen::Proposals;
pub(super) use self::select::{Proposal, Selector};
pub(super) use self::sweep::lightest_start;
