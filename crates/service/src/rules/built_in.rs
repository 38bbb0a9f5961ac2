//! The rules that come with the program, from the files in `rules/LAYER/`.

use std::sync::LazyLock;

use domain::{Word, search::sort_key};

use super::{Layer, Rule};
use crate::front_matter::{Document, Field};

/// Each one's layer, id and text.
const FILES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/rules.rs"));

pub struct BuiltIn {
    pub rule: Rule,
    pub body: String,
}

/// By layer, stack and title.
pub fn all() -> &'static [BuiltIn] {
    static ALL: LazyLock<Vec<BuiltIn>> = LazyLock::new(|| {
        let mut all: Vec<BuiltIn> = FILES.iter().filter_map(|(layer, id, text)| read(layer, id, text)).collect();
        all.sort_by_cached_key(|BuiltIn { rule, .. }| (rule.layer, sort_key(&rule.stack), sort_key(&rule.title)));
        all
    });
    &ALL
}

pub fn find(id: &str) -> Option<&'static BuiltIn> {
    all().iter().find(|built_in| built_in.rule.id == id)
}

fn read(layer: &str, id: &str, text: &str) -> Option<BuiltIn> {
    let file = Document::parse(&text.replace("\r\n", "\n")).ok()?;
    let rule = Rule {
        id: id.to_owned(),
        title: file.get("title")?.text(),
        description: file.get("description")?.text(),
        layer: Some(Layer::parse(layer)?),
        stack: file.get("stack")?.text(),
        globs: file.get("globs")?.globs(),
        always_apply: file.get("always_apply").map(Field::word).as_deref() == Some("true"),
        detect: file.get("detect")?.globs(),
        prompt_id: None,
        slug: None,
    };
    Some(BuiltIn { rule, body: file.body })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use manifests::Ecosystem;

    use super::*;

    #[test]
    fn every_file_is_a_rule_of_five_to_twelve_points_that_says_where_it_applies() {
        let unread: Vec<_> =
            FILES.iter().filter(|(layer, id, text)| read(layer, id, text).is_none()).map(|file| file.1).collect();
        assert_eq!(unread, [""; 0]);
        assert_eq!(all().iter().map(|built_in| &built_in.rule.id).collect::<HashSet<_>>().len(), FILES.len());
        for BuiltIn { rule, body } in all() {
            let id = &rule.id;
            assert_eq!(domain::slug::parse("id", id).as_ref(), Ok(id));
            assert!(
                (5..=12).contains(&body.lines().count()) && body.lines().all(|line| line.starts_with("- ")),
                "{id}"
            );
            assert_eq!(rule.always_apply, rule.globs.is_empty(), "{id}");
            // Cursor and Copilot part globs at every comma.
            assert!(!rule.globs.concat().contains(','), "{id}");
            assert!(
                rule.detect.iter().all(|name| Ecosystem::split(name).0.is_some() || name.starts_with("manifest:")),
                "{id}"
            );
        }
        for layer in Layer::ALL {
            assert!(all().iter().any(|built_in| built_in.rule.layer == Some(*layer)), "{layer}");
        }
        for ecosystem in Ecosystem::ALL {
            let name = format!("manifest:{}", ecosystem.as_str());
            assert_eq!(all().iter().filter(|built_in| built_in.rule.detect.contains(&name)).count(), 1, "{name}");
        }
    }
}
