//! Exact models of an event, which prove bounds and infeasibility.
