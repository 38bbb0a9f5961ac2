//! A suggestion as the changes that it makes, field by field.

use domain::{Language, Origin, Result};
use service::suggestions::{Clash, FIELDS, Review, details};

use super::server::Part;
use crate::admin::common::{language_name, runs};

#[derive(Default)]
struct Parts {
    changes: Vec<Part>,
    clashes: Vec<[Part; 2]>,
}

/// The changes, and for each field that clashes what the library changed and what is suggested.
pub async fn of(review: &Review) -> Result<(Vec<Part>, Vec<[Part; 2]>)> {
    let mut parts = Parts::default();
    for (language, names) in [Language::En, Language::Pl].into_iter().zip(FIELDS) {
        for (field, label) in names.into_iter().zip([t!(common.title), t!(common.description), t!(common.prompt)]) {
            let [old, new] =
                [&review.current, &review.merged].map(|fields| fields.get(field).map_or("", String::as_str));
            let clash = review.clashes.iter().find(|clash| clash.field == field);
            parts
                .add(format!("{label} ({})", language_name(language)), language, [old, new].map(str::to_owned), clash)
                .await?;
        }
    }
    for (field, new) in &review.details.merged {
        let old = review.details.current.get(field).map_or("", String::as_str);
        let clash = review.details.clashes.iter().find(|clash| clash.field == *field);
        parts.add(label(field, new), Language::En, [old, new].map(|value| shown(field, value)), clash).await?;
    }
    Ok((parts.changes, parts.clashes))
}

impl Parts {
    async fn add(
        &mut self,
        label: String,
        language: Language,
        [old, new]: [String; 2],
        clash: Option<&Clash>,
    ) -> Result<()> {
        let part = async |label: String, old: String, new: String| {
            runs(Some(old), new).await.map(|runs| Part { label, language, runs })
        };
        let Some(Clash { field, base, ours, theirs, .. }) = clash else {
            self.changes.extend(Some(part(label, old, new).await?).filter(|part| !part.runs.is_empty()));
            return Ok(());
        };
        self.clashes.push([
            part(t!(suggestions.in_library, label), shown(field, base), shown(field, ours)).await?,
            part(t!(suggestions.as_suggested, label), shown(field, base), shown(field, theirs)).await?,
        ]);
        Ok(())
    }
}

fn label(field: &str, suggested: &str) -> String {
    match (details::file_path(field), field) {
        (Some(path), _) if details::text(suggested).is_none() => return t!(suggestions.file_removed, path),
        (Some(path), _) => path,
        (_, "name") => t!(editor.name),
        (_, "globs") => t!(rule.globs),
        (_, "always_apply") => t!(rule.applies),
        (_, "tools") => t!(subagent.tools),
        (_, "model") => t!(subagent.model),
        (_, details::ORIGIN) => t!(editor.origin),
        _ => t!(editor.front_matter),
    }
    .to_owned()
}

fn shown(field: &str, value: &str) -> String {
    match (field, details::text(value)) {
        ("always_apply", _) => if value == "true" { t!(rule.always) } else { "" }.to_owned(),
        (details::ORIGIN, _) => {
            let origin: Option<Origin> = serde_json::from_str(value).ok();
            origin.map(|origin| format!("{}\n{}", origin.path, origin.front)).unwrap_or_default()
        }
        // Or adding or removing an empty file or a picture would show as no change.
        (_, Some("")) if details::file_path(field).is_some() => t!(suggestions.empty_file).to_owned(),
        (_, None) if details::is_there(value) => t!(suggestions.not_shown).to_owned(),
        (_, text) => text.unwrap_or_default().to_owned(),
    }
}
