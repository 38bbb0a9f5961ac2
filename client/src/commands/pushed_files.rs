//! What there is to push: each edited item of each editor, and the new ones that are named.

use anyhow::{Context, Result, bail, ensure};
use domain::{PromptId, Word, client::PushedFile, editors::Editor, limits, skill::MAIN_FILE};
use editors::{
    files::{lock::Part, written},
    paths,
};
use encoding_rs::UTF_8;

use super::{Named, packing, status};
use crate::{
    disk::{self, is_within},
    project::Root,
    sync::{File, Role, Survey},
};

pub struct Push {
    /// What the person knows it by.
    pub name: String,
    /// Or why it cannot be sent.
    pub file: Result<PushedFile>,
}

pub fn all(survey: &Survey, named: &Named) -> Vec<Push> {
    let mut pushes: Vec<Push> = Vec::new();
    let skills: Vec<&File> = survey.files.iter().filter(|file| is_skill(file)).collect();
    for main in &skills {
        let folder = paths::folder_of(&main.path).trim_end_matches('/');
        if (named.holds(&main.path) && may_send(main, named)) || named.0.iter().any(|path| is_within(path, folder)) {
            pushes.extend(of_skill(survey, main, named).transpose().map(|file| Push { name: folder.to_owned(), file }));
        }
    }
    let is_in_a_skill =
        |path: &str| skills.iter().any(|main| is_within(path, paths::folder_of(&main.path).trim_end_matches('/')));
    for file in survey.files.iter().filter(|file| file.is_edited() && named.holds(&file.path) && may_send(file, named))
    {
        match (file.wanted.as_ref().map(|wanted| &wanted.role), file.part) {
            (Some(Role::SkillFile(_)), _) => {}
            _ if is_skill(file) => {}
            (_, Part::Section) => pushes.extend(of_section(survey, file)),
            _ => pushes.push(Push { name: status::name(file), file: of_file(survey, file) }),
        }
    }
    let is_known = |path: &str| {
        survey
            .files
            .iter()
            .any(|file| is_within(&file.path, path) && (file.is_edited() || file.part.markers().is_none()))
    };
    for path in named.0.iter().filter(|path| !is_in_a_skill(path) && !is_known(path)) {
        pushes.push(Push { name: path.clone(), file: of_new(survey.root(), path) });
    }
    pushes
}

/// A file that only shares a path with an item may be about something else, or be private.
fn may_send(file: &File, named: &Named) -> bool {
    !(file.was_here_first() && named.0.is_empty())
}

fn is_skill(file: &File) -> bool {
    paths::file_name(&file.path).eq_ignore_ascii_case(MAIN_FILE)
        && matches!(file.wanted.as_ref().map(|wanted| &wanted.role), Some(Role::Text { .. }))
}

/// Says which item and version a push is about. The caller adds the texts.
fn about(survey: &Survey, file: &File, id: &str, version: i64) -> Result<PushedFile> {
    let Some(wanted) = &file.wanted else {
        bail!("its item is no longer pulled here. To suggest it as a new one, move it to another name, and push that")
    };
    let Role::Text { editor, path } = &wanted.role else { bail!(NOT_AN_ITEM) };
    Ok(PushedFile {
        prompt_id: Some(PromptId::parse(id).context(NOT_AN_ITEM)?),
        base_version: Some(version),
        editor: (*editor).to_owned(),
        language: survey.language(),
        path: path.clone(),
        source: source(survey.root(), &file.path, id),
        ..PushedFile::default()
    })
}

const CONFLICT: &str = "it has a merge conflict. Settle that, or take the library's text with: shelf pull --force PATH";
const NOT_AN_ITEM: &str = "it is not the text of one item, so this edit cannot go back. Suggest the change in the library, and to drop it here run: shelf pull --force";

fn of_file(survey: &Survey, file: &File) -> Result<PushedFile> {
    ensure!(!file.has_merge_conflict(), CONFLICT);
    let edit = file.edits().and_then(|mut edits| edits.pop()).context(NOT_AN_ITEM)?;
    let about = about(survey, file, &edit.item.id, edit.item.version)?;
    let (present, wanted) =
        (file.present.as_deref().unwrap_or_default(), file.wanted.as_ref().map_or(&[][..], |wanted| &wanted.content));
    Ok(PushedFile {
        text: text(&file.path, present)?,
        pulled_text: text(&file.path, wanted)?,
        hashes: vec![edit.hash],
        ..about
    })
}

fn of_section(survey: &Survey, file: &File) -> Vec<Push> {
    let refused = |advice: &'static str| vec![Push { name: status::name(file), file: Err(anyhow::anyhow!(advice)) }];
    if file.has_merge_conflict() {
        return refused(CONFLICT);
    }
    let Some(edits) = file.edits() else {
        return refused(
            "only the text under an item's own ### heading can go back. Put the headings back as they were, move other text out of the section, and push again",
        );
    };
    let push = |edit: crate::sync::Edit<'_>| {
        let pushed = || {
            let pulled_text = file.wanted_piece(&edit.item.id).context(
                "it is no longer pulled here. Move your text out of the section, and run: shelf pull --force",
            )?;
            let (text, hashes) = (edit.piece.clone().unwrap_or_default(), vec![edit.hash.clone()]);
            Ok(PushedFile {
                in_section: true,
                text,
                pulled_text,
                hashes,
                ..about(survey, file, &edit.item.id, edit.item.version)?
            })
        };
        Push { name: format!("{} in {}", edit.item.slug, file.path), file: pushed() }
    };
    edits.into_iter().map(push).collect()
}

/// All its edits are one suggestion. A file is added or removed only if it or the skill is named.
fn of_skill(survey: &Survey, main: &File, named: &Named) -> Result<Option<PushedFile>> {
    let (root, folder) = (survey.root(), paths::folder_of(&main.path));
    let item = main.items().first().context(NOT_AN_ITEM)?;
    let mut pushed =
        if main.is_edited() { of_file(survey, main)? } else { about(survey, main, &item.id, item.version)? };
    let is_named = |path: &str| {
        named.0.iter().any(|named| is_within(path, named) && is_within(named, folder.trim_end_matches('/')))
    };
    let known: Vec<&File> = survey.files.iter().filter(|file| file.path.starts_with(folder)).collect();
    for file in &known {
        let Some(Role::SkillFile(inner)) = file.wanted.as_ref().map(|wanted| &wanted.role) else { continue };
        ensure!(!file.has_merge_conflict(), "{}: {CONFLICT}", file.path);
        let content = match &file.present {
            Some(present) if file.is_edited() && may_send(file, named) => Some(text(&file.path, present)?),
            None if file.locked.is_some() && is_named(&file.path) => None,
            present => {
                let is_changed = file.is_edited() || (present.is_none() && file.locked.is_some());
                pushed.unnamed_files.extend(is_changed.then(|| inner.clone()));
                continue;
            }
        };
        pushed.files.insert(inner.clone(), content.map(|content| as_stored(&file.path, content, file)));
        pushed.hashes.push(written::loose_hash(&file.path, file.present.as_deref().unwrap_or(file.path.as_bytes())));
        pushed.base_version = pushed.base_version.min(file.items().first().map(|item| item.version));
    }
    for inner in other_files(root, folder)? {
        let path = format!("{folder}{inner}");
        match known.iter().any(|file| file.path == path) {
            true => {}
            false if is_named(&path) => add_file(&mut pushed, root, folder, inner)?,
            false => pushed.unnamed_files.push(inner),
        }
    }
    pushed.unnamed_files.truncate(limits::SUGGESTED_FILES);
    Ok(Some(pushed).filter(|pushed| !pushed.hashes.is_empty()))
}

/// Git gives a text CRLF in a checkout on Windows.
fn as_stored(path: &str, content: String, file: &File) -> String {
    let stored =
        file.wanted.as_ref().and_then(|wanted| written::with_line_ends_of(&wanted.content, path, content.as_bytes()));
    let content = stored.map_or(content, |stored| String::from_utf8_lossy(&stored).into_owned());
    without_crlf_in_script(path, content)
}

fn without_crlf_in_script(path: &str, content: String) -> String {
    if written::is_script(path, content.as_bytes()) { content.replace("\r\n", "\n") } else { content }
}

/// Those beside a skill's `SKILL.md`, from its folder, without what editors and merges leave behind.
fn other_files(root: &Root, folder: &str) -> Result<Vec<String>> {
    let is_backup = |name: &str| ["~", ".bak", ".orig", ".rej", ".swp"].iter().any(|ending| name.ends_with(ending));
    let mut names = packing::shareable_files(&disk::resolve(&root.path, folder.trim_end_matches('/'))?)?;
    names.retain(|inner| !inner.eq_ignore_ascii_case(MAIN_FILE) && !is_backup(inner));
    Ok(names)
}

fn add_file(pushed: &mut PushedFile, root: &Root, folder: &str, inner: String) -> Result<()> {
    let path = format!("{folder}{inner}");
    let content = disk::read(&disk::resolve(&root.path, &path)?)?.unwrap_or_default();
    pushed.hashes.push(written::loose_hash(&path, &content));
    pushed.files.insert(inner, Some(without_crlf_in_script(&path, text(&path, &content)?)));
    Ok(())
}

/// Any file of a new skill stands for all of it.
fn of_new(root: &Root, named: &str) -> Result<PushedFile> {
    let in_repository = |path: &str| {
        let path = if root.is_home {
            Editor::ALL.iter().find_map(|editor| editor.path_in_repository(path))?
        } else {
            path.to_owned()
        };
        paths::is_read_by_any(&path).then_some(path)
    };
    let as_folder = format!("{named}/");
    let mut mains = paths::folders_above(&as_folder).map(|folder| format!("{folder}{MAIN_FILE}"));
    let skill = mains.find(|main| in_repository(main).is_some() && root.path.join(main).is_file());
    let place = skill.as_deref().unwrap_or(named);
    let whole = disk::read(&disk::resolve(&root.path, place)?)?
        .context("there is no such file. Name a new file, or the folder of a new skill")?;
    let path = in_repository(place).context(
        "no editor reads instructions there. Move it to such a place as .claude/commands/ or .cursor/rules/",
    )?;
    let part = if paths::is_any_rules_file(&path) { Part::OwnText } else { Part::Whole };
    let content = part.of(whole).context("it has no edit, and nothing outside the team's section. Edit it first")?;
    let mut pushed = PushedFile {
        editor: paths::editor_of(&path).to_owned(),
        text: text(place, &content)?,
        hashes: vec![written::loose_hash(place, &content)],
        source: source(root, place, ""),
        path,
        ..PushedFile::default()
    };
    if let Some(folder) = skill.as_deref().map(paths::folder_of) {
        other_files(root, folder)?.into_iter().try_for_each(|inner| add_file(&mut pushed, root, folder, inner))?;
    }
    Ok(pushed)
}

fn text(path: &str, content: &[u8]) -> Result<String> {
    let (text, encoding, is_malformed) = UTF_8.decode(content);
    if is_malformed || text.contains('\0') {
        bail!("{path} is not text in UTF-8. Save it as that, or ask an admin to add it in the library");
    }
    // The mark is a part of the bytes that are to come back.
    Ok(if encoding == UTF_8 { String::from_utf8_lossy(content) } else { text }.into_owned())
}

/// A hash, so that no path of this computer is sent.
fn source(root: &Root, path: &str, id: &str) -> String {
    written::hash(format!("{} {path} {id}", root.path.display()).as_bytes())
}
