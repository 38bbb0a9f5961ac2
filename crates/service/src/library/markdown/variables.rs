//! Makes variables stand out in rendered Markdown.
//!
//! Only the source tells what is a variable, so each use is flagged there and found again in the HTML. The flag goes
//! between the use's first two characters, such as `{{` or `${`, where it cannot change how the Markdown around it is read.

use std::ops::Range;

use comrak::{Node, nodes::NodeValue};
use domain::template::{self, Syntax};

/// Unicode reserves this code point for such uses.
pub const FLAG: char = '\u{FDD2}';
const OPENING: &str = "<mark class=\"variable\">";
const CLOSING: &str = "</mark>";

/// Each of `sources` with its uses flagged, or `None` where it has none.
pub fn flag_uses(sources: &[String], syntax: &Syntax) -> Vec<Option<String>> {
    let flag = |(source, uses): (&String, Vec<Range<usize>>)| {
        let mut flagged = String::new();
        let mut copied = 0;
        for range in uses {
            flagged.push_str(&source[copied..=range.start]);
            flagged.push(FLAG);
            copied = range.start + 1;
        }
        (copied > 0).then(|| flagged + &source[copied..])
    };
    sources.iter().zip(template::first_uses(sources, syntax)).map(flag).collect()
}

/// Takes the flags out of all that becomes an attribute, and out of a link's text where that is its address.
pub fn unflag_addresses(root: Node<'_>) {
    for node in root.descendants() {
        match &mut node.data.borrow_mut().value {
            NodeValue::CodeBlock(code) => code.info = code.info.replace(FLAG, ""),
            NodeValue::Link(link) | NodeValue::Image(link) => {
                if let Some(child) = node.first_child()
                    && let NodeValue::Text(text) = &mut child.data.borrow_mut().value
                    && ["", "http://", "mailto:"].iter().any(|scheme| link.url.strip_prefix(scheme) == Some(text))
                {
                    *text = text.replace(FLAG, "").into();
                }
                link.url = link.url.replace(FLAG, "");
                link.title = link.title.replace(FLAG, "");
            }
            _ => {}
        }
    }
}

pub fn mark_flagged(html: &str) -> String {
    let mut marked = String::with_capacity(html.len());
    for after_flag in html.split(FLAG) {
        let closing = if marked.ends_with('$') { "}" } else { "}}" };
        let length = match after_flag.starts_with('{') {
            true => length_to(closing, after_flag),
            // An argument, such as `$1`.
            false => Some(after_flag.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(after_flag.len())),
        };
        let Some(length) = length.filter(|_| marked.ends_with(['$', '{'])) else {
            marked.push_str(after_flag);
            continue;
        };
        let first_character = marked.split_off(marked.len() - 1);
        push_marked(&mut marked, &(first_character + &after_flag[..length]));
        marked.push_str(&after_flag[length..]);
    }
    marked
}

/// Up to and including `closing`. `None` for a use that Markdown tore apart, as a table does at a `|`.
fn length_to(closing: &str, html: &str) -> Option<usize> {
    let mut is_in_tag = false;
    let (place, _) = html.char_indices().find(|(_, character)| {
        is_in_tag = *character == '<' || (is_in_tag && *character != '>');
        *character == '\n' || (*character == '}' && !is_in_tag)
    })?;
    html[place..].starts_with(closing).then_some(place + closing.len())
}

/// Emphasis may begin inside a use and end outside it, so each run of text has a mark of its own.
fn push_marked(marked: &mut String, html: &str) {
    for part in html.split_inclusive('>') {
        let (text, tag) = part.split_at(part.find('<').unwrap_or(part.len()));
        if !text.is_empty() {
            marked.extend([OPENING, text, CLOSING]);
        }
        marked.push_str(tag);
    }
}

#[cfg(test)]
mod tests {
    use domain::template::{Kind, Setting};
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::{
        super::{Budget, render_all, tests::to_html},
        *,
    };

    fn to_marked_html(source: &str, syntax: &Syntax) -> String {
        render_all(&[source.to_owned()], syntax, &mut { Budget::FULL }).concat()
    }

    fn shown(source: &str) -> String {
        let settings = vec![Setting { name: "HOME".into(), kind: Kind::Ignored, ..Setting::default() }];
        to_marked_html(source, &settings.into()).replace(OPENING, "«").replace(CLOSING, "»")
    }

    #[test]
    fn uses_are_marked_as_written_in_text_and_in_code() {
        for (source, expected) in [
            ("**{{ a }}**, ${b:<x> & y} ${{c}}", "<strong>«{{ a }}»</strong>, «${b:&lt;x&gt; &amp; y}» $«{{c}}»"),
            ("`$ARGUMENTS`, $ARGUMENTS {x}", "<code>«$ARGUMENTS»</code>, «$ARGUMENTS» {x}"),
            ("`{{a}}`", "<code>«{{a}}»</code>"),
            ("```{{a}}\n${b}\n```", "<code class=\"language-{{a}}\">«${b}»\n"),
            ("{{_a_}}", "«{{»<em>«a»</em>«}}»"),
            (r"\{\{a}} {{a}} ${HOME} ${file} {{{b}}}", r"<p>\{\{a}} «{{a}}» ${HOME} ${file} {{{b}}}</p>"),
            ("[{{a}}](https://example.com/{{a}} '{{a}}')", "%7B%7Ba%7D%7D\" title=\"{{a}}\">«{{a}}»</a>"),
            ("https://example.com/{{a}} {{b}}", ">https://example.com/{{a}}</a> «{{b}}»"),
            ("www.example.com/${a} {{b}}", ">www.example.com/${a}</a> «{{b}}»"),
            ("| h |\n|---|\n| {{a|text}} |\n\n}} {{b}}", "<p>}} «{{b}}»</p>"),
            ("{\u{FDD2}{a}} {{b}}", "<p>{\u{FDD2}{a}} {{b}}</p>"),
        ] {
            assert!(shown(source).contains(expected), "{source}: {}", shown(source));
        }
    }

    #[test]
    fn only_the_first_thousand_are_marked_also_in_overwhelming_markup() {
        for piece in ["{{a}} ", "*{{a}}*<\n"] {
            assert_eq!(shown(&piece.repeat(30_000)).matches("«{{a}}»").count(), 1_000);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), cases: 2_000, ..ProptestConfig::default() })]

        #[test]
        fn marking_changes_no_text_and_adds_no_other_markup(
            source in r#"(\{\{a\}\}|\$\{a:|\{\{|\}|\$|\$ARGUMENTS|!\[|\[|\]\(|\]: |\]|\)|http://a\.b/|\\|"|`|```|\n|\|-\||\||\*|_|<|>|&#xFDD2;| |a){0,24}"#
        ) {
            let html = to_marked_html(&source, &Syntax::default());
            prop_assert_eq!(html.replace(OPENING, "").replace(CLOSING, ""), to_html(&source));
            for (place, _) in html.match_indices(OPENING) {
                let before = &html[..place];
                prop_assert!(before.rfind('<') <= before.rfind('>'), "inside a tag: {html}");
                let inside = &html[place + OPENING.len()..];
                prop_assert_eq!(inside.find('<'), inside.find(CLOSING), "{}", html);
            }
        }
    }
}
