//! The components that pages share. They know no feature and no route.
//!
//! A component returns `AnyView`, which keeps view types shallow and builds short.

mod actions;
mod address;
mod buttons;
mod dialog;
mod dragging;
mod feedback;
mod fields;
mod filters;
mod form;
mod hits;
mod keyed;
mod kinds;
mod layout;
mod loaded;
mod pager;
mod picking;
mod redrawing;
mod revealed;
mod screen;
mod suggestions;
mod table;
mod title;
mod variables;

pub use actions::{ActionButton, ActionSwitch, Call, RefusedButton};
pub use address::Address;
pub use buttons::{AddLink, Button, CopyButton, LinkButton, NavLink};
pub use dialog::{ConfirmDialog, Dialog, DialogFields, DialogFoot, FormDialog, Question};
pub use dragging::{DragHandle, DragItem, DragRow, Dragging, MoveButtons};
pub use feedback::{Badge, EmptyState, Icon, Notice, Toast, Toasts, Tone};
pub use fields::{Checkbox, Choice, InputKind, SelectField, TextArea, TextField};
pub use filters::{Filters, SearchFilter};
pub use form::{
    Endpoint, Form, FormAction, FormAlert, FormState, Hidden, HiddenFields, LocalForm, OrgField, Submit, rejected,
};
pub use hits::{Correction, MarkedText};
pub use keyed::Keyed;
pub use kinds::{KindBadge, KindFilter, file_size, kind_name, speaker_name};
pub use layout::{Figures, Page, PageHeader, Panel, PanelHeading, Section, Tab, TabbedPage};
pub use loaded::{Loaded, SignInAgain, dialog_data, page_data};
pub use pager::PagedList;
pub use picking::{FilePicker, Picks, take_dropped_files};
pub use redrawing::{in_language, kept};
pub use revealed::revealed;
pub use screen::{Exits, Screen, Task, reload_if_outdated};
pub use suggestions::{SuggestionBadge, suggestion_status_name};
pub use table::{
    Actions, Cell, Code, Column, Detail, FigureCell, IconLink, Muted, Plain, Row, RowLink, RowSubject, Table,
};
pub use title::{PageTitle, escape_text};
pub use variables::{
    MOST_VARIABLES, SourceText, Values, VariableFields, filled_messages, filled_text, focus_variable, show_values,
};
