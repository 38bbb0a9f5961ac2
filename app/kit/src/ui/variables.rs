//! A prompt's variables: the form in which they get values, and the text in which they stand out.

use std::collections::BTreeMap;

use domain::{
    hidden,
    link::Params,
    template::{self, Kind, Missing, Setting, Syntax, Variable},
};
use leptos::prelude::*;

use super::{Choice, Keyed, LocalForm, SelectField, TextArea, fields::control_id, revealed};
use crate::{
    Erase,
    browser::{self, forms},
    locale,
};

pub type Values = BTreeMap<String, String>;

/// More than anyone fills in by hand, and a bound on what a huge text can put on screen.
pub const MOST_VARIABLES: usize = 100;
/// Keeps a variable's name apart from the names that [`Params`] treats specially.
const PREFIX: &str = "value:";

/// `values` follows what is typed, and keeps the values of variables that are not on show. An empty field has none.
#[component]
pub fn VariableFields(id: &'static str, variables: Memo<Vec<Variable>>, values: RwSignal<Values>) -> AnyView {
    let read = move || {
        values.update(|all| {
            for (field, value) in forms::values(id).iter() {
                let name = field.strip_prefix(PREFIX).unwrap_or(field);
                match value {
                    "" => all.remove(name),
                    _ => all.insert(name.to_owned(), value.to_owned()),
                };
            }
        });
    };
    browser::on_mount(read);
    let field = move |variable: Variable| {
        let value = values.read_untracked().get(&variable.setting.name).cloned().unwrap_or_default();
        view! { <VariableField variable value /> }
    };
    view! {
        <LocalForm id on_input=Callback::new(move |_| read())>
            <Keyed on=variables let:variables>
                {variables.into_iter().take(MOST_VARIABLES).map(field).collect_view()}
            </Keyed>
        </LocalForm>
    }
    .erased()
}

/// Writes `values` into the fields of a [`VariableFields`].
pub fn show_values(form_id: &str, values: &Values) {
    forms::fill(
        form_id,
        &values.iter().fold(Params::default(), |all, (name, value)| all.with(&format!("{PREFIX}{name}"), value)),
    );
}

pub fn focus_variable(form_id: &str, name: &str) {
    browser::focus(browser::element(&control_id(form_id, &format!("{PREFIX}{name}"))));
}

#[component]
fn VariableField(variable: Variable, value: String) -> AnyView {
    let Variable { setting: Setting { name, kind, description, choices, .. }, default, is_required, is_argument } =
        variable;
    let label = if is_argument { format!("${name}") } else { name.clone() };
    let name = format!("{PREFIX}{name}");
    let hint = if is_required { format!("{} {description}", t!(variables.required)) } else { description };
    let (hint, default) = (hidden::revealed(&hint), default.as_deref().map(hidden::revealed));
    if kind == Kind::Choice {
        let unchosen = Choice::new("", default.as_deref().unwrap_or("–"));
        let choices: Vec<Choice> =
            [unchosen].into_iter().chain(choices.iter().map(|choice| Choice::new(choice, choice))).collect();
        return view! { <SelectField name label choices value hint /> }.erased();
    }
    // A text area even for one line, since an input would drop the line breaks of pasted code.
    view! { <TextArea name label value hint placeholder=default is_tall={kind == Kind::Multiline} /> }.erased()
}

pub fn filled_text(source: &str, syntax: &Syntax, values: &Values) -> Result<String, String> {
    let filled = template::fill(source, syntax, values, Missing::Keep);
    filled.map(|filled| filled.text).map_err(|error| error.phrase().get(locale::current()))
}

/// A chat, filled in, as the JSON that a model's API takes.
pub fn filled_messages(source: &str, syntax: &Syntax, values: &Values) -> Result<String, String> {
    let filled =
        template::fill(source, syntax, values, Missing::Keep).map_err(|error| error.phrase().get(locale::current()))?;
    serde_json::to_string(&filled.messages).map_err(|cause| cause.to_string())
}

/// The exact text, or with `values` filled in. Only for the browser: a parser would drop a leading line break.
#[component]
pub fn SourceText(source: String, syntax: Syntax, #[prop(optional_no_strip)] values: Option<Values>) -> AnyView {
    let pieces = match template::marked(&source, &syntax, values.as_ref()) {
        Ok(pieces) => pieces,
        Err(error) => vec![(error.phrase().get(locale::current()), false)],
    };
    let piece = |(text, is_variable): (String, bool)| {
        if is_variable { view! { <mark class="variable">{revealed(text)}</mark> }.erased() } else { revealed(text) }
    };
    view! { <pre class="source">{pieces.into_iter().map(piece).collect_view()}</pre> }.erased()
}
