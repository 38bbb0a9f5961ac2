//! Finds where a text names another prompt: `{{> slug}}`, or Langfuse's tag.

use std::ops::Range;

use crate::limits;

const PARTIAL: &str = "{{>";
const TAG: &str = "@@@langfusePrompt:name=";
const TAG_END: &str = "@@@";
/// Room for the longest name and label. It keeps the search linear.
const TAG_BYTES: usize = 4 * limits::TITLE_CHARS + 100;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    Slug(String),
    /// What programs fetch it by.
    Name(String),
}

/// Which version is meant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pin {
    Live,
    Latest,
    Label(String),
    Version(i64),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mention {
    pub range: Range<usize>,
    pub target: Target,
    pub pin: Pin,
}

impl Target {
    pub fn as_written(&self) -> &str {
        let (Self::Slug(name) | Self::Name(name)) = self;
        name
    }

    /// It is stored and exported, so it must never change.
    pub fn key(&self) -> String {
        match self {
            Self::Slug(slug) => format!("slug:{slug}"),
            Self::Name(name) => format!("name:{name}"),
        }
    }

    /// The key of one pinned version. It is exported, so it must never change.
    pub fn pinned_key(&self, version: i64) -> String {
        format!("{}|version={version}", self.key())
    }
}

/// In the order in which they stand.
pub fn mentions(text: &str) -> impl Iterator<Item = Mention> {
    let mut partials = text.match_indices(PARTIAL).filter_map(|(start, _)| partial(text, start)).peekable();
    let mut tags = text.match_indices(TAG).filter_map(|(start, _)| tag(text, start)).peekable();
    let all = std::iter::from_fn(move || {
        let next_tag = tags.peek().map_or(usize::MAX, |tag| tag.range.start);
        partials.next_if(|partial| partial.range.start < next_tag).or_else(|| tags.next())
    });
    // A tag's name may look like either.
    let mut end = 0;
    all.filter(move |mention| {
        let is_apart = mention.range.start >= end;
        end = if is_apart { mention.range.end } else { end };
        is_apart
    })
}

/// The text with the version number that `renumber` gives in each tag that is pinned to one.
pub fn renumbered(text: &str, mut renumber: impl FnMut(&Target, i64) -> Option<i64>) -> String {
    let mut changed = String::with_capacity(text.len());
    let mut copied = 0;
    for Mention { range, target, pin } in mentions(text) {
        if let Pin::Version(old) = pin
            && let Some(new) = renumber(&target, old)
        {
            changed
                .extend([&text[copied..range.start], &format!("{TAG}{}|version={new}{TAG_END}", target.as_written())]);
            copied = range.end;
        }
    }
    changed + &text[copied..]
}

/// The beginning of the slug, if `text` ends inside an include that is still open.
pub fn unfinished_slug(text: &str) -> Option<&str> {
    let before = text.trim_end_matches(is_in_slug);
    before.trim_end_matches(' ').ends_with(PARTIAL).then(|| &text[before.len()..])
}

fn is_in_slug(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '-' | '_')
}

/// As in Handlebars, a backslash before it keeps it as text.
fn partial(text: &str, start: usize) -> Option<Mention> {
    let inside = text[start + PARTIAL.len()..].trim_start_matches(' ');
    let (slug, rest) = inside.split_at(inside.find(|c| !is_in_slug(c))?);
    let rest = rest.trim_start_matches(' ').strip_prefix("}}")?;
    let is_meant = (1..=limits::SLUG_CHARS).contains(&slug.len()) && !text[..start].ends_with('\\');
    is_meant.then(|| Mention {
        range: start..text.len() - rest.len(),
        target: Target::Slug(slug.to_ascii_lowercase()),
        pin: Pin::Live,
    })
}

fn tag(text: &str, start: usize) -> Option<Mention> {
    let rest = &text[start + TAG.len()..];
    let (inside, _) = rest[..rest.floor_char_boundary(TAG_BYTES)].split_once(TAG_END)?;
    let (name, which) = inside.split_once('|').filter(|(name, _)| !name.is_empty() && !inside.contains('\n'))?;
    let pin = match which.split_once('=')? {
        ("version", number) => Pin::Version(number.parse().ok()?),
        ("label", "production") => Pin::Live,
        ("label", "latest") => Pin::Latest,
        ("label", label) => Pin::Label(label.to_ascii_lowercase()),
        _ => return None,
    };
    let end = start + TAG.len() + inside.len() + TAG_END.len();
    Some(Mention { range: start..end, target: Target::Name(name.to_owned()), pin })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_are_found_in_order() {
        let text =
            "@@@langfusePrompt:name=a/ż b|version=2@@@{{>Voice }} @@@langfusePrompt:name={{>c}}|label=production@@@";
        let found: Vec<_> = mentions(text).map(|m| (&text[m.range], m.target.key(), m.pin)).collect();
        assert_eq!(
            found,
            [
                ("@@@langfusePrompt:name=a/ż b|version=2@@@", "name:a/ż b".to_owned(), Pin::Version(2)),
                ("{{>Voice }}", "slug:voice".to_owned(), Pin::Live),
                ("@@@langfusePrompt:name={{>c}}|label=production@@@", "name:{{>c}}".to_owned(), Pin::Live),
            ]
        );
    }

    #[test]
    fn what_only_looks_like_an_include_is_none() {
        let tags = ["a@@@", "|version=1@@@", "a|version=x@@@", "a\nb|version=1@@@", "a|colour=red@@@", "a|version=1"];
        let partials = ["{{>}}", "{{> a b}}", "{{> a/b}}", "{{> a", "\\{{> a}}", "{{> (lookup x)}}"];
        for text in tags.map(|rest| format!("{TAG}{rest}")).iter().map(String::as_str).chain(partials) {
            assert_eq!(mentions(text).next(), None, "{text}");
        }
    }
}
