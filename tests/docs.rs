//! The manual's examples and the samples are loaded, so that they cannot rot.

use std::fs;
use std::path::{Path, PathBuf};

use convene_formats::{LoadOptions, load, schema};
use serde_json::Value;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn entries(directory: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(root().join(directory)).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// Each fenced block of a page: what follows its opening fence, and its content.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced.filter_map(|block| block.split_once('\n'))
}

/// A `yaml` block that has `slots` or `kind` is an event. A block opened with `csv NAME` is a sheet
/// beside the events of its page.
#[test]
fn every_event_in_the_manual_loads() {
    let pages = [entries("."), entries("docs"), entries("docs/guides")].concat();
    let mut loaded = 0;
    for path in pages
        .iter()
        .filter(|path| path.extension() == Some("md".as_ref()))
    {
        let page = fs::read_to_string(path).unwrap();
        let directory = tempfile::tempdir().unwrap();
        for (fence, content) in blocks(&page) {
            if let Some(name) = fence.strip_prefix("csv ") {
                fs::write(directory.path().join(name), content).unwrap();
            }
        }
        let is_key = |line: &str| line.starts_with("slots:") || line.starts_with("kind:");
        for (fence, content) in blocks(&page) {
            if fence.starts_with("yaml") && content.lines().any(is_key) {
                let event = directory.path().join("event.yaml");
                fs::write(&event, content).unwrap();
                if let Err(error) = load(&event, &LoadOptions::default()) {
                    panic!("{}: {error}\n{content}", path.display());
                }
                loaded += 1;
            }
        }
    }
    assert!(loaded >= 10, "only {loaded} examples were found");
}

#[test]
fn the_reference_has_every_key_of_the_schema() {
    fn check(schema: &Value, reference: &str) {
        let properties = schema.get("properties").and_then(Value::as_object);
        for key in properties.into_iter().flat_map(|keys| keys.keys()) {
            assert!(reference.contains(&format!("`{key}`")), "{key}");
        }
        match schema {
            Value::Array(parts) => parts.iter().for_each(|part| check(part, reference)),
            Value::Object(parts) => parts.values().for_each(|part| check(part, reference)),
            _ => {}
        }
    }
    let reference = fs::read_to_string(root().join("docs/event-file.md")).unwrap();
    check(&schema(), &reference);
}

#[test]
fn every_sample_loads_without_a_remark() {
    let samples = entries("configs");
    assert!(samples.len() >= 5);
    for sample in samples {
        let event = load(&sample.join("event.yaml"), &LoadOptions::default()).unwrap();
        assert_eq!(event.notes, [""; 0]);
    }
}

#[test]
fn each_guide_shows_the_files_that_init_writes() {
    for template in entries("formats/templates") {
        let guide = root()
            .join("docs/guides")
            .join(template.file_name().unwrap());
        let page = fs::read_to_string(guide.with_extension("md")).unwrap();
        let file = |name| fs::read_to_string(template.join(name)).unwrap();
        let (_, event) = blocks(&page).find(|it| it.0.starts_with("yaml")).unwrap();
        assert!(file("event.yaml").contains(event), "{event}");
        for (fence, content) in blocks(&page) {
            if let Some(name) = fence.strip_prefix("csv ") {
                assert_eq!(file(name).trim_end(), content.trim_end());
            }
        }
    }
}
