//! Shorthand for the server functions that describe sheets.

use domain::link::Params;
use leptos::server_fn::ServerFn;
use service::paging::{Page, PageRequest};

use super::{Call, Column, Command, Control, FormSpec, Look, Panel, Part, Row, Table};
use crate::ui::{Field, Input, Symbol, Tone};

const PAGE_ROWS: i64 = 25;

/// The numbered page that the query asks for.
pub fn page_request(query: &Params) -> PageRequest {
    PageRequest::numbered(query.get("page").parse::<u32>().map_or(1, i64::from), PAGE_ROWS)
}

impl Table {
    /// A column with no label holds a row's actions.
    pub fn new(labels: &[&str], rows: Vec<Row>) -> Self {
        let columns = labels.iter().map(|label| Column { label: (*label).to_owned(), ..Column::default() });
        Self { columns: columns.collect(), rows, ..Self::default() }
    }

    pub fn titled(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    pub fn or_empty(self, title: &str, text: &str, next_step: Option<(&str, String)>) -> Self {
        Self {
            empty: (title.to_owned(), text.to_owned(), next_step.map(|(label, url)| (label.to_owned(), url))),
            ..self
        }
    }

    /// Adds numbered links, and the way back from a page past the end. Call it after [`Self::or_empty`].
    pub fn paged<T>(mut self, page: &Page<T>, query: &Params, path: &str) -> Self {
        let (total, offset) = (page.total.unwrap_or_default(), page_request(query).offset);
        let (current, last) = (offset / PAGE_ROWS + 1, (total + PAGE_ROWS - 1) / PAGE_ROWS);
        let url = |number: i64| query.clone().with("page", &number.to_string()).url(path);
        if total > 0 && current > last {
            return self.or_empty(
                "This page is empty",
                "The list ends before it.",
                Some(("Go to the last page", url(last))),
            );
        }
        let of = crate::visit::current().map_or("of", |visit| visit.language().pick("of", "z"));
        self.range = format!("{}–{} {of} {total}", offset + 1, total.min(offset + PAGE_ROWS));
        let mut numbers: Vec<i64> = [1].into_iter().chain(current - 2..=current + 2).chain([last]).collect();
        numbers.retain(|number| last > 1 && (1..=last).contains(number));
        numbers.dedup();
        for (index, number) in numbers.iter().enumerate() {
            if index > 0 && number - numbers[index - 1] > 1 {
                self.pages.push(("…".to_owned(), String::new()));
            }
            self.pages.push((number.to_string(), if *number == current { String::new() } else { url(*number) }));
        }
        self
    }
}

impl Panel {
    pub fn new(symbol: Symbol, title: &str) -> Self {
        Self { symbol: Some(symbol), title: title.to_owned(), ..Self::default() }
    }

    pub fn saying(mut self, paragraph: impl Into<String>) -> Self {
        self.paragraphs.push(paragraph.into());
        self
    }

    pub fn with_form(self, form: FormSpec) -> Self {
        Self { form: Some(form), ..self }
    }

    pub fn with_link(mut self, look: Look, label: &str, command: Command) -> Self {
        self.links.push(Control::new(look, label, command));
        self
    }
}

impl Row {
    /// A row with one part in each cell but the last.
    pub fn of(parts: impl IntoIterator<Item = Part>, controls: impl IntoIterator<Item = Part>) -> Self {
        Self::new(parts.into_iter().map(|part| vec![part]).chain([controls.into_iter().collect()]).collect())
    }

    pub fn new(cells: Vec<Vec<Part>>) -> Self {
        Self { cells, is_nested: false }
    }
}

impl Call {
    pub fn to<F: ServerFn>(params: Params) -> Self {
        Self { endpoint: F::PATH.to_owned(), params }
    }
}

impl Control {
    pub fn new(look: Look, label: &str, command: Command) -> Self {
        Self { id: None, label: label.to_owned(), full_label: None, symbol: None, look, command }
    }

    pub fn add(label: &str, url: String) -> Self {
        Self { symbol: Some(Symbol::Add), ..Self::new(Look::Primary, label, Command::Open(url)) }
    }
}

impl Part {
    pub fn link(label: &str, url: String) -> Self {
        Self::Control(Control::new(Look::Link, label, Command::Open(url)))
    }

    pub fn button(label: &str, command: Command) -> Self {
        Self::Control(Control::new(Look::Small, label, command))
    }

    /// An icon button in the row of the thing with this id and name.
    pub fn icon(symbol: Symbol, label: &str, (id, name): (impl std::fmt::Display, &str), command: Command) -> Self {
        Self::Control(Control {
            id: Some(format!("row-{id}-{symbol}")),
            full_label: Some(format!("{label}: {name}")),
            symbol: Some(symbol),
            ..Control::new(Look::Icon, label, command)
        })
    }

    pub fn toggle(label: String, call: Call, is_on: bool, (off, on): (&str, &str)) -> Self {
        Self::Control(Control::new(Look::Button, &label, Command::Toggle(call, is_on, (off.to_owned(), on.to_owned()))))
    }
}

impl Command {
    pub fn post<F: ServerFn>(params: Params) -> Self {
        Self::Post(Call::to::<F>(params), None)
    }

    pub fn ask<F: ServerFn>(params: Params, title: String, text: &str) -> Self {
        Self::Post(Call::to::<F>(params), Some((title, text.to_owned(), Tone::Danger)))
    }

    /// Still asks, but not as if something could be lost.
    pub fn harmless(self) -> Self {
        match self {
            Self::Post(call, Some((title, text, _))) => Self::Post(call, Some((title, text, Tone::Accent))),
            other => other,
        }
    }

    pub fn only_if(self, is_possible: bool) -> Self {
        if is_possible { self } else { Self::Disabled }
    }
}

impl FormSpec {
    pub fn new(title: &str, call: Call, mut fields: Vec<Field>, submit: &str, close: String) -> Self {
        let start =
            fields.iter().position(|field| field.input == Input::Password).filter(|_| !fields[0].value.is_empty());
        if let Some(first) = fields.get_mut(start.unwrap_or(0)) {
            first.autofocus = true;
        }
        let key = call.params.url(&call.endpoint);
        let (title, submit) = (title.to_owned(), submit.to_owned());
        Self {
            key,
            title,
            text: String::new(),
            endpoint: call.endpoint,
            hidden: call.params,
            fields,
            submit,
            alternative: None,
            close,
        }
    }

    /// A panel's form, which has no title and nothing to close.
    pub fn of<F: ServerFn>(hidden: Params, fields: Vec<Field>, submit: &str) -> Self {
        Self::new("", Call::to::<F>(hidden), fields, submit, String::new())
    }

    pub fn explained(self, text: impl Into<String>) -> Self {
        Self { text: text.into(), ..self }
    }
}

/// A whole number from a form. An empty field gives none.
pub fn number(field: &str, text: &str) -> domain::Result<Option<i64>> {
    let parse = |text: &str| text.parse().map_err(|_| domain::Error::invalid(field, "Use a whole number."));
    Some(text.trim()).filter(|text| !text.is_empty()).map(parse).transpose()
}
