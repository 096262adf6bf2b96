//! The JSON Schema of the event file, for editors.

use serde_json::{Map, Value, json};

use super::keys::{self, Keys, Shape};

/// The JSON Schema of the event file, from which editors offer completion and help.
pub fn schema() -> Value {
    let mut schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "convene event",
        "definitions": {
            "name": {"type": ["string", "number", "boolean"]},
            "names": one_or_many(&json!({"$ref": "#/definitions/name"})),
            "length": {"type": ["string", "number"]},
        },
    });
    if let (Some(schema), Value::Object(event)) = (schema.as_object_mut(), object(&keys::EVENT)) {
        schema.extend(event);
    }
    schema
}

fn object(keys: &Keys) -> Value {
    let property = |key: &keys::Key| {
        let only = key.only.map(|kind| format!(" For kind: {}.", kind.key()));
        let about = format!("{}{}", key.about, only.unwrap_or_default());
        (
            key.name.to_owned(),
            json!({"description": about, "allOf": [shape(&key.shape)]}),
        )
    };
    let properties: Map<_, _> = keys.all.iter().map(property).collect();
    json!({"type": "object", "properties": properties, "additionalProperties": false})
}

fn shape(shape: &Shape) -> Value {
    let [name, names, length] =
        ["name", "names", "length"].map(|kind| json!({"$ref": format!("#/definitions/{kind}")}));
    match shape {
        Shape::Text => json!({"type": "string"}),
        Shape::Name => name,
        Shape::Names | Shape::TimeSet => names,
        Shape::Sets => one_or_many(&names),
        Shape::History => one_or_many(&json!({"anyOf": [names, object(&keys::SOURCE)]})),
        Shape::Count => json!({"type": "integer", "minimum": 0}),
        Shape::Flag => json!({"type": ["boolean", "string"]}),
        Shape::Length => length,
        Shape::Choice(words) => json!({"enum": words}),
        Shape::Map(keys) => object(keys),
        Shape::CountOr(keys) => json!({"anyOf": [length, object(keys)]}),
        Shape::List(keys) => one_or_many(&object(keys)),
        Shape::Rows(keys) => {
            let entry = match keys.shorthand {
                Some("people") => json!({"anyOf": [object(keys), names]}),
                Some(_) => json!({"anyOf": [object(keys), name]}),
                None => object(keys),
            };
            let sheet = json!({"anyOf": [{"type": "string"}, object(&keys::SOURCE)]});
            json!({"anyOf": [{"type": "array", "items": {"anyOf": [entry, sheet]}}, sheet]})
        }
        Shape::ByHeading => json!({
            "type": "object",
            "additionalProperties": {"anyOf": [names, {"type": "null"}]},
        }),
        Shape::Choices => {
            one_or_many(&json!({"anyOf": [object(&keys::CHOICE), {"type": "string"}]}))
        }
        Shape::Travel => json!({
            "type": "object",
            "additionalProperties": {"type": "object", "additionalProperties": length},
        }),
    }
}

fn one_or_many(item: &Value) -> Value {
    json!({"anyOf": [{"type": "array", "items": item}, item]})
}
