use domain::{Language, PromptText, Result};
use service::{
    Admin,
    catalog::{Pick, Prompt},
    diff::{self, Change},
};

use crate::ui::escape_text;

/// What changed between two versions, as HTML. Version 0 is the nothing before the first.
pub async fn html(admin: &Admin, prompt: &Prompt, (from, to): (i64, i64), language: Language) -> Result<String> {
    let (old, new) = (text(admin, prompt, from, language).await?, text(admin, prompt, to, language).await?);
    let heading = if from == 0 { format!("Version {to}") } else { format!("From version {from} to version {to}") };
    let mut html = format!("<section class=\"diff\"><h2>{heading}</h2>");
    if old == new {
        html.push_str(&format!("<p>The {} texts are the same.</p>", language.pick("English", "Polish")));
    }
    for (part, old, new) in [
        ("Title", old.title, new.title),
        ("Description", old.description, new.description),
        ("Prompt", old.body, new.body),
    ] {
        if old == new {
            continue;
        }
        html.push_str(&format!("<p class=\"label\">{part}</p><div class=\"diff-text\" lang=\"{language}\">"));
        for (change, words) in diff::words(if from == 0 { new.clone() } else { old }, new).await? {
            let (open, close) = match change {
                Change::Kept => ("", ""),
                Change::Removed => ("<del>", "</del>"),
                Change::Added => ("<ins>", "</ins>"),
            };
            let words = if change == Change::Kept { shortened(&words) } else { escape_text(&words) };
            html.extend([open, &words, close]);
        }
        html.push_str("</div>");
    }
    Ok(html + "</section>")
}

/// Unchanged text, of which a long stretch shows only its ends.
fn shortened(kept: &str) -> String {
    const CONTEXT_LINES: usize = 3;
    let lines: Vec<&str> = kept.split_inclusive('\n').collect();
    let hidden = lines.len().saturating_sub(2 * CONTEXT_LINES);
    if hidden < CONTEXT_LINES {
        return escape_text(kept);
    }
    let [start, middle, end] =
        [&lines[..CONTEXT_LINES], &lines[CONTEXT_LINES..][..hidden], &lines[CONTEXT_LINES + hidden..]]
            .map(|part| escape_text(&part.concat()));
    format!("{start}<details><summary>{hidden} unchanged lines</summary>{middle}</details>{end}")
}

async fn text(admin: &Admin, prompt: &Prompt, version: i64, language: Language) -> Result<PromptText> {
    if version == 0 {
        return Ok(PromptText::default());
    }
    let texts = admin.pick_prompt(&prompt.id.into(), &Pick::Version(version)).await?.texts;
    Ok(language.pick(Some(texts.en), texts.pl).unwrap_or_default())
}
