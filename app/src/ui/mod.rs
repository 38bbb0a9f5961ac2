//! The parts that pages share. They take and give [`AnyView`], so that each is compiled once.

mod dialog;
mod field;
mod filters;
mod form;
mod icon;
mod loaded;
mod parts;
pub mod sheet;
mod tabs;
mod toast;
pub mod variables;

pub use dialog::{ConfirmDialog, Dialog, Question};
pub use field::{Choice, Field, Input};
pub use filters::filters;
pub use form::Form;
pub use icon::{Symbol, icon};
pub use loaded::{Data, loaded, loaded_once};
#[cfg(feature = "ssr")]
pub use parts::escape_text;
pub use parts::{Tone, badge, button, dynamic, empty_state, nav_link, notice, panel, set_title, source, toggle};
pub use sheet::refused_button;
pub use tabs::{Tab, english_tabs, tabs};
pub use toast::{Toast, Toasts};
