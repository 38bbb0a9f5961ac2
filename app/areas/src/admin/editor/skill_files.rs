//! A skill's files in the editor. Each is uploaded when it is chosen, and the save names them by their hashes.

use domain::{
    clutter::{self, Clutter},
    limits,
    skill::{self, MAIN_FILE, SkillFile},
};
use icondata_lu as icons;
use kit::{
    Erase,
    answer::Failure,
    browser::{events::Events, files::PickedFile},
    locale, paths,
    ui::{Button, FilePicker, FormState, Hidden, Icon, Keyed, Picks, Question, Screen, file_size},
};
use leptos::{ev, prelude::*, task::spawn_local};

use super::server::{SavePrompt, read_skill};
use crate::{
    admin::common::some_names,
    writing::{Editor, PromptForm},
};

#[derive(Clone, Copy)]
struct Uploads {
    screen: Screen,
    editor: Editor,
    /// How many are on their way.
    waiting: RwSignal<usize>,
}

#[component]
pub fn SkillFiles(editor: Editor) -> AnyView {
    let uploads = Uploads { screen: Screen::get(), editor, waiting: FormState::get().uploads };
    let json = Memo::new(move |_| editor.values.read().files.clone());
    let status =
        move || Some(uploads.waiting.get()).filter(|count| *count > 0).map(|count| t!(skill.uploading, left = count));
    let add = Callback::new(move |picked: Vec<PickedFile>| {
        if let Some(main) = picked.iter().find(|file| file.path == MAIN_FILE) {
            uploads.take_text(main.clone());
        }
        uploads.send(uploads.without_private(placed(picked)));
    });
    let rows = move || {
        let files = editor.values.read_untracked().skill_files();
        files.into_iter().map(|file| view! { <FileRow uploads file /> }).collect_view()
    };
    view! {
        <div class="skill-files" role="group" aria-label=t!(skill.files)>
            <p class="label">{t!(skill.files)}</p>
            <Keyed on=json let:json>
                <Hidden name=field!(SavePrompt.form.files) value=json />
                <ul>{rows()}</ul>
            </Keyed>
            <div class="actions">
                <FilePicker class="button small" picks=Picks::Files on_pick=add>{t!(skill.add_files)}</FilePicker>
                <FilePicker class="button small" picks=Picks::Folder on_pick=add>{t!(skill.add_folder)}</FilePicker>
            </div>
            <p class="field-help" role="status">{status}</p>
        </div>
    }
    .erased()
}

#[component]
fn FileRow(uploads: Uploads, file: SkillFile) -> AnyView {
    let editor = uploads.editor;
    let download = saved_url(editor, &file).map(|url| {
        let label = t!(skill.download_path, path = file.path);
        view! { <a class="icon-button" href=url download="" aria-label=label><Icon icon=icons::LuDownload /></a> }
    });
    let SkillFile { path, size, executable, .. } = file;
    let own = StoredValue::new(path.clone());
    let edit = move |change: &dyn Fn(&mut SkillFile)| {
        editor.change_files(|files| files.iter_mut().filter(|file| file.path == *own.read_value()).for_each(change));
    };
    let rename = move |change: ev::Event| {
        let path = event_target_value(&change).trim().to_owned();
        edit(&|file| file.path.clone_from(&path));
    };
    let replace = Callback::new(move |picked: Vec<PickedFile>| {
        uploads.send(picked.into_iter().map(|picked| PickedFile { path: own.get_value(), ..picked }).collect());
    });
    let remove = move || editor.change_files(|files| files.retain(|file| file.path != *own.read_value()));
    let replace_label = t!(skill.replace, path);
    view! {
        <li>
            <input type="text" value=path.clone() title=path.clone() aria-label=t!(skill.path_of, path) on:change=rename />
            <span>{file_size(size)}</span>
            <label>
                <input
                    type="checkbox"
                    checked=executable
                    aria-label=t!(skill.executable_file, path)
                    on:change=move |_| edit(&|file| file.executable = !executable)
                />
                {t!(skill.executable)}
            </label>
            <span>{download}</span>
            <FilePicker class="icon-button" picks=Picks::OneFile on_pick=replace>
                <Icon icon=icons::LuUpload />
                <span class="visually-hidden">{replace_label}</span>
            </FilePicker>
            <Button class="icon-button" label=t!(skill.remove, path) on_click=remove><Icon icon=icons::LuX /></Button>
        </li>
    }
    .erased()
}

/// There is none for a file that is not saved yet.
fn saved_url(editor: Editor, file: &SkillFile) -> Option<String> {
    let opened = editor.opened.read_value();
    let saved = opened.saved.skill_files().into_iter().find(|saved| saved.sha256 == file.sha256)?;
    let query = opened.org.query().with("version", &opened.version?.to_string());
    Some(query.url(&paths::skill_file(&opened.saved.slug, &saved.path)))
}

/// A folder that is chosen goes into the skill as a folder, unless it is the skill's own.
fn placed(mut picked: Vec<PickedFile>) -> Vec<PickedFile> {
    let is_the_skills = picked.iter().any(|file| file.path == MAIN_FILE && !file.folder.is_empty());
    let is_clutter = |path: &str| Clutter::find(path, |_| false).is_some_and(|(_, found)| found.is_never_in_a_skill());
    picked.retain(|file| !(is_clutter(&file.path) || file.path == MAIN_FILE));
    for file in picked.iter_mut().filter(|file| !is_the_skills && !file.folder.is_empty()) {
        file.path = format!("{}/{}", file.folder, file.path);
    }
    picked
}

impl Uploads {
    /// `SKILL.md` is the skill's text, and goes into the editor's fields.
    fn take_text(self, main: PickedFile) {
        let org = self.editor.opened.read_value().org.clone();
        self.waiting.update(|count| *count += 1);
        spawn_local(async move {
            let read = match main.text().await {
                Some(source) => read_skill(org, source).await.map_err(|failure| failure.message),
                None => Err(t!(skill.not_read).to_owned()),
            };
            if self.waiting.try_update(|count| *count -= 1).is_none() {
                return;
            }
            let read = match read {
                Ok(read) => read,
                Err(reason) => return self.screen.warn(&format!("{MAIN_FILE}: {reason}")),
            };
            let typed = self.editor.values.read_untracked().markdown_body_en.clone();
            let is_free = typed.trim().is_empty() || typed == read.markdown_body_en;
            let fill_in = move || self.editor.fill_in(|values| put_text(values, read.clone()));
            if is_free {
                return fill_in();
            }
            let question = Question::new(t!(skill.ask_take_text), t!(skill.text_will_go));
            self.screen.ask(question.answered_by(t!(skill.take_text)).declined_by(t!(skill.keep_text)), fill_in);
        });
    }

    /// Such a file goes in only when someone chooses it, and not because it lies in a folder.
    fn without_private(self, mut picked: Vec<PickedFile>) -> Vec<PickedFile> {
        let is_private =
            |file: &mut PickedFile| !file.folder.is_empty() && file.path.split('/').any(clutter::is_private);
        let private: Vec<String> = picked.extract_if(.., is_private).map(|file| file.path).collect();
        if !private.is_empty() {
            self.screen.warn(&t!(skill.private_left_out, paths = some_names(&private)));
        }
        picked
    }

    /// One with a path that the skill has replaces that file.
    fn send(self, picked: Vec<PickedFile>) {
        let mut wanted = self.editor.values.read_untracked().skill_files();
        wanted.retain(|file| picked.iter().all(|new| new.path != file.path));
        let unsent = |new: &PickedFile| SkillFile {
            path: new.path.clone(),
            size: new.file.size() as u64,
            ..SkillFile::default()
        };
        wanted.extend(picked.iter().take(limits::SKILL_FILES + 1).map(unsent));
        if let Err(refusal) = skill::check_files(&wanted) {
            return self.screen.warn(&refusal.phrase().get(locale::current()));
        }
        let url = self.editor.opened.read_value().org.url(paths::SKILL_UPLOAD);
        self.waiting.update(|count| *count += picked.len());
        spawn_local(async move {
            for PickedFile { path, file, .. } in picked {
                let sent: Result<SkillFile, Failure> =
                    async { Events::post(&url, file.into(), None).await?.next().await }.await;
                // The editor has closed.
                if self.waiting.try_update(|count| *count -= 1).is_none() {
                    return;
                }
                match sent {
                    Ok(file) => self.editor.change_files(|files| put(files, SkillFile { path, ..file })),
                    Err(failure) => self.screen.warn(&format!("{path}: {}", failure.message)),
                }
            }
        });
    }
}

fn put(files: &mut Vec<SkillFile>, new: SkillFile) {
    match files.iter_mut().find(|file| file.path == new.path) {
        Some(old) => *old = SkillFile { executable: old.executable, ..new },
        None => files.push(new),
    }
}

fn put_text(values: &mut PromptForm, read: PromptForm) {
    values.markdown_body_en = read.markdown_body_en;
    values.front_matter = read.front_matter;
    if values.title_en.is_empty() {
        values.title_en.clone_from(&read.slug);
    }
    for (field, text) in [(&mut values.slug, read.slug), (&mut values.description_en, read.description_en)] {
        if !text.is_empty() {
            *field = text;
        }
    }
}
