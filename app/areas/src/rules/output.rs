//! The chosen rules, and the files that they make for an editor.

use domain::{Word, editors::Editor, link::Params};
use icondata_lu as icons;
use kit::{
    Erase,
    browser::forms,
    paths,
    ui::{
        ActionButton, Checkbox, Choice, CopyButton, EmptyState, HiddenFields, Icon, Keyed, LocalForm, Notice,
        SelectField, Tone, revealed,
    },
};
use leptos::prelude::*;

use super::{
    choice::{Choosing, RuleChoice, id_of},
    model::{ListedRule, Output, ShownFile},
    server::CopyRule,
};

const FORM_ID: &str = "rule-editor";

#[component]
pub fn OutputPane(output: Signal<Output>, choosing: Choosing) -> AnyView {
    let left_out = move || {
        let count = Some(output.read().left_out).filter(|count| *count > 0)?;
        Some(view! { <Notice tone=Tone::Warning>{t!(rules.left_out, number = count)}</Notice> })
    };
    let shown = Memo::new(move |_| output.get());
    view! {
        <EditorChoice choosing />
        {left_out}
        {move || view! { <Chips chosen=output.read().chosen.clone() choosing /> }}
        <Keyed on=shown let:output><Files output choosing /></Keyed>
    }
    .erased()
}

#[component]
fn EditorChoice(choosing: Choosing) -> AnyView {
    let start = choosing.choice.get_untracked();
    let editors: Vec<Choice> = Editor::ALL.iter().map(|editor| Choice::new(editor.word, editor.name)).collect();
    let take_form = move || {
        let given = RuleChoice::read(&forms::values(FORM_ID));
        if (given.editor(), given.single_file)
            != choosing.choice.with_untracked(|choice| (choice.editor(), choice.single_file))
        {
            choosing.change(|choice| *choice = RuleChoice { rules: choice.rules.clone(), ..given });
        }
    };
    // First the form counts, which may have been changed before the wasm arrived. Later Back changes the form.
    let mut has_started = false;
    kit::browser::watch(move || {
        let choice = choosing.choice.get();
        match std::mem::replace(&mut has_started, true) {
            true => forms::fill(FORM_ID, &choice.written_into(Params::default()).with("editor", choice.editor().word)),
            false => untrack(take_form),
        }
    });
    let kept = move || view! { <HiddenFields values=choosing.choice.get().written_into(choosing.address.query.get()).only(&["org", "rules", "saved"]) /> };
    view! {
        <LocalForm id=FORM_ID class="rules-editor" on_input=Callback::new(move |_| take_form())>
            {kept}
            <SelectField name="editor" label=t!(rules.editor) choices=editors value=start.editor().word />
            <div hidden=move || choosing.choice.read().editor().rules.is_none()>
                <Checkbox name="single" label=t!(rules.single_file) is_checked=start.single_file />
            </div>
            <button class="button unscripted">{t!(rules.show_files)}</button>
        </LocalForm>
    }
    .erased()
}

#[component]
fn Chips(chosen: Vec<ListedRule>, choosing: Choosing) -> AnyView {
    if chosen.is_empty() {
        return ().erased();
    }
    let chip = |ListedRule { id, title, .. }: ListedRule| {
        let href = move || choosing.url_after(|choice| choice.remove(id_of(&id)));
        let label = t!(rules.remove, title);
        view! { <li><a href=href data-noscroll="" aria-label=label>{title} <Icon icon=icons::LuX /></a></li> }
    };
    let clear = move || choosing.url_after(|choice| choice.rules.clear());
    view! {
        <div class="rule-chips">
            <ul aria-label=t!(rules.chosen)>{chosen.into_iter().map(chip).collect_view()}</ul>
            <a class="button small" href=clear data-noscroll="">{t!(rules.clear)}</a>
        </div>
    }
    .erased()
}

#[component]
fn Files(output: Output, choosing: Choosing) -> AnyView {
    let Output { chosen, files, advice, origin, .. } = output;
    if files.is_empty() {
        return view! { <EmptyState icon=icons::LuListChecks title=t!(rules.empty) text=t!(rules.empty_text) /> }
            .erased();
    }
    // The rules that are on show, without any that were left out.
    let choice =
        RuleChoice { rules: chosen.iter().map(|rule| rule.id.clone()).collect(), ..choosing.choice.get_untracked() };
    let download = choice.written_into(choosing.address.org().query());
    let file = |ShownFile { path, content, warning }: ShownFile| {
        let href = download.clone().with("file", &path).url(paths::RULES_DOWNLOAD);
        let label = t!(rules.download_file, path);
        view! {
            <article class="rule-file">
                <header>
                    <h3>{path.clone()}</h3>
                    <CopyButton text=content.clone() />
                    <a class="button small" href=href download="" aria-label=label>{t!(library.download)}</a>
                </header>
                {warning.map(|warning| view! { <Notice tone=Tone::Warning>{warning}</Notice> })}
                <pre class="source" lang="en" tabindex="0" role="group" aria-label=path>{revealed(content)}</pre>
            </article>
        }
    };
    let single = if choice.single_file && choice.editor().rules.is_some() { " --single-file" } else { "" };
    let (format, rules) = (choice.editor().word, choice.rules.join(","));
    let pull = format!("shelf pull --url {origin} --format {format}{single} --rules {rules}");
    view! {
        <div class="rules-where">
            <div>
                <h2>{t!(rules.your_files)}</h2>
                <p>{t!(rules.where_they_go)} " " {advice.join(" ")}</p>
            </div>
            <a class="button primary" href=download.url(paths::RULES_DOWNLOAD) download="">
                <Icon icon=icons::LuDownload /> {t!(rules.download_zip)}
            </a>
        </div>
        {files.into_iter().map(file).collect_view()}
        <div class="rules-more">
            <p>{t!(rules.keep_current, flag = "--detect")}</p>
            <code>{pull}</code>
            <p>{t!(rules.model_written)}</p>
            <AdaptButtons chosen choosing />
        </div>
    }
    .erased()
}

/// For an admin, one for each built-in rule that is chosen.
#[component]
fn AdaptButtons(mut chosen: Vec<ListedRule>, choosing: Choosing) -> AnyView {
    let org = choosing.address.org();
    let has_library = choosing.screen.viewer.read_value().has_library();
    let is_admin = has_library && choosing.address.organization().is_some_and(|own| own.is_admin && own.slug == org.0);
    chosen.retain(|rule| !rule.is_teams && is_admin);
    let row = |ListedRule { id, title, .. }: ListedRule| {
        let call = CopyRule { org: org.clone(), rule: id };
        view! { <li><span>{title}</span> <ActionButton call label=t!(rules.adapt) /></li> }
    };
    let rows = (!chosen.is_empty()).then(|| chosen.into_iter().map(row).collect_view());
    rows.map(|rows| view! { <details><summary>{t!(rules.adapt_for_team)}</summary><p>{t!(rules.adapt_hint)}</p><ul>{rows}</ul></details> })
        .erased()
}
