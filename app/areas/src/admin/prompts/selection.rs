//! The prompts that are ticked. They stay ticked from page to page, but not under another filter or out of the list.

use domain::PromptId;
use kit::{
    Erase, browser,
    ui::{Screen, kept},
};
use leptos::prelude::*;

use super::model::{PromptList, PromptQuery};

#[derive(Clone, Copy)]
pub struct Selection(RwSignal<Vec<PromptId>>);

impl Selection {
    pub fn new(list: Signal<PromptList>) -> Self {
        let selection = kept(|| Self(RwSignal::default()));
        let filter = Memo::new(move |_| {
            list.with(|list| (list.org.clone(), PromptQuery { sort: None, reverse: false, ..list.query.clone() }))
        });
        let mut is_first = true;
        browser::watch(move || {
            if filter.with(|_| !std::mem::take(&mut is_first)) {
                selection.replace(Vec::new());
            }
        });
        let drawn_before: StoredValue<Option<PromptList>> = StoredValue::new(None);
        browser::watch(move || {
            let list = list.get();
            if let Some(before) = drawn_before.get_value() {
                selection.set(&list.dropped_since(&before), false);
            }
            drawn_before.set_value(Some(list));
        });
        selection
    }

    pub fn count(self) -> usize {
        self.0.read().len()
    }

    pub fn prompts(self) -> Vec<PromptId> {
        self.0.get_untracked()
    }

    pub fn replace(self, prompts: Vec<PromptId>) {
        self.0.try_set(prompts);
    }

    fn set(self, prompts: &[PromptId], is_ticked: bool) {
        self.0.update(|all| {
            all.retain(|id| !prompts.contains(id));
            all.extend(prompts.iter().filter(|_| is_ticked));
        });
    }
}

/// One box for all of `prompts`.
#[component]
pub fn SelectBox(selection: Selection, prompts: Vec<PromptId>, #[prop(into)] label: String) -> AnyView {
    let is_hydrated = Screen::get().is_hydrated;
    let total = prompts.len();
    let counted = prompts.clone();
    let ticked = ArcMemo::new(move |_| counted.iter().filter(|id| selection.0.read().contains(id)).count());
    let partly = ticked.clone();
    view! {
        <input
            type="checkbox"
            class="select-box"
            data-scripted=""
            autocomplete="off"
            aria-label=label
            disabled=move || !is_hydrated.get()
            prop:checked=move || ticked.get() == total
            prop:indeterminate=move || (1..total).contains(&partly.get())
            on:change=move |change| selection.set(&prompts, event_target_checked(&change))
        />
    }
    .erased()
}
