//! What every page is made of: the shared components, the browser's interfaces, and what the server knows of a visit.

#[macro_use]
mod macros;

pub mod answer;
pub mod browser;
mod erase;
pub mod locale;
pub mod locale_choice;
pub mod paths;
#[cfg(feature = "ssr")]
pub mod rendering;
pub mod seen;
pub mod ui;
pub mod viewer;
#[cfg(feature = "ssr")]
pub mod visit;

pub use erase::Erase;
