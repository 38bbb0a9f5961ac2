//! The rules to choose from. They are a real form, which with no script has a button to send it.

use domain::search::fold;
use icondata_lu as icons;
use kit::{
    Erase,
    browser::{self, forms},
    paths,
    ui::{Badge, HiddenFields, Icon, Keyed, Tone},
};
use leptos::{ev, prelude::*};

use super::{
    choice::{Choosing, RULE_FIELD, RuleChoice, id_of},
    model::{Catalog, Group, ListedRule},
};

const FORM_ID: &str = "rule-picker";

#[component]
pub fn RulePicker(catalog: Signal<Catalog>, choosing: Choosing) -> AnyView {
    let groups = Memo::new(move |_| catalog.read().groups.clone());
    let typed = untrack(|| choosing.address.param("search"));
    let search = RwSignal::new(fold(&typed));
    // Rules that this page does not list, such as another team's, stay in the link.
    let take_form = move || {
        let form = forms::values(FORM_ID);
        search.set(fold(form.get("search")));
        let mut ticked = RuleChoice::read(&form);
        choosing.change(|choice| {
            let is_listed = |id: &str| browser::exists(&format!("#{FORM_ID} [id='{}']", checkbox_id(id)));
            choice.rules.retain(|chosen| ticked.has(id_of(chosen)) || !is_listed(id_of(chosen)));
            // What is chosen already keeps its version, and what is ticked anew has none.
            ticked.rules.retain(|chosen| !choice.has(id_of(chosen)));
            choice.rules.extend(ticked.rules.iter().map(|chosen| id_of(chosen).to_owned()));
        });
    };
    // Something may have been ticked or typed before the wasm arrived.
    browser::on_mount(take_form);
    let kept = move || {
        let values = choosing.address.query.get().without(&["rules", RULE_FIELD, "search", "dialog"]);
        view! { <HiddenFields values /> }
    };
    let label = t!(rules.search);
    view! {
        <form
            id=FORM_ID
            action=paths::RULES
            on:input=move |_| take_form()
            on:submit=|submit: ev::SubmitEvent| submit.prevent_default()
        >
            {kept}
            <search class="filters">
                <div class="field" data-input="search">
                    <Icon icon=icons::LuSearch />
                    <input id="filters-search" type="search" name="search" value=typed aria-label=label placeholder=label autocomplete="off" />
                </div>
                <button class="button unscripted">{t!(rules.show_files)}</button>
            </search>
            <Keyed on=groups let:groups>
                {groups.into_iter().map(|group| view! { <RuleGroup group choosing search /> }).collect_view()}
            </Keyed>
            <p class="rules-none">{t!(rules.none_match)}</p>
        </form>
    }
    .erased()
}

#[component]
fn RuleGroup(group: Group, choosing: Choosing, search: RwSignal<String>) -> AnyView {
    let Group { title, stacks } = group;
    let stack = |(name, rules): (String, Vec<ListedRule>)| {
        let rule = |rule: ListedRule| {
            let words = fold(&format!("{title} {name} {} {} {}", rule.id, rule.title, rule.description));
            let is_found = Signal::derive(move || search.read().split_whitespace().all(|word| words.contains(word)));
            view! { <RuleToggle rule choosing is_found /> }
        };
        let rules = rules.into_iter().map(rule).collect_view();
        view! { <div class="rule-stack" role="group" aria-label=name.clone()><p>{name.clone()}</p><div>{rules}</div></div> }
    };
    let stacks = stacks.into_iter().map(stack).collect_view();
    view! { <section class="rule-group"><h2>{title.clone()}</h2> {stacks}</section> }.erased()
}

#[component]
fn RuleToggle(rule: ListedRule, choosing: Choosing, is_found: Signal<bool>) -> AnyView {
    let ListedRule { id, title, description, is_teams } = rule;
    let own = id.clone();
    let is_chosen = Memo::new(move |_| choosing.choice.read().has(&own));
    // With no script, the form is all that carries a version on.
    let value = choosing.choice.get_untracked().rules.into_iter().find(|chosen| id_of(chosen) == id);
    let checkbox: NodeRef<leptos::html::Input> = NodeRef::new();
    // Only a change counts, or a tick from before the wasm arrived would be undone.
    let mut was_chosen = is_chosen.get_untracked();
    browser::watch(move || {
        if std::mem::replace(&mut was_chosen, is_chosen.get()) != was_chosen {
            checkbox.get_untracked().inspect(|checkbox| checkbox.set_checked(was_chosen));
        }
    });
    view! {
        <label class="rule-toggle" title=description hidden=move || !is_found.get()>
            <input
                node_ref=checkbox
                id=checkbox_id(&id)
                type="checkbox"
                name=RULE_FIELD
                value=value.unwrap_or_else(|| id.clone())
                checked=is_chosen.get_untracked()
                autocomplete="off"
            />
            <span lang="en">{title}</span>
            {is_teams.then(|| view! { <Badge tone=Tone::Accent text=t!(rules.team) /> })}
        </label>
    }
    .erased()
}

fn checkbox_id(rule: &str) -> String {
    format!("rule-{}", rule.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_"))
}
