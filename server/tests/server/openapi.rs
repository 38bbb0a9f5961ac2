use std::collections::BTreeSet;

use serde_json::Value;

use crate::harness::TestApp;

const RELEASED: &str = include_str!("../fixtures/openapi.json");

/// The path to every route, parameter, field, type and enum value, through references, and without the prose.
fn promises(value: &Value, root: &Value, path: &str, all: &mut BTreeSet<String>) {
    match value {
        Value::Object(fields) if fields.contains_key("$ref") => {
            promises(root.pointer(&fields["$ref"].as_str().unwrap()[1..]).unwrap(), root, path, all)
        }
        Value::Object(fields) => {
            let is_prose = |key: &str, value: &Value| ["description", "summary"].contains(&key) && value.is_string();
            all.insert(path.to_owned());
            fields
                .iter()
                .filter(|(key, value)| !is_prose(key, value))
                .for_each(|(key, value)| promises(value, root, &format!("{path} {key}"), all));
        }
        Value::Array(items) if items.is_empty() => drop(all.insert(path.to_owned())),
        Value::Array(items) => items.iter().for_each(|item| {
            promises(item, root, &format!("{path} {}", item["name"].as_str().unwrap_or_default()), all)
        }),
        other => drop(all.insert(format!("{path} = {other}"))),
    }
}

#[tokio::test]
async fn every_route_is_described_and_nothing_released_has_disappeared() {
    let served = TestApp::new().await.anonymous().get("/api/openapi.json").await.json();
    for route in promptshelf::web::routes()
        .iter()
        .filter(|route| route.path.starts_with("/api/") && route.path != "/api/openapi.json")
    {
        assert!(
            served["paths"][route.path.replace('*', "")][route.method.as_str().to_lowercase()].is_object(),
            "{} {}",
            route.method,
            route.path
        );
    }
    let [released, present] = [serde_json::from_str(RELEASED).unwrap(), served].map(|description: Value| {
        let mut all = BTreeSet::new();
        promises(&description["paths"], &description, "", &mut all);
        all
    });
    assert!(released.len() > 1000);
    assert_eq!(released.difference(&present).collect::<Vec<_>>(), [""; 0]);
}
