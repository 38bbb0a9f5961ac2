//! Shows a prompt's Markdown. Whatever it holds, the result runs nothing and fetches nothing.

mod variables;

use comrak::{Arena, Node, Options, nodes::NodeValue};
use domain::{Result, hidden, limits, template::Syntax};

use crate::off_thread_if_long;

/// Stands in for `<` while parsing. Otherwise a tag such as `<context>` opens an HTML block,
/// and the Markdown inside it is not rendered. Unicode reserves this code point for such uses.
const ANGLE: &str = "\u{FDD0}";
const LIVE_SCHEMES: [&str; 3] = ["https://", "http://", "mailto:"];
/// Below the page's and the dialog's own headings.
const TOP_HEADING: u8 = 3;
const DEEPEST: usize = 200;
const MOST_MARKS: usize = 60_000;
const PREVIEW_SOURCE_BYTES: usize = 4_000;

pub async fn render(source: &str) -> Result<String> {
    let source = source.to_owned();
    off_thread_if_long(source.len(), move || with_hidden_marked(&to_html(&source))).await
}

/// As [`render`], with each use of a variable in `<mark class="variable">`.
pub async fn render_prompt(source: &str, syntax: &Syntax) -> Result<String> {
    let source = source.to_owned();
    let syntax = syntax.clone();
    off_thread_if_long(source.len(), move || with_hidden_marked(&to_marked_html(&source, &syntax))).await
}

fn to_marked_html(source: &str, syntax: &Syntax) -> String {
    let plain = to_html(source);
    let Some(flagged) = variables::flag_uses(source, syntax) else { return plain };
    let flagged = to_html_after(&flagged, variables::unflag_addresses);
    // A text may hold the flag itself. It then goes unmarked, and unchanged.
    if flagged.replace(variables::FLAG, "") == plain { variables::mark_flagged(&flagged) } else { plain }
}

/// Puts a visible mark in place of each run of hidden characters.
fn with_hidden_marked(html: &str) -> String {
    let mut marked = String::with_capacity(html.len());
    let mut is_in_tag = false;
    for (piece, is_mark) in hidden::pieces(html) {
        if !is_mark {
            is_in_tag = piece.rfind(['<', '>']).map_or(is_in_tag, |last| piece[last..].starts_with('<'));
            marked.push_str(&piece);
            continue;
        }
        let [opening, closing] = if is_in_tag { ["", ""] } else { ["<mark class=\"hidden-text\">", "</mark>"] };
        marked.push_str(opening);
        // Writing to a string cannot fail.
        let _ = comrak::html::escape(&mut marked, &piece);
        marked.push_str(closing);
    }
    marked
}

fn to_html(source: &str) -> String {
    to_html_after(source, |_| {})
}

fn to_html_after(source: &str, prepare: fn(Node<'_>)) -> String {
    if is_overwhelming(source) {
        return format!("<pre><code>{}</code></pre>", source.replace('&', "&amp;").replace('<', "&lt;"));
    }
    let arena = Arena::new();
    let options = options();
    let root = comrak::parse_document(&arena, &hide_tags(source), &options);
    prepare(root);
    disarm_links(root);
    nest_headings(root);
    let mut html = String::with_capacity(source.len() * 2);
    // Writing to a string cannot fail.
    let _ = comrak::format_html(root, &options, &mut html);
    // Every `<` of the source is hidden or escaped here, so these patterns match only comrak's own tags.
    html.replace("<a href=", "<a target=\"_blank\" rel=\"noopener noreferrer\" href=")
        .replace("<input type=\"checkbox\"", "<input type=\"checkbox\" aria-label=\"Task\"")
        .replace(ANGLE, "&lt;")
}

/// Markup so deep or so dense that its tree would swamp the server's memory, or a reader's browser.
fn is_overwhelming(source: &str) -> bool {
    let depth = |line: &str| {
        line.chars()
            .take_while(|c| " \t>-+*.)".contains(*c) || c.is_ascii_digit())
            .filter(|c| ">-+*.)".contains(*c))
            .count()
    };
    let is_deep = |line: &str| depth(line) > DEEPEST && line.contains(['>', ' ']);
    source.bytes().filter(|byte| b"\n*_[`|>~-".contains(byte)).count() > MOST_MARKS || source.lines().any(is_deep)
}

/// The opening words as plain text. It is empty only when the source is blank.
pub(crate) fn preview(source: &str) -> String {
    let source = source.trim();
    let opening = &source[..source.floor_char_boundary(PREVIEW_SOURCE_BYTES)];
    let arena = Arena::new();
    let mut plain = String::new();
    for node in comrak::parse_document(&arena, &hide_tags(opening), &options()).descendants() {
        match &node.data.borrow().value {
            NodeValue::Text(text) => plain.push_str(text),
            NodeValue::Code(code) => plain.push_str(&code.literal),
            NodeValue::CodeBlock(code) => plain.extend([" ", &code.literal]),
            NodeValue::SoftBreak | NodeValue::LineBreak | NodeValue::TableCell => plain.push(' '),
            other if other.block() => plain.push(' '),
            _ => {}
        }
    }
    let plain = if plain.trim().is_empty() { opening.to_owned() } else { plain.replace(ANGLE, "<") };
    let spaced = plain.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let line: String = spaced.skip(1).take(limits::PREVIEW_CHARS + 1).collect();
    if line.chars().count() <= limits::PREVIEW_CHARS {
        return line;
    }
    format!("{}…", line.chars().take(limits::PREVIEW_CHARS - 1).collect::<String>().trim_end())
}

fn options() -> Options<'static> {
    let mut options = Options::default();
    options.extension.table = true;
    options.extension.tasklist = true;
    options.extension.strikethrough = true;
    options.extension.autolink = true;
    options.render.hardbreaks = true;
    options.render.escape = true;
    options
}

fn hide_tags(source: &str) -> String {
    let mut hidden = String::with_capacity(source.len());
    for (index, part) in source.split('<').enumerate() {
        if index > 0 {
            let is_markdown = hidden.ends_with('\\') || is_live(part);
            hidden.push_str(if is_markdown { "<" } else { ANGLE });
        }
        hidden.push_str(part);
    }
    hidden
}

fn is_live(url: &str) -> bool {
    LIVE_SCHEMES.iter().any(|scheme| url.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme)))
}

/// Turns images into links, and links that lead to neither a web page nor an address into their text.
fn disarm_links(root: Node<'_>) {
    for node in root.descendants().collect::<Vec<Node<'_>>>() {
        let link = match &node.data.borrow().value {
            NodeValue::Link(link) | NodeValue::Image(link) => link.clone(),
            _ => continue,
        };
        let inside_link = node.parent().is_some_and(|parent| matches!(parent.data.borrow().value, NodeValue::Link(_)));
        if node.first_child().is_none() {
            node.data.borrow_mut().value = NodeValue::Text(link.url.into());
        } else if is_live(&link.url) && !inside_link {
            node.data.borrow_mut().value = NodeValue::Link(link);
        } else {
            while let Some(child) = node.first_child() {
                node.insert_before(child);
            }
            node.detach();
        }
    }
}

/// Renumbers headings so that they continue the page's outline and skip no level.
fn nest_headings(root: Node<'_>) {
    let mut open: Vec<u8> = Vec::new();
    for node in root.descendants() {
        if let NodeValue::Heading(heading) = &mut node.data.borrow_mut().value {
            open.retain(|level| *level < heading.level);
            let depth = u8::try_from(open.len()).unwrap_or_default();
            open.push(heading.level);
            heading.level = (TOP_HEADING + depth).min(6);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn tags_stay_text_and_the_markdown_inside_them_renders() {
        assert_eq!(
            to_html("<context>\n**a** `<b>`\n<!-- c -->\n</context>"),
            "<p>&lt;context&gt;<br />\n<strong>a</strong> <code>&lt;b&gt;</code><br />\n&lt;!-- c --&gt;<br />\n&lt;/context&gt;</p>\n"
        );
    }

    #[test]
    fn renders_tables_task_lists_and_nested_headings() {
        let html = to_html("## A\n#### B\n\n| x |\n|---|\n| y |\n\n- [x] done");
        for part in ["<h3>A</h3>", "<h4>B</h4>", "<td>y</td>", "aria-label=\"Task\" checked"] {
            assert!(html.contains(part), "{part} in {html}");
        }
    }

    #[test]
    fn only_web_and_mail_links_live_and_images_become_links() {
        assert_eq!(to_html("[a](JaVaScRiPt:alert(1)) [b](/auth) ![c](data:image/png,x)"), "<p>a b c</p>\n");
        assert_eq!(
            to_html("![cat](https://example.com/c.png)"),
            "<p><a target=\"_blank\" rel=\"noopener noreferrer\" href=\"https://example.com/c.png\">cat</a></p>\n"
        );
    }

    #[test]
    fn overwhelming_markup_is_shown_as_it_is() {
        for piece in [">", "- ", "*a* ", "[", "a|"] {
            let source = piece.repeat((1 << 20) / piece.len()) + "<b>";
            assert_eq!(to_html(&source), format!("<pre><code>{}</code></pre>", source.replace('<', "&lt;")));
        }
        assert!(
            to_html(&format!(
                "{}\n\n{}",
                "-".repeat(500),
                "Plain **prose** in a long enough paragraph of it. ".repeat(10_000)
            ))
            .starts_with("<hr />")
        );
    }

    #[test]
    fn hidden_characters_become_marks_whose_text_stays_text() {
        let spelled: String = "<b>\"".chars().filter_map(|c| char::from_u32(0xE0000 + u32::from(c))).collect();
        let html = with_hidden_marked(&to_html(&format!("a&#x202E;b [c](https://example.com '{spelled}') {spelled}")));
        let mark = "⟦U+E003C: &lt;b&gt;&quot;⟧";
        for part in
            ["a<mark class=\"hidden-text\">⟦U+202E⟧</mark>b", &format!("title=\"{mark}\""), &format!(">{mark}</mark>")]
        {
            assert!(html.contains(part), "{part} in {html}");
        }
    }

    #[test]
    fn previews_are_plain_and_short() {
        assert_eq!(preview("# Title\n\nSome **bold**\n<tag> `code`"), "Title Some bold <tag> code");
        assert_eq!(preview("---"), "---");
        assert_eq!(preview(&"ż".repeat(9_000)).chars().count(), 150);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..ProptestConfig::default() })]

        #[test]
        fn no_mix_of_markup_runs_or_fetches(source in r#"(<script>|<img src=x>|!\[|\[|\]\(|\)|javascript:x|http://a|\\|"|`|\n|<|>| |a){0,24}"#) {
            let html = to_html(&source);
            prop_assert!(!html.contains("<script") && !html.contains("<img"), "{html}");
            for link in html.split("href=\"").skip(1) {
                prop_assert!(is_live(link), "{html}");
            }
        }
    }
}
