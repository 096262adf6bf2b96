//! The inputs and outputs of routes. Each type parses or writes itself, and describes itself in
//! `OpenAPI`.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use bytes::Bytes;
use schemars::{JsonSchema, SchemaGenerator};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use warp::Reply;
use warp::http::header::CONTENT_DISPOSITION;
use warp::reply::Response;

use super::route::Call;
use crate::serve::Refusal;
use crate::web::address::encoded;
use crate::web::http::response::{JSON, json, typed};

pub(super) trait Input: Sized {
    const HAS_BODY: bool = false;

    fn read(call: &Call) -> Result<Self, Refusal>;

    /// Adds its parameters or its body to an operation object.
    fn describe(operation: &mut Value, schemas: &mut SchemaGenerator);
}

pub(super) trait Output {
    fn respond(self) -> Response;

    /// Adds itself to a responses object.
    fn describe(responses: &mut Value, schemas: &mut SchemaGenerator);
}

impl Input for () {
    fn read(_: &Call) -> Result<Self, Refusal> {
        Ok(())
    }

    fn describe(_: &mut Value, _: &mut SchemaGenerator) {}
}

impl<A: Input, B: Input> Input for (A, B) {
    const HAS_BODY: bool = A::HAS_BODY || B::HAS_BODY;

    fn read(call: &Call) -> Result<Self, Refusal> {
        Ok((A::read(call)?, B::read(call)?))
    }

    fn describe(operation: &mut Value, schemas: &mut SchemaGenerator) {
        A::describe(operation, schemas);
        B::describe(operation, schemas);
    }
}

/// A query whose parameters are the fields of `T`, and are all optional.
pub(super) struct Query<T>(pub(super) T);

impl<T: DeserializeOwned + JsonSchema> Input for Query<T> {
    fn read(call: &Call) -> Result<Self, Refusal> {
        let invalid = |why| Refusal::invalid(format_args!("the query is not as expected: {why}"));
        serde_urlencoded::from_str(&call.query)
            .map(Self)
            .map_err(invalid)
    }

    fn describe(operation: &mut Value, schemas: &mut SchemaGenerator) {
        let schema = T::json_schema(schemas).to_value();
        let fields = schema["properties"].as_object().into_iter().flatten();
        let parameter = |(name, schema): (&String, &Value)| {
            // A query cannot express null, so the schema of an `Option` is reduced to that of its
            // value.
            let mut own = schema["anyOf"].get(0).unwrap_or(schema).clone();
            if let Some(kind) = own["type"].get(0).cloned() {
                own["type"] = kind;
            }
            let about = schema["description"].as_str().unwrap_or_default();
            json!({"name": name, "in": "query", "description": about, "schema": own})
        };
        if let Some(parameters) = operation["parameters"].as_array_mut() {
            parameters.extend(fields.map(parameter));
        }
    }
}

/// Whether a parameter that needs no value, such as `?draft`, is on.
pub(super) fn is_on(flag: Option<&str>) -> bool {
    flag.is_some_and(|value| !matches!(value, "false" | "0"))
}

pub(super) struct Json<T>(pub(super) T);

/// The body is read as JSON whatever its `Content-Type`, because `curl -d` declares everything as a
/// form.
impl<T: DeserializeOwned + JsonSchema> Input for Json<T> {
    const HAS_BODY: bool = true;

    fn read(call: &Call) -> Result<Self, Refusal> {
        let invalid = |why| Refusal::invalid(format_args!("the body is not as expected: {why}"));
        as_typed(&call.body).map(Self).map_err(invalid)
    }

    fn describe(operation: &mut Value, schemas: &mut SchemaGenerator) {
        let content = json!({JSON: {"schema": schemas.subschema_for::<T>()}});
        operation["requestBody"] = json!({"required": true, "content": content});
    }
}

/// Parses JSON and keeps the spelling of numbers, as the event reader does. A bare `3.10` may be a
/// name, and must not become `3.1`.
fn as_typed<T: DeserializeOwned>(body: &[u8]) -> serde_json::Result<T> {
    // The text is parsed first for its errors, because only these have a line and a column.
    serde_json::from_slice::<T>(body)?;
    let mut value = serde_json::from_slice(body)?;
    keep_spellings(&mut value, serde_json::from_slice(body)?)?;
    serde_json::from_value(value)
}

/// Replaces each number in `value` by its text in `source`, if it would be printed differently.
fn keep_spellings(value: &mut Value, source: &RawValue) -> serde_json::Result<()> {
    let source = source.get();
    match value {
        Value::Number(number) if number.to_string() != source => *value = source.into(),
        Value::Array(items) => {
            let sources: Vec<&RawValue> = serde_json::from_str(source)?;
            for (item, source) in items.iter_mut().zip(sources) {
                keep_spellings(item, source)?;
            }
        }
        Value::Object(fields) => {
            for (key, source) in serde_json::from_str::<BTreeMap<String, &RawValue>>(source)? {
                if let Some(field) = fields.get_mut(&key) {
                    keep_spellings(field, source)?;
                }
            }
        }
        _ => {}
    }
    Ok(())
}

impl<T: Serialize + JsonSchema> Output for Json<T> {
    fn respond(self) -> Response {
        json(&self.0)
    }

    fn describe(responses: &mut Value, schemas: &mut SchemaGenerator) {
        let content = json!({JSON: {"schema": schemas.subschema_for::<T>()}});
        responses["200"] = json!({"description": "Done.", "content": content});
    }
}

/// The JSON of a `T` that is already serialised.
pub(super) struct Cached<T>(Bytes, PhantomData<T>);

impl<T> From<Bytes> for Cached<T> {
    fn from(json: Bytes) -> Self {
        Self(json, PhantomData)
    }
}

impl<T: Serialize + JsonSchema> Output for Cached<T> {
    fn respond(self) -> Response {
        typed(JSON, self.0)
    }

    fn describe(responses: &mut Value, schemas: &mut SchemaGenerator) {
        <Json<T> as Output>::describe(responses, schemas);
    }
}

/// A request body that is taken as a file, without parsing.
pub(super) struct Upload(pub(super) Vec<u8>);

impl Input for Upload {
    const HAS_BODY: bool = true;

    fn read(call: &Call) -> Result<Self, Refusal> {
        Ok(Self(call.body.clone()))
    }

    fn describe(operation: &mut Value, _: &mut SchemaGenerator) {
        let file = json!({"schema": {"type": "string", "format": "binary"}});
        operation["requestBody"] = json!({"content": {Binary::TYPE: file}});
    }
}

/// A media type.
pub(super) trait Media {
    const TYPE: &'static str;
}

macro_rules! media {
    ($($name:ident: $type:literal,)*) => {$(
        pub(super) struct $name;

        impl Media for $name {
            const TYPE: &'static str = $type;
        }
    )*};
}

media! {
    Binary: "application/octet-stream",
    Calendar: "text/calendar; charset=utf-8",
    Csv: "text/csv; charset=utf-8",
    FrabJson: "application/json",
    FrabXml: "application/xml; charset=utf-8",
    Metrics: "text/plain; version=0.0.4; charset=utf-8",
    Workbook: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

/// An answer that is not JSON.
pub(super) struct File<M>(Response, PhantomData<M>);

impl<M: Media> File<M> {
    pub(super) fn new(content: impl Into<Bytes>) -> Self {
        Self::from(typed(M::TYPE, content))
    }

    /// Makes a browser download the file as `name`.
    pub(super) fn named(self, name: &str) -> Self {
        let name = name.replace(['/', '\\'], "-");
        let disposition = format!("attachment; filename*=UTF-8''{}", encoded(&name));
        Self::from(
            warp::reply::with_header(self.0, CONTENT_DISPOSITION, disposition).into_response(),
        )
    }
}

impl<M> From<Response> for File<M> {
    fn from(response: Response) -> Self {
        Self(response, PhantomData)
    }
}

impl<M: Media> Output for File<M> {
    fn respond(self) -> Response {
        self.0
    }

    fn describe(responses: &mut Value, _: &mut SchemaGenerator) {
        responses["200"] = json!({"description": "The file.", "content": {M::TYPE: {}}});
        if M::TYPE == Calendar::TYPE {
            responses["304"] = json!({"description": "It still has the tag in `If-None-Match`."});
        }
    }
}
