//! The rules that come with the program, from the files in `rules/LAYER/`.

use std::{collections::BTreeSet, sync::LazyLock};

use domain::{Word, search::sort_key, version::Version};
use editors::front_matter::{Document, Field};

use super::{Chosen, Layer, Rule, RuleVersions};

/// Each one's layer, id and text.
const FILES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/rules.rs"));

pub struct BuiltIn {
    pub rule: Rule,
    /// Such as `Django 5.2 to 6.1`.
    written_for: Option<String>,
    points: Vec<Point>,
}

/// In a file, `- (from 5) …` holds only from that version on.
struct Point {
    from: Option<Version>,
    text: String,
}

impl BuiltIn {
    /// Its points that hold for `version`, under a line that says which version they describe.
    pub fn body(&self, version: Option<Version>) -> String {
        let holds = |point: &&Point| version.zip(point.from).is_none_or(|(version, from)| !version.is_before(from));
        let points: String = self.points.iter().filter(holds).map(|point| format!("- {}\n", point.text)).collect();
        let heading = match (Chosen::new(&self.rule, version).product(), &self.written_for) {
            (Some(product), _) if points.is_empty() => {
                format!("This project is on {product}. Use nothing that came in a later version.\n")
            }
            (Some(product), _) => format!("For {product}. Points that hold only for a later version are left out.\n\n"),
            (None, Some(product)) => format!("Written for {product}.\n\n"),
            (None, None) => String::new(),
        };
        heading + &points
    }
}

impl Point {
    fn read(line: &str) -> Option<Self> {
        let text = line.strip_prefix("- ")?;
        Some(match text.strip_prefix("(from ").and_then(|rest| rest.split_once(") ")) {
            Some((from, text)) => Self { from: Some(from.parse().ok()?), text: text.to_owned() },
            None => Self { from: None, text: text.to_owned() },
        })
    }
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
    let points: Vec<Point> = file.body.lines().map(Point::read).collect::<Option<_>>()?;
    let steps: BTreeSet<Version> = points.iter().filter_map(|point| point.from).collect();
    let versions = match steps.is_empty() {
        true => None,
        false => Some(RuleVersions {
            product: file.get("product")?.text(),
            packages: file.get("version_from")?.globs(),
            steps: steps.into_iter().collect(),
        }),
    };
    let rule = Rule {
        id: id.to_owned(),
        title: file.get("title")?.text(),
        description: file.get("description")?.text(),
        layer: Some(Layer::parse(layer)?),
        stack: file.get("stack")?.text(),
        globs: file.get("globs")?.globs(),
        always_apply: file.get("always_apply").map(Field::word).as_deref() == Some("true"),
        detect: file.get("detect")?.globs(),
        versions,
        prompt_id: None,
        file_name: None,
    };
    Some(BuiltIn { rule, written_for: file.get("written_for").map(Field::text), points })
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
        for BuiltIn { rule, written_for, points } in all() {
            let id = &rule.id;
            assert_eq!(domain::slug::parse("id", id).as_ref(), Ok(id));
            assert!((5..=12).contains(&points.len()), "{id}");
            assert_eq!(written_for.is_some(), rule.description.contains(|c: char| c.is_ascii_digit()), "{id}");
            let mut packages = rule.versions.iter().flat_map(|versions| &versions.packages);
            assert!(packages.all(|name| Ecosystem::split(name).0.is_some()), "{id}");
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
