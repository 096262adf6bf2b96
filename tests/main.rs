//! End-to-end tests of the built binary.

mod binary;
mod commands;
#[cfg(unix)]
mod daemon;
mod docs;
mod layers;
#[cfg(unix)]
mod pages;
