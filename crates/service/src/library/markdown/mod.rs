//! Shows a prompt's Markdown. Whatever it holds, the result runs nothing and fetches nothing.

mod variables;

use comrak::{Arena, Node, Options, nodes::NodeValue};
use domain::{Result, hidden, limits, template::Syntax};

use crate::base::queue::{SHORT_TEXT_BYTES, TEXT_WORK};

/// Stands in for `<` while parsing. Otherwise a tag such as `<context>` opens an HTML block,
/// and the Markdown inside it is not rendered. Unicode reserves this code point for such uses.
const ANGLE: &str = "\u{FDD0}";
/// Stands in for a backslash at the end of a line, which Markdown would drop.
const BACKSLASH: &str = "\u{FDD1}";
const LIVE_SCHEMES: [&str; 3] = ["https://", "http://", "mailto:"];
/// Below the page's and the dialog's own headings.
const TOP_HEADING: u8 = 3;
const DEEPEST: usize = 200;
const PREVIEW_SOURCE_BYTES: usize = 4_000;

/// What rendering may still take. A few bytes of Markdown can stand for a huge table, so a text's length tells little.
#[derive(Clone, Copy)]
struct Budget {
    /// How many nodes the parsed tree may have. Each takes over 300 bytes.
    nodes: usize,
    html_bytes: usize,
}

impl Budget {
    /// For work on a request's own thread, which takes about a millisecond.
    const QUICK: Self = Self { nodes: 5_000, html_bytes: 16 * SHORT_TEXT_BYTES };
    /// More would swamp the server's memory, or a reader's browser.
    const FULL: Self = Self { nodes: 150_000, html_bytes: 3 * limits::BODY_BYTES };

    fn is_spent(self) -> bool {
        self.nodes == 0
    }

    /// There is no tree where it would pass the budget, which is then spent.
    fn parse<'a>(&mut self, arena: &'a Arena<'a>, source: &str) -> Option<Node<'a>> {
        let is_too_large = || arena.len() >= self.nodes;
        let source = hide_tags(source).replace("\\\n", &format!("{BACKSLASH}\n"));
        let root = comrak::try_parse_document(arena, &source, &options(), &is_too_large).ok();
        root.inspect(|root| show_backslashes(root));
        self.nodes = self.nodes.saturating_sub(arena.len());
        root.filter(|_| !self.is_spent())
    }

    fn admit(&mut self, html: String) -> Option<String> {
        match self.html_bytes.checked_sub(html.len()) {
            Some(left) => self.html_bytes = left,
            None => self.nodes = 0,
        }
        Some(html).filter(|_| !self.is_spent())
    }
}

pub async fn render(source: &str) -> Result<String> {
    let no_variables = Syntax { only_declared: true, ..Syntax::default() };
    Ok(render_prompts(vec![source.to_owned()], &no_variables).await?.concat())
}

/// Each as [`render`] does, with each use of a variable in `<mark class="variable">`. They share one budget, and what
/// is past it is shown as it was written.
pub async fn render_prompts(sources: Vec<String>, syntax: &Syntax) -> Result<Vec<String>> {
    let mut quick = Budget::QUICK;
    if sources.iter().map(String::len).sum::<usize>() <= SHORT_TEXT_BYTES {
        let rendered = render_all(&sources, syntax, &mut quick);
        if !quick.is_spent() {
            return Ok(rendered);
        }
    }
    let syntax = syntax.clone();
    TEXT_WORK.run(move || render_all(&sources, &syntax, &mut { Budget::FULL })).await
}

fn render_all(sources: &[String], syntax: &Syntax, budget: &mut Budget) -> Vec<String> {
    let flagged = variables::flag_uses(sources, syntax);
    let render = |(source, flagged): (&String, Option<String>)| {
        with_hidden_marked(&to_marked_html(source, flagged.as_deref(), budget))
    };
    sources.iter().zip(flagged).map(render).collect()
}

/// `flagged` is `source` with its variables flagged, if it has any.
fn to_marked_html(source: &str, flagged: Option<&str>, budget: &mut Budget) -> String {
    let mut for_flagged = *budget;
    let plain = to_html(source, |_| {}, budget);
    let Some(flagged) = flagged else { return plain };
    if budget.is_spent() {
        for_flagged = *budget;
    }
    let flagged = to_html(flagged, variables::unflag_addresses, &mut for_flagged);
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

fn to_html(source: &str, prepare: fn(Node<'_>), budget: &mut Budget) -> String {
    formatted(source, prepare, budget)
        .unwrap_or_else(|| format!("<pre><code>{}</code></pre>", source.replace('&', "&amp;").replace('<', "&lt;")))
}

fn formatted(source: &str, prepare: fn(Node<'_>), budget: &mut Budget) -> Option<String> {
    if budget.is_spent() || is_too_deep(source) {
        return None;
    }
    let arena = Arena::new();
    let root = budget.parse(&arena, source)?;
    prepare(root);
    disarm_links(root);
    nest_headings(root);
    let mut html = String::with_capacity(source.len() * 2);
    // Writing to a string cannot fail.
    let _ = comrak::format_html(root, &options(), &mut html);
    // Every `<` of the source is hidden or escaped here, so these patterns match only comrak's own tags.
    let html = html
        .replace("<a href=", "<a target=\"_blank\" rel=\"noopener noreferrer\" href=")
        .replace("<input type=\"checkbox\"", "<input type=\"checkbox\" aria-label=\"Task\"")
        .replace(ANGLE, "&lt;")
        .replace(BACKSLASH, "\\");
    budget.admit(html)
}

/// Quotes and lists so deep that they would swamp a reader's browser.
fn is_too_deep(source: &str) -> bool {
    let depth = |line: &str| {
        line.chars()
            .take_while(|c| " \t>-+*.)".contains(*c) || c.is_ascii_digit())
            .filter(|c| ">-+*.)".contains(*c))
            .count()
    };
    let is_deep = |line: &str| depth(line) > DEEPEST && line.contains(['>', ' ']);
    source.lines().any(is_deep)
}

/// The opening words as plain text. It is empty only when the source is blank.
pub(crate) fn preview(source: &str) -> String {
    let source = source.trim();
    let opening = &source[..source.floor_char_boundary(PREVIEW_SOURCE_BYTES)];
    let arena = Arena::new();
    let mut plain = String::new();
    let root = { Budget::QUICK }.parse(&arena, opening);
    for node in root.into_iter().flat_map(|root| root.descendants()) {
        match &node.data.borrow().value {
            NodeValue::Text(text) => plain.push_str(text),
            NodeValue::Code(code) => plain.push_str(&code.literal),
            NodeValue::CodeBlock(code) => plain.extend([" ", &code.literal]),
            NodeValue::SoftBreak | NodeValue::LineBreak | NodeValue::TableCell => plain.push(' '),
            other if other.block() => plain.push(' '),
            _ => {}
        }
    }
    let plain =
        if plain.trim().is_empty() { opening.to_owned() } else { plain.replace(ANGLE, "<").replace(BACKSLASH, "\\") };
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
    options.parse.escaped_char_spans = true;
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

/// A backslash still takes the meaning from the sign after it, and is shown, since the model gets it.
fn show_backslashes(root: Node<'_>) {
    let escapes = root.descendants().filter(|node| matches!(node.data.borrow().value, NodeValue::Escaped));
    for sign in escapes.filter_map(|escape| escape.first_child()) {
        if let NodeValue::Text(text) = &mut sign.data.borrow_mut().value {
            text.to_mut().insert(0, '\\');
        }
    }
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

    pub fn to_html(source: &str) -> String {
        super::to_html(source, |_| {}, &mut { Budget::FULL })
    }

    #[test]
    fn tags_stay_text_and_the_markdown_inside_them_renders() {
        assert_eq!(
            to_html("<context>\n**a** `<b>`\n<!-- c -->\n</context>"),
            "<p>&lt;context&gt;<br />\n<strong>a</strong> <code>&lt;b&gt;</code><br />\n&lt;!-- c --&gt;<br />\n&lt;/context&gt;</p>\n"
        );
    }

    #[test]
    fn every_backslash_is_shown() {
        for text in [r"C:\work\.env and \\nas\docs", r"\*a\* \d+\.\d \[x\]", r"a\\\_b\"] {
            assert_eq!([to_html(text), preview(text)], [format!("<p>{text}</p>\n"), text.to_owned()]);
        }
        assert_eq!(to_html("make \\\nall `a\\.b`"), "<p>make \\<br />\nall <code>a\\.b</code></p>\n");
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
        for piece in [">", "- ", "*a* ", "[", "w", "a\n", "&"] {
            let source = piece.repeat((1 << 20) / piece.len()) + "<b>";
            let escaped = source.replace('&', "&amp;").replace('<', "&lt;");
            assert!(to_html(&source) == format!("<pre><code>{escaped}</code></pre>"), "{piece}");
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

    fn table(side: usize) -> String {
        format!("{}\n{}\n{}", "a|".repeat(side), "-|".repeat(side), "b\n".repeat(side))
    }

    #[tokio::test]
    async fn a_short_text_that_stands_for_much_is_formatted_only_within_the_budget() {
        assert_eq!(render(&table(100)).await.unwrap().matches("<td>").count(), 100 * 100);
        let links = format!("{}\n\n[a]: https://example.com/{}", "[a] ".repeat(100), "'".repeat(1_000));
        for (source, formatted) in [(table(700), 0), (table(200), 3), (links, 5)] {
            let rendered = render_prompts(vec![source.clone(); 30], &Syntax::default()).await.unwrap();
            let as_written = format!("<pre><code>{source}</code></pre>");
            assert_eq!(rendered.iter().position(|html| *html == as_written), Some(formatted));
            assert!(rendered[formatted..].iter().all(|html| *html == as_written));
        }
        assert!(preview(&table(700)).starts_with("a|a|a|"));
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
