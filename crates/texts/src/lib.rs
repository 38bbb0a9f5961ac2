//! The words of the interface, from the catalogs in `locales/`.
//!
//! Code names a text by its key and gives its values, which makes a [`Phrase`]. Whoever shows it chooses the [`Locale`].
//! The API, MCP and the command line show English, which is what `Display` writes.

mod locale;
mod phrase;

pub use locale::Locale;
use locale::Rules;
pub use phrase::{Phrase, Text, ToValue, Value};

include!(concat!(env!("OUT_DIR"), "/catalogs.rs"));

/// `phrase!(errors.required)`, or with values `phrase!(errors.too_long, most = 300)`. A value is a [`Phrase`] or
/// anything with `Display`. A key or a placeholder that is wrong or left out does not compile.
#[macro_export]
macro_rules! phrase {
    ($section:ident.$key:ident) => {
        $crate::catalog::$section::$key.phrase()
    };
    ($section:ident.$key:ident, $($name:ident $(= $value:expr)?),+ $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::ToValue as _;
        $crate::catalog::$section::$key { $($name: $crate::phrase!(@value $name $($value)?).to_value()),+ }.phrase()
    }};
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
}
