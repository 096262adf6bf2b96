//! Everything that convene reads and writes.
