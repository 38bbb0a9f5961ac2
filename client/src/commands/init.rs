//! `shelf init`.

use std::io::{self, IsTerminal, Write};

use anyhow::{Context, Result, bail};
use domain::{
    Word,
    editors::{Editor, Place},
};
use editors::{files::lock::PROJECT_FILE, paths};
use serde_json::json;
use toml_edit::{Array, DocumentMut, value};

use crate::{
    args::InitArgs,
    disk, output,
    project::{Project, Root},
    server::Server,
    sync::{self, Request, Survey},
    tell,
    terminal::{counted, print_json},
};

/// About right for English.
const BYTES_IN_A_TOKEN: usize = 4;
const HEADING: &str = "# What `shelf pull` writes here. Commit this file, and promptshelf.lock.\n";

pub fn run(arguments: &InitArgs, as_json: bool) -> Result<()> {
    let root =
        if arguments.place.dir.is_some() { Root::named(&arguments.place)? } else { Root::find(&arguments.place)? };
    let old_text = root.project_text()?;
    let old = old_text.as_deref().map(Project::parse).transpose()?;
    let org = arguments.org.as_deref().or(old.as_ref().and_then(|old| old.org.as_deref()));
    let server = Server::new(arguments.place.url.as_ref(), old.as_ref().map(|old| &old.url), org)?;
    let organization = server.organization()?;

    let mut document: DocumentMut = old_text.as_deref().unwrap_or_default().parse()?;
    if old.is_none() || arguments.place.url.is_some() {
        document["url"] = value(server.address().to_string());
    }
    if old.is_none() || arguments.org.is_some() {
        document["org"] = value(organization.slug);
    }
    let editors =
        if old.is_some() || !arguments.editors.is_empty() { words(&arguments.editors) } else { choose_editors(&root)? };
    add_to_list(&mut document, "editors", editors);
    let collections = if old.is_some() || !arguments.collections.is_empty() {
        arguments.collections.clone()
    } else {
        choose_collections(&server, &root)?
    };
    add_to_list(&mut document, "collections", collections.iter().map(|slug| slug.trim().to_lowercase()).collect());
    let text = format!("{}{document}", if old.is_none() && !root.is_home { HEADING } else { "" });

    // It also finds a mistyped collection, before anything is written.
    let project = Project::parse(&text)?;
    let survey = Survey::new(&server, &root, Request { needs_texts: true, ..Request::of_project(&project) })?;
    let path = root.settings_file(PROJECT_FILE)?;
    let has_crlf = old_text.as_deref().is_some_and(editors::files::written::has_crlf);
    disk::write(
        &path,
        if has_crlf { text.replace("\r\n", "\n").replace('\n', "\r\n") } else { text }.as_bytes(),
        None,
    )?;
    let sizes = &survey.bytes_in_every_request;
    if as_json {
        let sizes =
            serde_json::Map::from_iter(sizes.iter().map(|(editor, bytes)| (editor.word.to_owned(), json!(bytes))));
        return Ok(print_json(
            &json!({ "path": path.to_string_lossy(), "collections": project.collections, "bytes_in_every_request": sizes }),
        )?);
    }
    output!("Wrote {}", path.display())?;
    for (editor, bytes) in sizes {
        let amount = match bytes {
            0 => "none of the library's text".to_owned(),
            _ => format!("{bytes} bytes of the library's text, about {} tokens,", bytes.div_ceil(BYTES_IN_A_TOKEN)),
        };
        output!("{} will put {amount} into every request to the model", editor.name)?;
    }
    let changes = survey.files.iter().filter(|file| survey.writes(file)).count();
    let what = if changes == 0 { "the lock file".to_owned() } else { counted(changes, "file") };
    Ok(output!("Next, to write {what}, run: {}", root.command("pull"))?)
}

fn words(editors: &[Editor]) -> Vec<String> {
    editors.iter().map(|editor| editor.word.to_owned()).collect()
}

fn add_to_list(document: &mut DocumentMut, key: &str, items: Vec<String>) {
    for item in items {
        if let Some(list) = document.entry(key).or_insert(value(Array::new())).as_array_mut()
            && list.iter().all(|known| known.as_str() != Some(&item))
        {
            list.push(item);
        }
    }
}

fn choose_editors(root: &Root) -> Result<Vec<String>> {
    let found = words(&editors_in_use(root)?);
    if !found.is_empty() {
        tell!("Editors in use here: {}", found.join(", "));
        return Ok(found);
    }
    let choices = Vec::from_iter(Editor::ALL.iter().map(|editor| (editor.word.to_owned(), editor.name.to_owned())));
    ask("editor", &choices, root)
}

fn choose_collections(server: &Server, root: &Root) -> Result<Vec<String>> {
    let choices =
        Vec::from_iter(sync::collections(server)?.into_iter().map(|collection| (collection.slug, collection.title)));
    if choices.is_empty() {
        bail!(
            "the library has no collection yet. An admin can fill one with: shelf import . --collection NAME --publish"
        );
    }
    ask("collection", &choices, root)
}

/// Each choice is a word and a title. Gives the words.
fn ask(thing: &str, choices: &[(String, String)], root: &Root) -> Result<Vec<String>> {
    if !(io::stdin().is_terminal() && io::stderr().is_terminal()) {
        let words = Vec::from_iter(choices.iter().map(|(word, _)| word.as_str())).join(", ");
        bail!(
            "name at least one {thing}, as in `{}`. There are: {words}",
            root.command(&format!("init --{thing} {}", choices[0].0))
        );
    }
    for (number, (word, title)) in (1..).zip(choices) {
        tell!("{number:>3}. {title} ({word})");
    }
    let chosen = |typed: &str| {
        let by_number = typed.parse::<usize>().ok().and_then(|number| choices.get(number.checked_sub(1)?));
        choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(typed)).or(by_number).map(|(word, _)| word.clone())
    };
    loop {
        write!(io::stderr(), "Which {thing}s? Type their numbers, such as 1 3: ")?;
        let line = io::stdin().lines().next().with_context(|| format!("nothing was chosen. Pass --{thing}"))??;
        let words: Option<Vec<String>> = line.split([',', ' ']).filter(|typed| !typed.is_empty()).map(chosen).collect();
        match words.filter(|words| !words.is_empty()) {
            Some(words) => return Ok(words),
            None => tell!("Use numbers from 1 to {}", choices.len()),
        }
    }
}

/// Several editors read `AGENTS.md`, so it counts by itself only where none of them is found.
fn editors_in_use(root: &Root) -> Result<Vec<Editor>> {
    let pulled = sync::pulled_editors(root)?;
    let is_shared = |path: &str| path == "AGENTS.md" || path.starts_with(".agents/");
    let exists = |path: &str| root.path.join(path).exists();
    let is_found = |editor: &&Editor| {
        pulled.contains(editor)
            || signs(editor, root.is_home).into_iter().any(|path| !is_shared(path) && exists(own_folder(path)))
    };
    let mut found: Vec<Editor> = Editor::ALL.iter().filter(is_found).copied().collect();
    if !root.is_home
        && (exists("AGENTS.md") || exists(".agents/skills"))
        && !found.iter().any(|editor| paths::is_rules_file(editor, "AGENTS.md"))
    {
        found.extend(Editor::parse("agents-md"));
    }
    Ok(found)
}

/// The paths that show `editor` to be in use.
fn signs(editor: &Editor, is_home: bool) -> Vec<&'static str> {
    let others = editor
        .other_places
        .iter()
        .map(|(Place::RulesFile(path) | Place::RootRulesFile(path) | Place::Folder(path))| *path);
    match editor.set_up {
        _ if is_home => editor.home.iter().map(|(_, path)| *path).collect(),
        Some((settings, _)) => vec![settings],
        None if editor.word == paths::NO_EDITOR => Vec::new(),
        None => editor.folders().chain([editor.rules_file]).chain(others).collect(),
    }
}

/// The first folder of `path`, or its first two where other programs use the first one too.
fn own_folder(path: &str) -> &str {
    let depth =
        if [".github/", ".config/", "Documents/"].iter().any(|shared| path.starts_with(shared)) { 1 } else { 0 };
    path.match_indices('/').nth(depth).map_or(path, |(end, _)| &path[..end])
}
