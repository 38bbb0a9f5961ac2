//! A skill's files in its dialog.

use domain::{Reference, skill::MAIN_FILE};
use kit::{
    Erase,
    browser::Attempts,
    ui::{Screen, revealed},
};
use leptos::{ev, prelude::*, task::spawn_local};

use super::{
    model::{FileRow, OpenPrompt},
    server::load_file,
};

#[derive(Clone)]
pub struct OpenFile {
    row: FileRow,
    /// Absent for one that is not text, or too long to show.
    pub text: Option<String>,
}

/// Before the wasm arrives, each link downloads its file.
#[component]
pub fn FileTree(prompt: StoredValue<OpenPrompt>, open: RwSignal<Option<OpenFile>>) -> AnyView {
    let screen = Screen::get();
    let attempts = Attempts::default();
    let show = move |row: FileRow| {
        let attempt = attempts.begin();
        if row.path == MAIN_FILE {
            return open.set(None);
        }
        let loading =
            prompt.with_value(|prompt| load_file(prompt.org.clone(), Reference::new(&prompt.slug), row.path.clone()));
        spawn_local(async move {
            match loading.await {
                Ok(text) if attempts.is_newest(attempt) => open.set(Some(OpenFile { row, text })),
                Ok(_) => {}
                Err(failure) => screen.fail(&failure),
            }
        });
    };
    let item = move |row: FileRow| {
        let FileRow { name, depth, path, size, url } = row.clone();
        let content = if path.is_empty() {
            revealed(name)
        } else {
            let title = path.clone();
            let is_open = move || open.read().as_ref().map_or(MAIN_FILE, |file| &file.row.path) == path;
            let on_click = move |click: ev::MouseEvent| {
                click.prevent_default();
                show(row.clone());
            };
            view! {
                <a href=url download="" title=title aria-current=move || is_open().then_some("true") on:click=on_click>
                    <span>{revealed(name)}</span> " " <span class="count">{size}</span>
                </a>
            }
            .erased()
        };
        view! { <li data-depth=depth.min(5)>{content}</li> }
    };
    let rows = prompt.read_value().files.clone();
    (!rows.is_empty())
        .then(|| view! { <nav class="file-tree" aria-label=t!(skill.files)><ul>{rows.into_iter().map(item).collect_view()}</ul></nav> })
        .erased()
}

#[component]
pub fn ShownFile(file: OpenFile) -> AnyView {
    let OpenFile { row, text } = file;
    view! {
        <div class="file-head">
            <h3>{revealed(row.path)}</h3>
            <a href=row.url download="">{t!(skill.download_file)}</a>
        </div>
        <pre class="source">{revealed(text.unwrap_or_else(|| t!(skill.not_shown).to_owned()))}</pre>
    }
    .erased()
}
