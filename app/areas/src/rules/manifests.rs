//! Manifests that are dropped, chosen or pasted, and the rules that they call for.

use domain::{clutter::Clutter, limits, version};
use icondata_lu as icons;
use kit::{
    Erase,
    browser::{files::PickedFile, forms},
    ui::{Button, FilePicker, Icon, LocalForm, Notice, Picks, TextArea, Tone, reload_if_outdated, take_dropped_files},
};
use leptos::{prelude::*, task::spawn_local};

use super::{choice::Choosing, model::Suggested, server::suggest_rules};

const PASTE_FORM: &str = "paste";

#[derive(Clone, Copy)]
struct Reading {
    choosing: Choosing,
    /// One for each of the last manifests that could not be read.
    problems: RwSignal<Vec<String>>,
    is_busy: RwSignal<bool>,
}

#[component]
pub fn ManifestZone(choosing: Choosing) -> AnyView {
    let reading = Reading { choosing, problems: RwSignal::default(), is_busy: RwSignal::new(false) };
    let is_hovered = take_dropped_files(move |files| reading.read_files(files.unwrap_or_default()));
    let on_pick = Callback::new(move |files| reading.read_files(files));
    let paste = move || {
        let content = forms::values(PASTE_FORM).get("manifest").to_owned();
        reading.problems.set(Vec::new());
        if !content.trim().is_empty() {
            spawn_local(async move { reading.read(vec![(String::new(), content)]).await });
        }
    };
    let problems = move || {
        reading
            .problems
            .get()
            .into_iter()
            .map(|text| view! { <Notice tone=Tone::Danger>{text}</Notice> })
            .collect_view()
    };
    let reasons = move || {
        let chosen = choosing.choice.read();
        let suggested = choosing.suggested.get().into_iter().filter(|suggested| chosen.has(&suggested.id));
        let reason = |Suggested { title, because, manifest, .. }: Suggested| {
            let because =
                if because == manifest { manifest } else { t!(rules.because, dependency = because, manifest) };
            view! { <li><strong>{title}</strong> " " {because}</li> }
        };
        suggested.map(reason).collect_view()
    };
    view! {
        <div class="drop-zone" class:hovered=is_hovered data-scripted="" aria-busy=move || reading.is_busy.get().then_some("true")>
            <Icon icon=icons::LuFileJson />
            <p>{t!(rules.drop)} <small>{t!(rules.drop_hint)}</small></p>
            <FilePicker picks=Picks::Files on_pick>{t!(import.choose_files)}</FilePicker>
            <details>
                <summary>{t!(rules.paste)}</summary>
                <LocalForm id=PASTE_FORM>
                    <TextArea name="manifest" label=t!(rules.pasted) is_tall=true />
                    <Button on_click=paste>{t!(rules.find)}</Button>
                </LocalForm>
            </details>
            {problems}
            <div class="rule-reasons" role="status"><ul>{reasons}</ul></div>
        </div>
    }
    .erased()
}

impl Reading {
    fn read_files(self, mut files: Vec<PickedFile>) {
        // In a folder that was dropped, most files are no manifests.
        let is_wanted =
            |path: &str| domain::manifest::Format::named(path).is_some() && Clutter::find(path, |_| false).is_none();
        files.retain(|picked| picked.folder.is_empty() || is_wanted(&picked.path));
        files.sort_by_key(|picked| picked.path.matches('/').count());
        let too_many = (files.len() > limits::MANIFESTS).then(|| t!(rules.first_manifests, most = limits::MANIFESTS));
        let none = files.is_empty().then(|| t!(rules.no_manifest).to_owned());
        self.problems.try_set(too_many.into_iter().chain(none).collect());
        spawn_local(async move {
            let mut manifests: Vec<(String, String)> = Vec::new();
            for picked in files.into_iter().take(limits::MANIFESTS) {
                let name = picked.path.clone();
                if picked.file.size() > limits::MANIFEST_BYTES as f64 {
                    self.note(t!(manifests.too_large, name));
                } else if let Some(content) = picked.text().await {
                    manifests.push((name, content));
                } else {
                    self.note(t!(rules.not_readable, name));
                }
            }
            self.read(manifests).await;
        });
    }

    /// Each is sent alone, so that one which cannot be read does not hold up the others.
    async fn read(self, manifests: Vec<(String, String)>) {
        if self.is_busy.try_set(true).is_some() {
            return;
        }
        let org = untrack(|| self.choosing.address.org());
        let mut found: Vec<Suggested> = Vec::new();
        for (name, content) in manifests {
            match suggest_rules(org.clone(), name, content).await.inspect_err(reload_if_outdated) {
                Ok(suggested) => found.extend(suggested),
                Err(failure) => self.note(failure.message),
            }
        }
        // The page was left meanwhile.
        if self.is_busy.try_set(false).is_some() {
            return;
        }
        self.choosing.change(|choice| {
            for Suggested { id, .. } in &found {
                let versions = found.iter().filter(|other| other.id == *id).filter_map(|other| other.version);
                choice.remove(id);
                choice.rules.push(version::join(id, versions.min()));
            }
        });
        self.choosing.suggested.update(|all| {
            for suggested in found {
                if all.iter().all(|known| known.id != suggested.id) {
                    all.push(suggested);
                }
            }
        });
    }

    fn note(self, problem: String) {
        self.problems.try_update(|all| all.push(problem));
    }
}
