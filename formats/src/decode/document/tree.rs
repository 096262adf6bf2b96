//! An event file or a request as a tree of text.

use std::borrow::Cow;

use super::measure::measure;
use super::{json, xml, yaml};
use crate::decode::files;
use crate::decode::text::Text;
use crate::error::Result;

/// A value, and the byte offset at which it starts.
pub(crate) struct Tree<'a> {
    pub(super) offset: u32,
    pub(super) branch: Branch<'a>,
}

pub(super) enum Branch<'a> {
    Empty,
    Text(Cow<'a, str>),
    List(Box<[Tree<'a>]>),
    /// Keys and values, alternating.
    Map(Box<[Tree<'a>]>),
}

impl<'a> Tree<'a> {
    /// Parses `file` as JSON if it is valid JSON, whatever its extension, and otherwise as YAML.
    pub(crate) fn parse(file: &'a Text) -> Result<Self> {
        let source = file.content.as_str();
        let values = measure(source).map_err(|(at, error)| file.blame(&source[at..], error))?;
        json::parse(file).or_else(|as_json| {
            let is_json = files::extension(&file.path) == "json";
            yaml::parse(file, values).map_err(|as_yaml| if is_json { as_json } else { as_yaml })
        })
    }

    /// Parses another program's export, which is XML or JSON.
    pub(crate) fn parse_export(file: &'a Text) -> Result<Self> {
        let source = file.content.as_str();
        if source.trim_start().starts_with('<') {
            return xml::parse(file);
        }
        measure(source).map_err(|(at, error)| file.blame(&source[at..], error))?;
        json::parse(file)
    }

    /// Converts a JSON value from a request. Its nodes have no offsets.
    pub(crate) fn from_json(json: &'a serde_json::Value) -> Self {
        use serde_json::Value;
        let tree = |branch| Self { offset: 0, branch };
        tree(match json {
            Value::Null => Branch::Empty,
            Value::String(text) => Branch::Text(text.into()),
            Value::Bool(_) | Value::Number(_) => Branch::Text(json.to_string().into()),
            Value::Array(items) => Branch::List(items.iter().map(Self::from_json).collect()),
            Value::Object(map) => {
                let pair = |(key, value): (&'a String, _)| {
                    [tree(Branch::Text(key.into())), Self::from_json(value)]
                };
                Branch::Map(map.iter().flat_map(pair).collect())
            }
        })
    }
}
