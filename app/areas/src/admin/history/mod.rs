//! A prompt's versions: comparing them, making one live, labels and trials.

mod comparison;
mod dialogs;
mod server;
mod versions;

use domain::{Language, Reference, Word};
use kit::{
    Erase, paths,
    ui::{Address, Choice, Filters, Keyed, LinkButton, Loaded, PageHeader, SelectField, page_data},
};
use leptos::prelude::*;

use self::{
    comparison::ComparisonView,
    dialogs::VersionDialogs,
    server::{Compared, History, load_history},
    versions::{LabelTable, VersionTable},
};
use super::common::language_name;

#[component]
pub fn HistoryPage() -> AnyView {
    let address = Address::get();
    let compared = move || Compared {
        from: address.param("from").parse().ok(),
        to: address.param("to").parse().ok(),
        language: Language::parse(&address.param("language")).unwrap_or_default(),
    };
    let history = page_data(
        move || (address.org(), Reference::new(&address.param("of")), compared(), address.page()),
        |(org, prompt, compared, page)| load_history(org, prompt, compared, page),
    );
    view! { <Loaded resource=history let:history><PromptHistory history /></Loaded> }.erased()
}

#[component]
fn PromptHistory(history: Signal<History>) -> AnyView {
    let edit_url = Signal::derive(move || {
        history.with(|history| history.org.query().with("edit", &history.slug).url(paths::ADMIN))
    });
    let numbers = Memo::new(move |_| history.read().numbers.clone());
    let has_polish = Memo::new(move |_| history.read().has_polish);
    let languages =
        || [Choice::new("", language_name(Language::En)), Choice::new(Language::Pl, language_name(Language::Pl))];
    view! {
        <PageHeader
            title=Signal::derive(move || history.read().title.clone())
            intro=t!(history.intro)
        >
            <LinkButton href=edit_url label=t!(common.edit) />
        </PageHeader>
        <Filters names=&["from", "to", "language"]>
            <Keyed on=numbers let:numbers><VersionFilters numbers /></Keyed>
            {move || has_polish.get().then(|| view! {
                <SelectField name="language" label=t!(common.language) choices=languages() />
            })}
        </Filters>
        {move || view! { <ComparisonView comparison=history.read().comparison.clone() /> }}
        <VersionTable history />
        <LabelTable history />
        <VersionDialogs history />
    }
    .erased()
}

#[component]
fn VersionFilters(numbers: Vec<i64>) -> AnyView {
    let choices = |usual: &'static str, label: fn(i64) -> String| -> Vec<Choice> {
        [Choice::new("", usual)]
            .into_iter()
            .chain(numbers.iter().rev().map(|number| Choice::new(number, label(*number))))
            .collect()
    };
    let from = choices(t!(history.from_previous), |version| t!(history.from_version, version));
    let to = choices(t!(history.to_latest), |version| t!(history.to_version, version));
    view! {
        <SelectField name="from" label=t!(history.from) choices=from />
        <SelectField name="to" label=t!(history.to) choices=to />
    }
    .erased()
}
