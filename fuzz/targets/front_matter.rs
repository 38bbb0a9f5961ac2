//! A text as typed front matter, as a file, and as a value that we write. Some are also previewed as an import.
#![no_main]

use std::sync::LazyLock;

use domain::ErrorCode;
use serde_json::{Map, Value};
use service::{
    Admin,
    front_matter::{self, Document},
    transfer::import::{Options, Source},
};
use testkit::{TestDatabase, World};
use tokio::runtime::Runtime;

/// A preview takes far longer than all the rest.
const IMPORTED_ONE_IN: u64 = 32;
const PATHS: [&str; 7] =
    ["a.md", "a.mdc", "a.prompt.md", "a.instructions.md", "a.prompt", "a.prompty", "skills/a/SKILL.md"];

static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap());
static LIBRARY: LazyLock<(Admin, World)> = LazyLock::new(|| {
    RUNTIME.block_on(async {
        let world = World::on(TestDatabase::sqlite()).await;
        world.add_org("acme").await;
        (world.admin("acme").await, world)
    })
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(stored) = front_matter::checked(&text) {
        check_stored(&stored);
    }
    for field in Document::parse(&text).unwrap_or_default().fields {
        _ = (field.word(), field.globs(), field.written());
    }
    check_written(&text);
    if fuzz::is_one_in(IMPORTED_ONE_IN, bytes) {
        preview(PATHS[bytes.len() % PATHS.len()], bytes);
    }
});

fn check_stored(stored: &str) {
    assert_eq!(front_matter::checked(stored).as_deref(), Ok(stored), "a second save must change nothing");
    let object = front_matter::to_object(stored);
    assert_eq!(front_matter::in_words(stored).len(), object.len());
    let own = ["title", "collection_slug"].into_iter().filter(|key| !object.contains_key(*key));
    let own: Map<String, Value> = own.map(|key| (key.to_owned(), "a".into())).collect();
    let exported = Document::parse(&format!("---\n{}{stored}---\nbody", front_matter::from_object(&own))).unwrap();
    assert_eq!(exported.body, "body", "{stored:?}");
    let read: Map<String, Value> = exported.fields.iter().map(|field| (field.key.clone(), field.value())).collect();
    assert_eq!(read, own.into_iter().chain(object).collect(), "an export must be read back: {stored:?}");
}

/// The API takes front matter as an object.
fn check_written(text: &str) {
    let (key, value) = text.split_once('=').unwrap_or(("description", text));
    let object = Map::from_iter([(key.to_owned(), Value::from(value))]);
    if let Ok(stored) = front_matter::checked(&front_matter::from_object(&object))
        && key != "argument-hint"
    {
        assert_eq!(front_matter::to_object(&stored), object, "{stored:?}");
    }
}

fn preview(path: &str, bytes: &[u8]) {
    let mut content = tempfile::tempfile().unwrap();
    std::io::Write::write_all(&mut content, bytes).unwrap();
    let source = Source::Upload { content, files: vec![(path.to_owned(), bytes.len() as u64)], folder: String::new() };
    let options = Options { dry_run: true, ..Options::default() };
    if let Err(error) = RUNTIME.block_on(LIBRARY.0.import(source, &options, &mut |_| ())) {
        assert_ne!(error.code(), ErrorCode::Internal);
    }
}
