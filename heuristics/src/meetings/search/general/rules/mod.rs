//! One file for each family of rules. A hard rule names what is in a meeting's way, and a cost
//! term prices a meeting as it comes or goes.

pub(crate) mod agenda;
pub(super) mod course;
pub(super) mod limits;
pub(super) mod order;
pub(crate) mod own;
pub(super) mod places;
pub(super) mod travel;
