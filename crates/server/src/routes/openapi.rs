//! `/openapi.json`: what the routes say of themselves, and what holds for them all.

use serde_json::{Value, json};
use utoipa::{ToSchema, openapi::OpenApi};

use crate::{http::ErrorBody, routes::keygen::json_api::JSON_API};

/// The router cannot match an ending after a parameter, so those routes take it off themselves.
const ENDINGS: [(&str, &str); 2] =
    [("/updates/{product}", ".xml"), ("/download/{product}/{version}", ".zip")];

pub(crate) fn document(described: &OpenApi) -> String {
    let mut document = json!(described);
    document["info"] = json!({ "title": "Keydesk licensing API", "version": env!("CARGO_PKG_VERSION") });
    document["components"]["securitySchemes"] = json!({
        "token": { "type": "http", "scheme": "bearer", "description": "An API token. `Authorization: token T` works too." },
        "license": { "type": "apiKey", "in": "header", "name": "Authorization", "description": "`License KEY`" },
    });
    let mut schemas = vec![(ErrorBody::name().into_owned(), <ErrorBody as utoipa::PartialSchema>::schema())];
    ErrorBody::schemas(&mut schemas);
    schemas.into_iter().for_each(|(name, schema)| document["components"]["schemas"][name] = json!(schema));

    let paths = document["paths"].take();
    for (path, mut operations) in paths.as_object().cloned().unwrap_or_default() {
        let ending = ENDINGS.iter().find(|(start, _)| path.ends_with(start)).map_or("", |(_, ending)| ending);
        for (method, operation) in operations.as_object_mut().into_iter().flatten() {
            complete(&path, method, operation);
        }
        document["paths"][path + ending] = operations;
    }
    document.to_string()
}

fn complete(path: &str, method: &str, operation: &mut Value) {
    let words = path.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    operation["operationId"] = [method].into_iter().chain(words).collect::<Vec<_>>().join("_").into();
    let mut content =
        json!({ "application/json": { "schema": { "$ref": "#/components/schemas/ErrorBody" } } });
    if path.starts_with("/v1/") {
        content[JSON_API] = json!({ "schema": { "type": "object", "required": ["errors"] } });
    }
    operation["responses"]["4XX"] =
        json!({ "description": "Refused; the code and the message say why", "content": content });
    operation["responses"]["503"] =
        json!({ "description": "The server cannot reach its data; ask again", "content": content });

    // Every parameter in a path is text, and those that a prefix brings are not named by the route itself.
    let mut parameters = operation["parameters"].as_array().cloned().unwrap_or_default();
    for name in path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}')) {
        if !parameters.iter().any(|parameter| parameter["name"] == name && parameter["in"] == "path") {
            parameters.push(
                json!({ "name": name, "in": "path", "required": true, "schema": { "type": "string" } }),
            );
        }
    }
    if method != "get" && ["licenses", "tiers", "orders"].iter().any(|tag| operation["tags"][0] == *tag) {
        let description = "A repeat with the same key gets the first reply and changes nothing";
        parameters.push(json!({ "name": "Idempotency-Key", "in": "header", "description": description, "schema": { "type": "string" } }));
    }
    operation["parameters"] = parameters.into();
}
