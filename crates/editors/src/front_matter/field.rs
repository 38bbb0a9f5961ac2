//! One key of front matter, and the ways to read what follows it.

use domain::split_globs;
use serde_json::Value;

use super::yaml;

/// Claude Code's own examples write it as `[a] [b]`, and mean that text.
const ARGUMENT_HINT: &str = "argument-hint";

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub key: String,
    /// As it was written, from the key on, without the last line break.
    pub(super) source: String,
    value_start: usize,
}

impl Field {
    pub fn new(key: &str, value: &Value) -> Self {
        let source = yaml::entry(key, value).trim_end().to_owned();
        Self { key: key.to_owned(), value_start: yaml::scalar(key).len() + 1, source }
    }

    /// `value` is the end of `line`.
    pub(super) fn starting(key: String, line: &str, value: &str) -> Self {
        Self { key, source: line.to_owned(), value_start: line.len() - value.len() }
    }

    pub(super) fn push_line(&mut self, line: &str) {
        self.source.extend(["\n", line]);
    }

    /// Takes off the blank lines and the comments that stand before the next key.
    pub(super) fn trim_end(&mut self) {
        while let Some((start, last)) = self.source.rsplit_once('\n')
            && (last.trim().is_empty() || last.starts_with('#'))
        {
            self.source.truncate(start.len());
        }
    }

    /// Whether it has an anchor or an alias, or is otherwise not YAML on its own.
    pub(super) fn needs_whole_block(&self) -> bool {
        self.raw().starts_with(['&', '!']) || self.parsed().is_none()
    }

    /// What its author would say that it holds: no comment is cut off, and nothing is taken for a number.
    pub fn text(&self) -> String {
        let raw = self.raw();
        let (first, rest) = raw.split_once('\n').unwrap_or((raw, ""));
        let header = first.split(" #").next().unwrap_or(first).trim_end();
        let is_block =
            header.strip_prefix(['|', '>']).is_some_and(|rest| rest.chars().all(|c| "+-123456789".contains(c)));
        if (is_block || raw.starts_with(['"', '\'']))
            && let Some(Value::String(text)) = self.parsed()
        {
            return text;
        }
        let lines = if is_block { rest } else { raw }.lines().map(str::trim).filter(|line| !line.is_empty());
        without_quotes(&lines.collect::<Vec<&str>>().join(" ")).to_owned()
    }

    /// A single word such as a status, after which a comment is a comment.
    pub fn word(&self) -> String {
        without_comment(&self.text()).to_owned()
    }

    /// Its items, if it is written as a list, in brackets or with dashes. Each is read as [`Self::text`] is.
    pub fn items(&self) -> Option<Vec<String>> {
        let lines = self.raw().lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        let lines: Vec<&str> = lines.collect();
        let items = match lines.first().filter(|_| !self.is_obsidians())?.strip_prefix('[') {
            Some(_) => in_brackets(&lines.join(" "))?,
            None => lines.iter().map(|line| Some(line.strip_prefix('-')?.to_owned())).collect::<Option<_>>()?,
        };
        let text =
            |item: String| Self::starting("item".to_owned(), &format!("item: {item}"), &format!(" {item}")).text();
        Some(items.into_iter().map(text).filter(|item| !item.is_empty()).collect())
    }

    /// A list, or commas between them, with or without quotes around each or all.
    pub fn globs(&self) -> Vec<String> {
        let raw = self.raw();
        let has_several_quoted = raw.starts_with(['"', '\'']) && self.parsed().is_none();
        let items = self.items().unwrap_or_else(|| vec![if has_several_quoted { raw.to_owned() } else { self.text() }]);
        let globs = items.iter().flat_map(|item| split_globs(without_comment(item)));
        let globs = globs.flat_map(|glob| match glob.split_whitespace().all(|word| word.contains('*')) {
            true => glob.split_whitespace().map(str::to_owned).collect(),
            false => vec![glob],
        });
        globs.map(|glob| glob.trim_matches(['"', '\'']).to_owned()).filter(|glob| !is_null(glob)).collect()
    }

    pub fn is_null(&self) -> bool {
        is_null(self.raw())
    }

    /// As YAML reads it, where that is what its author meant.
    pub fn value(&self) -> Value {
        let is_retyped = |value: &Value| value.as_number().is_some_and(|number| number.to_string() != self.word());
        match self.meant() {
            Some(value) if is_retyped(&value) => self.word().into(),
            Some(value) => value,
            None if self.key == ARGUMENT_HINT => self.text().trim().into(),
            None => self.items().map_or_else(|| self.text().into(), Value::from),
        }
    }

    /// Whether every reader takes it as it is written. That of Agent Skills ends front matter at any three dashes.
    pub fn is_strict_yaml(&self) -> bool {
        self.meant().is_some() && !self.source.contains("---")
    }

    /// As valid YAML, in whole lines.
    pub fn written(&self) -> String {
        match self.meant() {
            Some(_) => format!("{}\n", self.source),
            None => yaml::entry(&self.key, &self.value()),
        }
    }

    fn raw(&self) -> &str {
        self.source[self.value_start..].trim()
    }

    /// Whether the value is Obsidian's link to a note, or a variable of an Obsidian template.
    fn is_obsidians(&self) -> bool {
        self.raw().starts_with("{{") || (self.raw().starts_with("[[") && !self.raw().contains(','))
    }

    fn meant(&self) -> Option<Value> {
        let raw = self.raw();
        let is_colour = raw.starts_with('#') && !raw.contains(char::is_whitespace);
        let is_text = is_colour || raw.starts_with(['&', '!']) || self.is_obsidians();
        let is_hint = self.key == ARGUMENT_HINT && !raw.starts_with('-');
        self.parsed().filter(|_| !is_text && !is_hint)
    }

    fn parsed(&self) -> Option<Value> {
        let ends_block = |line: &str| line.starts_with("---") || line.starts_with("...");
        if self.source.split(['\n', '\r']).any(ends_block) {
            return None;
        }
        let Ok(Value::Object(mut fields)) = yaml::parse(&format!("{}\n", self.source)) else { return None };
        // YAML may end the key elsewhere, as in `title::`.
        fields.remove(&self.key).filter(|_| fields.is_empty())
    }
}

fn is_null(text: &str) -> bool {
    ["", "~", "null"].contains(&text)
}

fn without_comment(text: &str) -> &str {
    text.split(" #").next().unwrap_or(text).trim_end()
}

fn without_quotes(text: &str) -> &str {
    let inside = |quote: char| {
        let inner = text.strip_prefix(quote)?.strip_suffix(quote)?;
        // As in `"A" and "B"`, where the first quote is closed long before the end.
        let is_closed_early = inner.matches(quote).count() % 2 == 0
            && inner.split_once(quote).is_some_and(|(before, after)| !before.ends_with(' ') && after.starts_with(' '));
        (!is_closed_early).then_some(inner)
    };
    ['"', '\''].into_iter().find_map(inside).unwrap_or(text)
}

/// The items of `[a, "b, c", *.{d,e}]`. `None` if anything but a comment follows the bracket that closes it.
fn in_brackets(list: &str) -> Option<Vec<String>> {
    let mut items: Vec<String> = Vec::new();
    let mut start = 1;
    let mut depth = 0_usize;
    let mut quote = None::<char>;
    let mut is_escaped = false;
    for (place, c) in list.char_indices().skip(1) {
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' if quote == Some('"') => is_escaped = true,
            _ if quote.is_some() => quote = quote.filter(|open| *open != c),
            '"' | '\'' if list[start..place].trim_end().is_empty() || list[..place].ends_with(c) => quote = Some(c),
            '[' | '{' => depth += 1,
            ']' | '}' if depth > 0 => depth -= 1,
            ',' | ']' if depth == 0 => {
                items.push(list[start..place].to_owned());
                start = place + 1;
                if c == ']' {
                    return without_comment(&list[start..]).is_empty().then_some(items);
                }
            }
            _ => {}
        }
    }
    None
}
