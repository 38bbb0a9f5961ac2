//! Each text is read as every kind of manifest, and as a pasted one with no name.
#![no_main]

use manifests::Manifest;

const NAMES: [&str; 12] = [
    "",
    "package.json",
    "composer.json",
    "pyproject.toml",
    "requirements.txt",
    "Cargo.toml",
    "go.mod",
    "pom.xml",
    "build.gradle",
    "libs.versions.toml",
    "Gemfile",
    "a.csproj",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let first_line = text.lines().next().unwrap_or_default();
    let lines = text.matches(['\n', '\r']).count() + 1;
    for name in NAMES {
        match Manifest::read(name, &text) {
            Ok(manifest) => _ = manifest.reason_for(&[first_line.to_owned()]),
            Err(error) => match line_in(&error.to_string()) {
                Some(line) => assert!((1..=lines).contains(&line), "{error}"),
                None => assert!(name.is_empty(), "{error}"),
            },
        }
    }
    _ = Manifest::read(first_line, "");
});

fn line_in(message: &str) -> Option<usize> {
    message.split_once(", line ")?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
