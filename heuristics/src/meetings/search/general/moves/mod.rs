//! The moves. Each changes the state through its journal, and gives `None` where it finds that it
//! cannot be made, after which the caller undoes it.

mod aim;
mod eject;
mod kempe;
mod room;

pub(super) use kempe::Chain;
