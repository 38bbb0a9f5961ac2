//! Import and export. The preview and the import each send the files, so the server keeps nothing between them.

pub mod report;

use domain::link::Params;
use leptos::prelude::*;
use report::Shown;
use web_sys::{AbortController, Blob, File, HtmlInputElement};

use crate::{
    browser::{self, Turns, forms},
    paths, rpc,
    shell::Shell,
    ui::{self, Choice, Field, Input, Symbol, Tone, dynamic, icon, sheet::table},
};

const FORM_ID: &str = "import";
const ENCODINGS: [&str; 6] = ["UTF-8", "windows-1250", "windows-1252", "ISO-8859-2", "windows-1251", "UTF-16LE"];

#[derive(Clone, Copy)]
struct Importing {
    shell: Shell,
    /// Each with its path.
    files: StoredValue<Vec<(String, File)>, LocalStorage>,
    /// Absent while nothing runs.
    progress: RwSignal<Option<String>>,
    outcome: RwSignal<Option<Result<Shown, String>>>,
    /// Whether the last run sent the mapping. Saving must send what its preview did.
    sent_mapping: StoredValue<bool>,
    /// Of the preview that is running.
    stopper: StoredValue<Option<AbortController>, LocalStorage>,
    turns: Turns,
}

impl Importing {
    fn choose(self, input: &HtmlInputElement) {
        let list =
            input.files().into_iter().flat_map(|list| (0..list.length()).filter_map(move |index| list.get(index)));
        let path = |file: &File| {
            let relative = js_sys::Reflect::get(file, &"webkitRelativePath".into()).ok()?.as_string()?;
            Some(relative.split_once('/')?.1.to_owned())
        };
        self.files.set_value(list.map(|file| (path(&file).unwrap_or_else(|| file.name()), file)).collect());
        // Or choosing the same file again, mended, would go unnoticed.
        input.set_value("");
        self.outcome.set(None);
        self.run(true, false);
    }

    /// The body is a line of options, in which `file` gives each file's length and path, and then the files.
    fn run(self, dry_run: bool, keeps_mapping: bool) {
        self.sent_mapping.set_value(keeps_mapping);
        let files = self.files.get_value();
        let options = forms::values(FORM_ID).with("dry_run", if dry_run { "true" } else { "" });
        let options = if keeps_mapping {
            options
        } else {
            options.only(&["collection", "encoding", "publish", "skip_refused", "dry_run"])
        };
        let listing: String = files
            .iter()
            .map(|(path, file)| {
                format!("&{}", Params::default().with("file", &format!("{} {path}", file.size())).encode())
            })
            .collect();
        let parts: js_sys::Array = [format!("{}{listing}\n", options.encode()).into()]
            .into_iter()
            .chain(files.iter().map(|(_, file)| wasm_bindgen::JsValue::from(file)))
            .collect();
        let (Ok(body), false) = (Blob::new_with_blob_sequence(&parts), files.is_empty()) else { return };
        let (turn, url) = (self.turns.take(), paths::in_org(paths::IMPORT_RUN, &untrack(|| self.shell.org_slug())));
        self.progress.set(Some("Sending…".to_owned()));
        let stopper = AbortController::new().ok().filter(|_| dry_run);
        let stop = stopper.as_ref().map(AbortController::signal);
        if let Some(replaced) = self.stopper.try_update_value(|running| std::mem::replace(running, stopper)).flatten() {
            replaced.abort();
        }
        browser::spawn(async move {
            let on_event = |event: &Params| {
                _ = event.optional("progress").map(|told| self.progress.try_set(Some(told.to_owned())))
            };
            let ending = browser::events::follow(&url, body.into(), stop.as_ref(), &on_event).await;
            if self.turns.is_current(turn) {
                self.progress.set(None);
                self.outcome.set(Some(ending.and_then(|json| rpc::parse(&json).map_err(|failure| failure.message))));
                if !keeps_mapping {
                    browser::reveal(".import-summary");
                }
            }
        });
    }
}

pub fn page() -> AnyView {
    super::frame(|| {
        ui::set_title(|| "Import and export".to_owned());
        let importing = Importing {
            shell: Shell::get(),
            files: StoredValue::new_local(Vec::new()),
            progress: RwSignal::new(None),
            outcome: RwSignal::new(None),
            sent_mapping: StoredValue::new(false),
            stopper: StoredValue::new_local(None),
            turns: Turns::new(),
        };
        view! {
            <div class="sheet-head">
                <div>
                    <h1>"Import"</h1>
                    <p>"CSV, TSV, xlsx, JSON, Markdown or text, alone, in a folder or in a zip. You see a preview before anything is saved."</p>
                </div>
                <div class="actions">{picker(importing, "Choose a folder", true)} {picker(importing, "Choose files", false)}</div>
            </div>
            {options(importing)}
            {dynamic(move || outcome(importing))}
            {export(importing.shell)}
        }
        .into_any()
    })
}

fn picker(importing: Importing, label: &'static str, is_folder: bool) -> AnyView {
    let disabled = move || !importing.shell.hydrated.get() || importing.progress.read().is_some();
    let input = view! { <input type="file" multiple class="visually-hidden" disabled=disabled on:change=move |change| importing.choose(&event_target(&change)) /> };
    view! { <label class=if is_folder { "button" } else { "button primary" }>{label} {input.attr("webkitdirectory", is_folder)}</label> }.into_any()
}

fn options(importing: Importing) -> AnyView {
    let encodings = [Choice::new("", "Detect")].into_iter().chain(ENCODINGS.map(|name| Choice::new(name, name)));
    let fields = [
        Field {
            placeholder: Some("Imported".to_owned()),
            ..Field::new(Input::Text, "collection", "Collection, if a record names none")
        },
        Field::select("encoding", "Encoding", encodings.collect()),
        Field::new(Input::Checkbox, "publish", "Publish records that have no status"),
        Field::new(Input::Checkbox, "skip_refused", "Leave refused records out"),
    ];
    let mapping = Memo::new(move |_| {
        importing.outcome.read().iter().flatten().flat_map(|shown| shown.mapping.clone()).collect::<Vec<Field>>()
    });
    let mapping = dynamic(move || {
        let fields = mapping.get();
        // Nested, so that each preview gets new controls, set as the server understood the columns.
        let controls = dynamic(move || {
            fields
                .iter()
                .map(|field| field.clone().view(FORM_ID, Signal::default()))
                .collect::<Vec<AnyView>>()
                .into_any()
        });
        view! { <fieldset hidden=mapping.read().is_empty()><legend>"What the columns hold"</legend>{controls}</fieldset> }.into_any()
    });
    // In another encoding the headers read differently, so their mapping no longer holds.
    let preview = move |change: web_sys::Event| {
        importing
            .run(true, event_target::<web_sys::Element>(&change).get_attribute("name").as_deref() != Some("encoding"));
    };
    view! {
        <form id=FORM_ID class="import-options" on:change=preview on:submit=|submit| submit.prevent_default()>
            {fields.map(|field| field.view(FORM_ID, Signal::default()))}
            {mapping}
        </form>
    }
    .into_any()
}

fn outcome(importing: Importing) -> AnyView {
    if let Some(progress) = importing.progress.get() {
        return ui::notice(Tone::Accent, progress.into_any());
    }
    match importing.outcome.get() {
        None => ().into_any(),
        Some(Err(reason)) => ui::notice(Tone::Danger, reason.into_any()),
        Some(Ok(Shown { tone, summary, notes, can_import, table, .. })) => view! {
            <div class="import-summary">
                {ui::notice(tone, view! { <strong>{summary}</strong> {notes.into_iter().map(|note| view! { <p>{note}</p> }).collect_view()} }.into_any())}
                {can_import.then(|| ui::button("button primary", "Import".into_any(), move || importing.run(false, importing.sent_mapping.get_value())))}
            </div>
            {table::view(&table)}
        }
        .into_any(),
    }
}

fn export(shell: Shell) -> AnyView {
    let link = |(format, label): (&'static str, &'static str)| {
        let url = move || Params::default().with("org", &shell.org_slug()).with("format", format).url(paths::EXPORT);
        view! { <a class="button" href=url download="">{icon(Symbol::Download)} {label}</a> }
    };
    view! {
        <div class="sheet-head export">
            <div>
                <h2>"Export"</h2>
                <p>"JSON holds everything, with every version. CSV and Markdown hold the text that members see, and drafts as they stand."</p>
            </div>
            <div class="actions">{[("json", "JSON"), ("csv", "CSV"), ("markdown", "Markdown zip")].map(link)}</div>
        </div>
    }
    .into_any()
}
