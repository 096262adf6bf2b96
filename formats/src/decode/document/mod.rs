//! The structure of an event's files: texts, lists and maps, each with its source location. YAML,
//! JSON and the rows of sheets are all converted to this form, so each key needs only one reader.

mod columns;
pub(crate) mod emit;
mod field;
pub(crate) mod footers;
pub(crate) mod headings;
pub(crate) mod json;
pub(crate) mod keys;
mod mapping;
mod measure;
mod node;
pub(crate) mod ranks;
mod record;
mod schema;
mod table;
mod tree;
pub(crate) mod xml;
mod yaml;

pub(crate) use mapping::{Cells, Filter, Mapping, is_heading};
pub(crate) use node::{Node, Spot};
pub(crate) use record::Record;
pub use schema::schema;
pub(crate) use table::{Source, Table};
pub(crate) use tree::Tree;
