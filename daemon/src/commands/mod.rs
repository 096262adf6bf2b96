//! The commands that do one job and exit.

pub(crate) mod bound;
pub(crate) mod check;
pub(crate) mod client;
pub(crate) mod emit;
pub(crate) mod generate;
pub(crate) mod init;
mod input;
pub(crate) mod manual;
pub(crate) mod output;
mod progress;
mod search;
pub(crate) mod solve;
