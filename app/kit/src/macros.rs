/// A text from the catalogs, in the page's locale: `t!(common.save)`, or `t!(members.ask_remove, email = …)`.
#[macro_export]
macro_rules! t {
    ($section:ident.$key:ident) => {
        texts::catalog::$section::$key.get($crate::locale::current())
    };
    ($($phrase:tt)+) => {
        texts::phrase!($($phrase)+).get($crate::locale::current())
    };
}

/// The name that a form gives to a server function's argument: `field!(SavePrompt.form.tags)` is `form[tags]`.
/// An argument that does not exist does not compile.
#[macro_export]
macro_rules! field {
    ($arguments:ident.$first:ident$(.$inner:ident)*) => {{
        let _ = |arguments: $arguments| arguments.$first$(.$inner)*;
        concat!(stringify!($first) $(, "[", stringify!($inner), "]")*)
    }};
}
