//! What a pushed file changes besides the texts. Each is held and merged as a text under a name, as the texts are.

use domain::{Details, DetailsInput, Error, OrgId, Result, limits, phrase, skill::SkillFile};
use store::Conn;

use super::Fields;
use crate::library::files;

const FILE_PREFIX: &str = "file:";
/// Stands for a file that is not there. With a hash after it, it stands for one that is no short text.
const NO_TEXT: &str = "\0";
/// Only a new prompt is suggested with one.
pub const ORIGIN: &str = "origin";

/// All but the origin and a skill's files.
pub fn of(details: &Details) -> Fields {
    let fields = [
        ("name", details.name.clone()),
        ("globs", details.globs.join("\n")),
        ("always_apply", details.always_apply.to_string()),
        ("tools", details.tools.join("\n")),
        ("model", details.model.clone()),
        ("front_matter", details.front_matter.clone()),
    ];
    fields.into_iter().map(|(name, text)| (name.to_owned(), text)).collect()
}

/// With no `text` the file is removed.
pub fn file_field(path: &str, text: Option<&str>) -> Result<(String, String)> {
    match text {
        Some(text) if text.len() > limits::SUGGESTED_FILE_BYTES || text.contains('\0') => {
            Err(Error::invalid("files", phrase!(push.not_short_text, path, most = limits::SUGGESTED_FILE_BYTES >> 10)))
        }
        _ => Ok((format!("{FILE_PREFIX}{path}"), text.unwrap_or(NO_TEXT).to_owned())),
    }
}

/// Absent for a field that is no file.
pub fn file_path(field: &str) -> Option<&str> {
    field.strip_prefix(FILE_PREFIX)
}

/// Absent for a file that is not there, or is no short text.
pub fn text(value: &str) -> Option<&str> {
    Some(value).filter(|value| !value.starts_with(NO_TEXT))
}

pub fn is_there(value: &str) -> bool {
    value != NO_TEXT
}

/// What `details` has for each of the fields of `suggested`.
pub(super) async fn present(conn: &mut Conn, org: OrgId, details: &Details, suggested: &Fields) -> Result<Fields> {
    let mut plain = of(details);
    let mut present = Fields::new();
    for field in suggested.keys() {
        let file = file_path(field).map(|path| details.files.iter().find(|file| file.path == path));
        let value = match file {
            None => plain.remove(field).unwrap_or_default(),
            Some(None) => NO_TEXT.to_owned(),
            Some(Some(file)) => {
                short_text(conn, org, file).await?.unwrap_or_else(|| format!("{NO_TEXT}{}", file.sha256))
            }
        };
        present.insert(field.clone(), value);
    }
    Ok(present)
}

async fn short_text(conn: &mut Conn, org: OrgId, file: &SkillFile) -> Result<Option<String>> {
    if file.size > limits::SUGGESTED_FILE_BYTES as u64 {
        return Ok(None);
    }
    Ok(String::from_utf8(files::content(conn, org, &file.sha256).await?).ok().filter(|text| !text.contains('\0')))
}

/// The input that puts `fields` into `base`. The content of its files is stored by [`store_files`].
pub(crate) fn as_input(fields: &Fields, base: &Details) -> DetailsInput {
    let list = |field: &str| fields.get(field).map(|lines| lines.lines().map(str::to_owned).collect());
    let mut files: Option<Vec<SkillFile>> = None;
    for (path, value) in fields.iter().filter_map(|(field, value)| Some((file_path(field)?, value))) {
        let files = files.get_or_insert_with(|| base.files.clone());
        let old = files.iter().position(|file| file.path == path).map(|place| files.remove(place));
        files.extend(text(value).map(|text| files::in_parts(text.as_bytes()).0).map(|new| SkillFile {
            path: path.to_owned(),
            executable: old.map_or(new.executable, |old| old.executable),
            ..new
        }));
    }
    DetailsInput {
        name: fields.get("name").cloned(),
        globs: list("globs"),
        always_apply: fields.get("always_apply").map(|word| word == "true"),
        tools: list("tools"),
        model: fields.get("model").cloned(),
        front_matter: fields.get("front_matter").cloned(),
        origin: fields.get(ORIGIN).and_then(|json| serde_json::from_str(json).ok()),
        files,
        ..DetailsInput::default()
    }
}

/// Checked as a save is.
pub(crate) fn over(fields: &Fields, base: &Details) -> Result<Details> {
    crate::library::model::details::checked(&as_input(fields, base))?.over(base)
}

pub(super) async fn store_files(tx: &mut Conn, org: OrgId, fields: &Fields) -> Result<()> {
    for (_, text) in file_texts(fields) {
        for part in files::in_parts(text.as_bytes()).1 {
            part.store(tx, org).await?;
        }
    }
    Ok(())
}

/// The path and the text of each file that is added or changed.
pub(super) fn file_texts(fields: &Fields) -> impl Iterator<Item = (&str, &str)> {
    fields.iter().filter_map(|(field, value)| Some((file_path(field)?, text(value)?)))
}
