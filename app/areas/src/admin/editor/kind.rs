//! The choice of a kind, and the fields of each. CSS shows those of the one that is chosen.

use domain::{PromptKind, Word};
use kit::{
    Erase,
    ui::{Checkbox, Choice, FormState, SelectField, TextArea, TextField, kind_name},
};
use leptos::prelude::*;

use super::{server::SavePrompt, skill_files::SkillFiles};
use crate::writing::{Editor, PromptForm};

#[component]
pub fn KindFields(editor: Editor) -> AnyView {
    let values = editor.values.get();
    let choices: Vec<Choice> = PromptKind::ALL.iter().map(|kind| Choice::new(kind, kind_name(*kind))).collect();
    view! {
        <div class="editor-kind">
            <SelectField name=field!(SavePrompt.form.kind) label=t!(editor.used_as) choices value=values.kind.as_str() />
        </div>
        <div data-kinds="named">
            <TextField name=field!(SavePrompt.form.name) label=t!(editor.name) hint=t!(editor.name_hint) value=values.name />
        </div>
        <div class="stack" data-kinds="subagent">
            <TextField
                name=field!(SavePrompt.form.tools)
                label=t!(subagent.tools)
                hint=t!(subagent.tools_hint)
                placeholder="Read, Grep, Glob"
                value=values.tools
            />
            <TextField
                name=field!(SavePrompt.form.model)
                label=t!(subagent.model)
                hint=t!(subagent.model_hint)
                value=values.model
            />
        </div>
        <div class="stack" data-kinds="rule">
            <TextField
                name=field!(SavePrompt.form.globs)
                label=t!(rule.globs)
                hint=t!(rule.globs_hint)
                placeholder="src/**/*.ts"
                value=values.globs
            />
            <Checkbox
                name=field!(SavePrompt.form.always_apply)
                label=t!(rule.always_apply)
                is_checked=values.always_apply
            />
            <TextField
                name=field!(SavePrompt.form.detect)
                label=t!(rule.detect)
                hint=t!(rule.detect_hint)
                value=values.detect
            />
        </div>
        <div class="stack" data-kinds="skill">
            <TextField name=field!(SavePrompt.form.slug) label=t!(skill.name) hint=t!(skill.name_hint) value=values.slug />
            <SkillFiles editor />
        </div>
    }
    .erased()
}

#[component]
pub fn FoldedFields(editor: Editor, imported_from: String) -> AnyView {
    let PromptForm { config, front_matter, is_detached, .. } = editor.values.get();
    let origin = (!imported_from.is_empty()).then(|| {
        view! {
            <Folded summary=t!(editor.origin) error_key="origin" starts_open=is_detached>
                <p class="field-help">{t!(editor.keeps_origin, path = imported_from)}</p>
                <Checkbox name=field!(SavePrompt.form.is_detached) label=t!(editor.detach) is_checked=is_detached />
            </Folded>
        }
    });
    view! {
        <Folded summary=t!(chat.config) error_key="config" starts_open=!config.is_empty()>
            <TextArea
                name=field!(SavePrompt.form.config)
                label=t!(chat.config_json)
                hint=t!(chat.config_hint)
                placeholder=Some(r#"{"temperature": 0.2}"#.to_owned())
                value=config
            />
        </Folded>
        <Folded summary=t!(editor.more_keys) error_key="front_matter" starts_open=!front_matter.is_empty()>
            <TextArea
                name=field!(SavePrompt.form.front_matter)
                label=t!(editor.front_matter)
                hint=t!(editor.front_matter_hint)
                value=front_matter
            />
        </Folded>
        {origin}
    }
    .erased()
}

#[component]
fn Folded(summary: &'static str, error_key: &'static str, starts_open: bool, children: Children) -> AnyView {
    let failure = FormState::get().failure;
    let is_refused = Memo::new(move |_| failure.read().as_ref().is_some_and(|failure| failure.details.has(error_key)));
    // Once it has opened for a refusal, it stays open while that is mended.
    let is_open = Memo::new(move |was_open| starts_open || is_refused.get() || was_open == Some(&true));
    view! { <details class="editor-folded" open=is_open><summary>{summary}</summary> {children()}</details> }.erased()
}
