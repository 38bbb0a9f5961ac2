//! The form in which a prompt's variables are given values.

use std::collections::BTreeMap;

use domain::{
    link::Params,
    template::{self, Kind, Missing, Setting, Variable},
};
use leptos::prelude::*;

use super::{Choice, Field, Input, dynamic};
use crate::browser::{self, forms};

/// More than anyone fills in by hand, and a bound on what a huge text can put on screen.
pub const MOST_SHOWN: usize = 100;
/// Keeps a variable's name apart from those of other parameters.
pub const PREFIX: &str = "value:";

/// `values` follows what is typed, and keeps the values of variables that are not on show.
pub fn form(id: &'static str, variables: Memo<Vec<Variable>>, values: RwSignal<Params>) -> AnyView {
    let read = move || {
        let typed = forms::values(id);
        values.update(|all| *all = typed.iter().fold(all.clone(), |all, (name, value)| all.with(name, value)));
    };
    browser::on_mount(read);
    let fields = dynamic(move || {
        let known = values.get_untracked();
        let fields: Vec<Field> =
            variables.read().iter().take(MOST_SHOWN).map(|variable| field(variable, &known)).collect();
        // Nested, so that other variables get new controls, with no text left over in them.
        dynamic(move || {
            fields.iter().map(|field| field.clone().view(id, Signal::default())).collect::<Vec<AnyView>>().into_any()
        })
    });
    view! { <form id=id class="stack" on:input=move |_| read() on:submit=|submit| submit.prevent_default()>{fields}</form> }.into_any()
}

/// An empty field counts as no value.
pub fn filled(source: &str, settings: &[Setting], values: &Params) -> Result<String, String> {
    let filled = template::fill(source, settings, &by_name(values), Missing::Keep);
    filled.map(|filled| filled.text).map_err(|error| error.phrase().to_string())
}

pub fn by_name(values: &Params) -> BTreeMap<String, String> {
    values.iter().filter_map(|(name, value)| Some((name.strip_prefix(PREFIX)?.to_owned(), value.to_owned()))).collect()
}

fn field(Variable { setting, default, .. }: &Variable, known: &Params) -> Field {
    let name = format!("{PREFIX}{}", setting.name);
    let field = match setting.kind {
        Kind::Choice => {
            let choices = setting.choices.iter().map(|choice| Choice::new(choice, choice));
            Field::select(
                &name,
                &setting.name,
                [Choice::new("", default.as_deref().unwrap_or("–"))].into_iter().chain(choices).collect(),
            )
        }
        // A text area even for one line, since an input would drop the line breaks of pasted code.
        _ => Field::new(Input::Area, &name, &setting.name),
    };
    Field {
        placeholder: default.clone(),
        is_tall: setting.kind == Kind::Multiline,
        ..field.hint(&setting.description).value(known.get(&name))
    }
}
