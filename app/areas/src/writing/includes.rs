//! The slugs that the editor offers after `{{>`.

use domain::include;
use kit::{
    Erase,
    answer::Failure,
    browser::{self, Attempts},
    viewer::OrgSlug,
};
use leptos::{ev, prelude::*, task::spawn_local};
use wasm_bindgen::JsCast;
use web_sys::HtmlTextAreaElement;

use super::state::Editor;

#[server(prefix = "/fn", endpoint = "admin/editor/slugs")]
async fn find_slugs(org: OrgSlug, #[server(default)] typed: String) -> Result<Vec<String>, Failure> {
    Ok(kit::visit::admin(&org)?.includable_slugs(&typed).await?)
}

/// Tells those who listen to the form of a change that a script made.
pub fn announce_input(area: &HtmlTextAreaElement) {
    let bubbling = web_sys::EventInit::new();
    bubbling.set_bubbles(true);
    let _ = web_sys::Event::new_with_event_init_dict("input", &bubbling).map(|input| area.dispatch_event(&input));
}

#[derive(Clone, Copy)]
struct Completion {
    slugs: RwSignal<Vec<String>>,
    chosen: RwSignal<usize>,
    attempts: Attempts,
}

impl Completion {
    fn offer(self, editor: Editor, area: &HtmlTextAreaElement) {
        let Some(typed) = unfinished_slug(area).filter(|_| editor.opened.read_value().is_admin) else {
            return self.close();
        };
        let attempt = self.attempts.begin();
        let finding = find_slugs(editor.opened.read_value().org.clone(), typed);
        spawn_local(async move {
            // The slug can still be typed, so a failure is not worth an interruption.
            let slugs = finding.await.unwrap_or_default();
            if self.attempts.is_newest(attempt) {
                self.chosen.set(0);
                self.slugs.set(slugs);
            }
        });
    }

    fn close(self) {
        self.attempts.begin();
        self.slugs.try_maybe_update(|slugs| (!std::mem::take(slugs).is_empty(), ()));
    }

    fn take(self, slug: &str) {
        self.close();
        let Some(area) = browser::select::<HtmlTextAreaElement>("textarea:focus") else { return };
        let (Some(typed), Some(end)) = (unfinished_slug(&area), caret(&area)) else { return };
        let start = end - typed.len() as u32;
        let (before, after) = around(&area, start);
        let space = if before.ends_with(' ') { "" } else { " " };
        let closing = if after[typed.len()..].trim_start_matches(' ').starts_with("}}") { "" } else { "}}" };
        let text = format!("{space}{slug}{closing}");
        let _ = area.set_range_text_with_start_and_end(&text, start, end);
        let _ = area.set_selection_range(start + text.len() as u32, start + text.len() as u32);
        announce_input(&area);
        self.close();
    }

    fn press(self, key: &ev::KeyboardEvent) {
        let slugs = self.slugs.get_untracked();
        let chosen = self.chosen.get_untracked();
        match (key.key().as_str(), slugs.get(chosen)) {
            (_, None) => return,
            ("ArrowDown", _) => self.chosen.set((chosen + 1) % slugs.len()),
            ("ArrowUp", _) => self.chosen.set((chosen + slugs.len() - 1) % slugs.len()),
            ("Enter" | "Tab", Some(slug)) => self.take(slug),
            ("Escape", _) => self.close(),
            ("ArrowLeft" | "ArrowRight" | "Home" | "End", _) => return self.close(),
            _ => return,
        }
        key.prevent_default();
        key.stop_propagation();
    }
}

fn caret(area: &HtmlTextAreaElement) -> Option<u32> {
    area.selection_start().ok().flatten()
}

/// The text before and after `place`, which counts as a browser does, in UTF-16.
fn around(area: &HtmlTextAreaElement, place: u32) -> (String, String) {
    let units: Vec<u16> = area.value().encode_utf16().collect();
    let (before, after) = units.split_at(units.len().min(place as usize));
    (String::from_utf16_lossy(before), String::from_utf16_lossy(after))
}

fn unfinished_slug(area: &HtmlTextAreaElement) -> Option<String> {
    include::unfinished_slug(&around(area, caret(area)?).0).map(str::to_owned)
}

/// It serves every text area among its children.
#[component]
pub fn SlugCompletion(editor: Editor, children: Children) -> AnyView {
    let completion = Completion { slugs: RwSignal::default(), chosen: RwSignal::new(0), attempts: Attempts::default() };
    let on_input = move |input: ev::Event| {
        if let Some(area) = input.target().and_then(|target| target.dyn_into().ok()) {
            completion.offer(editor, &area);
        }
    };
    let option = move |(place, slug): (usize, String)| {
        let taken = slug.clone();
        // On the press, so that the text area keeps the focus.
        let on_press = move |press: ev::MouseEvent| {
            press.prevent_default();
            completion.take(&taken);
        };
        let is_chosen = move || (completion.chosen.get() == place).to_string();
        view! { <li role="option" aria-selected=is_chosen on:mousedown=on_press>{slug}</li> }
    };
    let offered = move || {
        let slugs = Some(completion.slugs.get()).filter(|slugs| !slugs.is_empty())?;
        let options = slugs.into_iter().enumerate().map(option).collect_view();
        Some(view! { <ul class="completions" role="listbox" aria-label=t!(includes.completions)>{options}</ul> })
    };
    let spoken =
        move || completion.slugs.read().get(completion.chosen.get()).map(|slug| t!(includes.press_enter, slug));
    view! {
        <div
            class="editor-body"
            on:input=on_input
            on:keydown=move |key| completion.press(&key)
            on:focusout=move |_| completion.close()
        >
            {children()}
            {offered}
            <p class="visually-hidden" aria-live="polite">{spoken}</p>
        </div>
    }
    .erased()
}
