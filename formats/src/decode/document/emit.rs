//! Writes event files with one entry per line, as people do. `serde_yaml` only has the block style,
//! which would put every name on a line of its own.

use std::fmt::{Display, Write};

use convene_heuristics::SlotSet;

/// An event file that is being written.
#[derive(Default)]
pub(crate) struct Yaml(pub(crate) String);

impl Yaml {
    pub(crate) fn line(&mut self, line: impl Display) {
        writeln!(self.0, "{line}").expect("a string takes any text");
    }

    /// Writes a key with a list of entries.
    pub(crate) fn list<T: Display>(&mut self, key: &str, entries: impl IntoIterator<Item = T>) {
        let mut entries = entries.into_iter().peekable();
        self.line(format_args!(
            "{key}:{}",
            if entries.peek().is_some() { "" } else { " []" }
        ));
        for entry in entries {
            self.line(format_args!("  - {entry}"));
        }
    }
}

/// Formats `{key: value, …}`, leaving out the keys that have no value.
pub(crate) fn map<K: Display>(fields: impl IntoIterator<Item = (K, Option<String>)>) -> String {
    let given = fields
        .into_iter()
        .filter_map(|(key, value)| Some(format!("{key}: {}", value?)));
    format!("{{{}}}", given.collect::<Vec<_>>().join(", "))
}

/// Formats `[item, …]`.
pub(crate) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(", "))
}

/// Formats a time set as slot numbers and ranges.
pub(crate) fn slots(set: &SlotSet) -> String {
    list(set.runs().iter().map(|run| match run.len() {
        1 => run.end.to_string(),
        _ => format!("{}..{}", run.start + 1, run.end),
    }))
}

/// Formats text as a YAML scalar, which is quoted unless that is clearly unnecessary.
pub(crate) fn text(text: &str) -> String {
    let is_plain = text.starts_with(char::is_alphabetic)
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || " _-./()".contains(c))
        && !["null", "true", "false"].contains(&text.to_lowercase().as_str());
    if is_plain {
        text.to_owned()
    } else {
        serde_json::Value::from(text).to_string()
    }
}
