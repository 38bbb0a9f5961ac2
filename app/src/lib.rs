//! Promptshelf's pages and their server functions, one folder a feature.
//!
//! Each server function takes its page's query or its form's fields as [`domain::link::Params`], and is called through
//! [`rpc`]. One untyped caller, in place of a generated one for each function, keeps the wasm within its budget.

/// Declares an enum that implements `Word`, `Display` and serde's traits through its words.
macro_rules! words {
    ($(#[$meta:meta])* $vis:vis enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $vis enum $name { $($(#[$variant_meta])* $variant),+ }

        impl domain::Word for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $word),+ }
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.write_str(domain::Word::as_str(*self))
            }
        }

        impl ::serde::Serialize for $name {
            fn serialize<S: ::serde::Serializer>(&self, serializer: S) -> ::std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(domain::Word::as_str(*self))
            }
        }

        impl<'de> ::serde::Deserialize<'de> for $name {
            fn deserialize<D: ::serde::Deserializer<'de>>(deserializer: D) -> ::std::result::Result<Self, D::Error> {
                let word = <String as ::serde::Deserialize>::deserialize(deserializer)?;
                <Self as domain::Word>::parse(&word)
                    .ok_or_else(|| ::serde::de::Error::unknown_variant(&word, &[$($word),+]))
            }
        }
    };
}

mod admin;
mod auth;
mod browser;
mod library;
mod owner;
pub mod paths;
pub mod rpc;
mod settings;
mod shell;
mod ui;
pub mod viewer;
#[cfg(feature = "ssr")]
pub mod visit;

#[cfg(feature = "ssr")]
pub use admin::import::report as import_report;
#[cfg(feature = "ssr")]
pub use shell::document::{Assets, document};
pub use shell::{App, page_paths};
