use domain::link::Params;
use serde::{Deserialize, Serialize};

use crate::ui::{Field, Symbol, Tone};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sheet {
    pub title: String,
    pub intro: String,
    pub controls: Vec<Control>,
    /// Each figure's label and value.
    pub figures: Vec<(String, String)>,
    pub filters: Vec<Field>,
    /// A chart or a comparison, which the server has drawn and escaped.
    pub html: String,
    pub tables: Vec<Table>,
    pub dialog: Option<FormSpec>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Table {
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Such as `1–25 of 993`.
    pub range: String,
    /// Each page link's label and address. The current page and gaps have no address.
    pub pages: Vec<(String, String)>,
    /// Shown when there are no rows: a title, a text, and the label and address of the next step.
    pub empty: (String, String, Option<(String, String)>),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Column {
    pub label: String,
    /// The address that sorts by this column.
    pub sort_url: Option<String>,
    /// The value of `aria-sort`.
    pub sorted: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Row {
    pub cells: Vec<Vec<Part>>,
    /// Whether it belongs to the row above.
    pub is_nested: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Part {
    Text(String),
    Muted(String),
    /// A second line under the part before it.
    Detail(String),
    /// A number or a date, which on a narrow screen needs its column's label beside it.
    Figure(String),
    Code(String),
    /// Lines of code, on a line of their own.
    Block(String),
    Badge(Tone, String),
    Control(Control),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Control {
    /// Stays with the control when its row moves.
    pub id: Option<String>,
    pub label: String,
    /// Names the control's subject too, for people who do not see its row.
    pub full_label: Option<String>,
    pub symbol: Option<Symbol>,
    pub look: Look,
    pub command: Command,
}

words! {
    pub enum Look {
        Link = "row-link",
        Button = "button",
        Primary = "button primary",
        Small = "button small",
        /// The present choice among several.
        Chosen = "button small chosen",
        Icon = "icon-button",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Command {
    Open(String),
    /// Loads a new document, or a file.
    Load(String),
    Copy(String),
    /// Calls a server function, after asking if there is a question's title, text and tone.
    Post(Call, Option<(String, String, Tone)>),
    /// A switch that moves at once, and back if the call fails. It has a label for off and one for on.
    Toggle(Call, bool, (String, String)),
    Disabled,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Call {
    pub endpoint: String,
    pub params: Params,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FormSpec {
    /// Differs between any two forms of a page.
    pub key: String,
    pub title: String,
    pub text: String,
    pub endpoint: String,
    pub hidden: Params,
    pub fields: Vec<Field>,
    pub submit: String,
    /// The label of a second way to send the form, which sets the field `alternative`.
    pub alternative: Option<String>,
    /// In a dialog, the address that the page has without it.
    pub close: String,
}

/// A page that is one small card, such as a step of signing in.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Panel {
    pub symbol: Option<Symbol>,
    pub title: String,
    pub paragraphs: Vec<String>,
    pub warning: Option<String>,
    pub form: Option<FormSpec>,
    pub links: Vec<Control>,
}
