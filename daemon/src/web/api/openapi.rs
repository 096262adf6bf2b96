//! The API's description, which is put together from its routes.

use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};

use super::payload::Json;
use super::route::Route;
use crate::web::http::response::JSON;

pub(super) fn routes() -> Vec<Route> {
    vec![Route::new(
        "GET /api/openapi.json",
        "This document",
        |call, ()| Ok(Json(document(&call.address.path))),
    )]
}

/// The `OpenAPI` document. `root` is the prefix of every path.
fn document(root: &str) -> Map<String, Value> {
    let mut settings = SchemaSettings::draft2020_12();
    settings.definitions_path = "/components/schemas".into();
    let (mut schemas, mut paths) = (settings.into_generator(), outside_the_table());
    for route in super::table() {
        let (method, mut operation) = (
            route.method.as_str().to_lowercase(),
            route.operation(&mut schemas),
        );
        let words = route
            .path
            .trim_start_matches("/api")
            .split(|it: char| !it.is_alphabetic());
        let words: Vec<_> = words.filter(|it| !it.is_empty()).collect();
        operation["operationId"] = format!("{method}_{}", words.join("_")).into();
        for status in ["4XX", "5XX"] {
            operation["responses"][status] = json!({"$ref": "#/components/responses/Refusal"});
        }
        paths[&route.path][method] = operation;
    }
    let refusal = json!({"type": "object", "properties": {"error": {"type": "string"}}, "required": ["error"]});
    let components = json!({
        "schemas": schemas.take_definitions(true),
        "responses": {"Refusal": {"description": "Nothing was done.", "content": {JSON: {"schema": refusal}}}},
        "securitySchemes": {"token": {"type": "http", "scheme": "bearer", "description": "With `--token-file`."}},
    });
    let parts = [
        ("openapi", json!("3.1.0")),
        (
            "info",
            json!({"title": "convene", "version": env!("CARGO_PKG_VERSION")}),
        ),
        (
            "servers",
            json!([{"url": if root.is_empty() { "/" } else { root }}]),
        ),
        ("security", json!([{"token": []}, {}])),
        ("paths", paths),
        ("components", components),
    ];
    parts
        .into_iter()
        .map(|(key, value)| (key.to_owned(), value))
        .collect()
}

/// The routes that are not in the table, because they have their own access rules.
fn outside_the_table() -> Value {
    let text = json!({"type": "string"});
    let form = json!({"type": "object", "properties": {"token": text, "next": text}});
    let onwards = json!({
        "303": {"description": "On to a page."},
        "4XX": {"$ref": "#/components/responses/Refusal"},
    });
    json!({
        "/healthz": {"get": {
            "operationId": "get_healthz",
            "summary": "`ok`, for as long as the daemon runs",
            "security": [],
            "responses": {"200": {"description": "It runs.", "content": {"text/plain": {}}}},
        }},
        "/sign-in": {"get": {
            "operationId": "get_sign_in",
            "summary": "The form for signing in",
            "security": [],
            "responses": {"200": {"description": "The page.", "content": {"text/html": {}}}, "303": onwards["303"]},
        }, "post": {
            "operationId": "post_sign_in",
            "summary": "Sets a cookie that stands for the token",
            "security": [],
            "requestBody": {"content": {"application/x-www-form-urlencoded": {"schema": form}}},
            "responses": onwards,
        }},
        "/sign-out": {"post": {"operationId": "post_sign_out", "summary": "Ends that cookie", "responses": onwards}},
    })
}
