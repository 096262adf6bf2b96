//! Writing event files, an entry to a line as people write them. `serde_yaml` has only the block
//! style, which takes a line for every name.

use std::fmt::{Display, Write};

use convene_heuristics::SlotSet;

/// The text of an event file, so far.
#[derive(Default)]
pub(crate) struct Yaml(pub(crate) String);

impl Yaml {
    pub(crate) fn line(&mut self, line: impl Display) {
        writeln!(self.0, "{line}").expect("a string takes any text");
    }

    /// A key with a list of entries.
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

/// `{key: value, …}`, of the keys that have a value.
pub(crate) fn map<K: Display>(fields: impl IntoIterator<Item = (K, Option<String>)>) -> String {
    let given = fields
        .into_iter()
        .filter_map(|(key, value)| Some(format!("{key}: {}", value?)));
    format!("{{{}}}", given.collect::<Vec<_>>().join(", "))
}

/// `[item, …]`.
pub(crate) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(", "))
}

/// A time set by slot numbers.
pub(crate) fn slots(set: &SlotSet) -> String {
    list(set.runs().iter().map(|run| match run.len() {
        1 => run.end.to_string(),
        _ => format!("{}..{}", run.start + 1, run.end),
    }))
}

/// Any text, in quotation marks unless it is plainly safe.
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
