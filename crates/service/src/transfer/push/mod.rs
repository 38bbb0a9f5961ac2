//! Makes a suggestion of an editor's file. The file is read as an import would read it, and so is what a pull wrote
//! there. What differs between the two is the edit, which is then made in the library's own text.

mod unconvert;

use domain::{
    Details, Error, Language, Origin, PromptText, Reference, Result, Word, client::PushedFile, editors::Editor, limits,
    phrase,
};
use editors::{
    files::{EmptyFolder, Entry, Plan},
    front_matter::{self, Field},
    paths,
};

use super::import::{ReadFile, read_file};
use crate::{
    Member,
    base::queue::TEXT_WORK,
    library::{Pick, Prompt, TextInput},
    suggestions::{Fields, GivenTexts, PushOutcome, Suggestion, SuggestionInput, details},
};

impl Member {
    pub async fn push(&self, file: &PushedFile) -> Result<(Suggestion, PushOutcome)> {
        self.require_suggesting()?;
        if !paths::is_read_by_any(&file.path) {
            return Err(Error::invalid("path", phrase!(push.no_editors_file)));
        }
        if file.files.len().max(file.unnamed_files.len()) > limits::SUGGESTED_FILES {
            return Err(Error::invalid("files", phrase!(errors.too_many_items, most = limits::SUGGESTED_FILES)));
        }
        let mut input = match file.prompt_id {
            Some(prompt) => changes(file, &self.pick_prompt(&prompt.into(), &Pick::Production).await?).await?,
            None => new_item(file).await?,
        };
        for (path, text) in &file.files {
            input.details.get_or_insert_default().extend([details::file_field(path, text.as_deref())?]);
        }
        input.note = Some(file.note.clone()).filter(|note| !note.trim().is_empty());
        self.suggest_from_files(input, file).await
    }
}

async fn new_item(file: &PushedFile) -> Result<SuggestionInput> {
    let content = read_file(&file.path, &file.text).await?.content;
    let PromptText { title, description, body } = content.texts.en;
    let mut fields = changed(&Details::default(), &content.details);
    // An origin with hashes marks an imported file, which a pull does not convert in the repository that it came from.
    // A pushed file is to reach every editor there, so it has none.
    let origin = Origin { hashes: Vec::new(), ..content.details.origin };
    fields.insert(details::ORIGIN.to_owned(), serde_json::json!(origin).to_string());
    Ok(SuggestionInput {
        texts: GivenTexts { en: TextInput::new(&title, &description, &body), ..GivenTexts::default() },
        details: Some(fields),
        kind: Some(content.details.kind),
        collection: Some(file.collection_id.as_deref().and_then(Reference::optional)),
        ..SuggestionInput::default()
    })
}

async fn changes(file: &PushedFile, live: &Prompt) -> Result<SuggestionInput> {
    let entry = live.entry(file.language);
    let mut text = TextInput::default();
    let mut fields = Fields::new();
    let bodies = if file.in_section || file.text == file.pulled_text {
        [&file.pulled_text, &file.text].map(|text| text.replace("\r\n", "\n"))
    } else {
        let (pulled, edited) =
            (read_file(&file.path, &file.pulled_text).await?, read_file(&file.path, &file.text).await?);
        fields = changed_details(file, &entry, &pulled, &edited).await?;
        let [pulled, edited] = [pulled, edited].map(|read| read.content.texts.en);
        // A title that the file does not state is read from its first heading, or from its name.
        text.title = (edited.title != pulled.title && pulled.title == entry.title).then_some(edited.title);
        text.description = (edited.description != pulled.description).then_some(edited.description);
        [pulled.body, edited.body]
    };
    let [pulled, edited] = bodies;
    if pulled != edited {
        let body = TEXT_WORK.run(move || unconvert::body(&pulled, &entry.body, &edited)).await?;
        text.body = Some(body.ok_or_else(|| Error::invalid("text", phrase!(push.added_lines_changed)))?);
    }
    let is_polish = file.language == Language::Pl && live.texts.pl.as_ref().is_some_and(PromptText::is_complete);
    let (en, pl) = if is_polish { (TextInput::default(), text) } else { (text, TextInput::default()) };
    Ok(SuggestionInput {
        prompt: Some(live.id.into()),
        base_version: file.base_version.or(Some(live.version)),
        texts: GivenTexts { en, pl, ..GivenTexts::default() },
        details: Some(fields),
        ..SuggestionInput::default()
    })
}

/// Refuses an edit that a later pull would not write, since that pull would then undo it.
async fn changed_details(file: &PushedFile, entry: &Entry, pulled: &ReadFile, edited: &ReadFile) -> Result<Fields> {
    let lost = |what: String| Err(Error::invalid("text", phrase!(push.not_carried, what)));
    if pulled.rest != edited.rest {
        return lost("tags, status, variables".to_owned());
    }
    let (pulled, edited) = (&pulled.content.details, &edited.content.details);
    let mut fields = changed(pulled, edited);
    if fields.is_empty() {
        return Ok(fields);
    }
    if let Some(front_matter) = fields.get_mut("front_matter") {
        *front_matter = with_changed_keys(&entry.details.front_matter, &pulled.front_matter, &edited.front_matter);
    }
    let accepted = Entry { details: details::over(&fields, &entry.details)?, ..entry.clone() };
    let editor = Editor::parse_field("editor", &file.editor)?;
    let plan = TEXT_WORK.run(move || Plan::new(&[accepted], &editor, &EmptyFolder, true)).await?;
    let is_like_it = |path: &str| path.rsplit('.').next() == file.path.rsplit('.').next();
    let written = match plan.files.iter().find(|planned| is_like_it(&planned.path)) {
        Some(planned) => read_file(&planned.path, &planned.text).await?.content.details,
        None => pulled.clone(),
    };
    let [written_keys, edited_keys] = [&written, edited].map(|details| front_matter::to_object(&details.front_matter));
    let keys = written_keys.keys().chain(edited_keys.keys().filter(|key| !written_keys.contains_key(*key)));
    let mut differing: Vec<String> =
        keys.filter(|key| written_keys.get(*key) != edited_keys.get(*key)).cloned().collect();
    differing.extend(
        changed(&written, edited).into_keys().filter(|field| field != "front_matter" && fields.contains_key(field)),
    );
    if differing.is_empty() { Ok(fields) } else { lost(differing.join(", ")) }
}

fn changed(old: &Details, new: &Details) -> Fields {
    let (old, mut new) = (details::of(old), details::of(new));
    new.retain(|field, value| old.get(field) != Some(value));
    new
}

/// `own` with the keys changed that differ between `pulled` and `edited`. A conversion adds some keys, and drops others.
fn with_changed_keys(own: &str, pulled: &str, edited: &str) -> String {
    let [mut own, pulled, edited] = [own, pulled, edited].map(front_matter::stored_fields);
    let has = |fields: &[Field], key: &str| fields.iter().any(|field| field.key == key);
    own.retain(|field| has(&edited, &field.key) || !has(&pulled, &field.key));
    for field in edited {
        if pulled.iter().any(|old| old.key == field.key && old.value() == field.value()) {
            continue;
        }
        match own.iter_mut().find(|old| old.key == field.key) {
            Some(old) => *old = field,
            None => own.push(field),
        }
    }
    front_matter::joined(&own)
}
