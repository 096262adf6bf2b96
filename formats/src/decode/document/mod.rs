//! What an event's files say, before it has a meaning: texts, lists and maps that know where they
//! are. YAML, rows of sheets and JSON requests all come down to this, so each key is read once.

pub(crate) mod emit;
mod headings;
pub(crate) mod keys;
mod measure;
mod node;
mod record;
mod schema;
mod table;
mod yaml;

pub(crate) use headings::{is_name_heading, is_remark_heading, is_sum_heading};
pub(crate) use node::{Node, Spot};
pub(crate) use record::Record;
pub use schema::schema;
pub(crate) use table::Table;
pub(crate) use yaml::Tree;
