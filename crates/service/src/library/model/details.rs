//! Checks what a save or an import gives of a version's details.

use domain::{
    DetailsInput, Error, FieldErrors, Origin, Result, limits, phrase,
    skill::{self, SkillFile},
    split_globs, text,
};
use editors::front_matter;

/// Checks each field that is given, and puts it in the form that is stored.
pub(crate) fn checked(given: &DetailsInput) -> Result<DetailsInput> {
    let mut problems = FieldErrors::default();
    let files = |files: &[SkillFile]| {
        let mut files = files.to_vec();
        files.sort_by(|a, b| a.path.cmp(&b.path));
        skill::check_files(&files).map(|()| files)
    };
    let checked = DetailsInput {
        front_matter: problems.check_given(given.front_matter.as_deref(), front_matter::checked)?,
        globs: problems.check_given(given.globs.as_deref(), |globs| list("globs", globs))?,
        detect: problems.check_given(given.detect.as_deref(), |names| list("detect", names))?,
        name: problems.check_given(given.name.as_deref(), name)?,
        tools: problems.check_given(given.tools.as_deref(), |tools| list("tools", tools))?,
        model: problems.check_given(given.model.as_deref(), |model| text::line("model", model, limits::NAME_CHARS))?,
        origin: problems.check_given(given.origin.as_ref(), origin)?,
        files: problems.check_given(given.files.as_deref(), files)?,
        ..given.clone()
    };
    problems.finish().map(|()| checked)
}

/// It becomes a path. People type a command with a slash before it, and with colons between its folders.
pub(crate) fn name(given: &str) -> Result<String> {
    let name = text::line("name", given, limits::NAME_CHARS)?.trim_start_matches('/').replace(':', "/");
    match name.is_empty() || skill::check_path(&name).is_ok() {
        true => Ok(name),
        false => Err(Error::invalid("name", phrase!(errors.name_shape))),
    }
}

pub(crate) fn origin(given: &Origin) -> Result<Origin> {
    match !given.is_known() || serde_json::json!(given).to_string().len() <= limits::ORIGIN_BYTES {
        true => Ok(given.clone()),
        false => Err(Error::invalid("origin", phrase!(errors.origin_too_large, most = limits::ORIGIN_BYTES >> 10))),
    }
}

fn list(field: &str, given: &[String]) -> Result<Vec<String>> {
    let items: Vec<String> =
        given.iter().flat_map(|item| split_globs(item)).take(limits::RULE_LIST_ITEMS + 1).collect();
    if items.len() > limits::RULE_LIST_ITEMS {
        return Err(Error::invalid(field, phrase!(errors.too_many_items, most = limits::RULE_LIST_ITEMS)));
    }
    items.iter().map(|item| text::line(field, item, limits::RULE_LIST_CHARS)).collect()
}
