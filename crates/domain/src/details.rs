//! What a version has besides its texts: its kind, and the fields that come with a kind.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use crate::{
    Error, Origin, PromptKind, Result, phrase,
    skill::SkillFile,
    template::{Setting, Syntax},
    weigh_fields,
};

/// Declares [`Details`] and [`DetailsInput`] from one list. A field in it is stored, exported, imported and compared.
macro_rules! details {
    ($($(#[$doc:meta])* $field:ident: $kind:ty),+ $(,)?) => {
        /// It is stored and exported as JSON, in which a plain prompt's is empty.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        pub struct Details {
            $($(#[$doc])* #[serde(skip_serializing_if = "is_default")] pub $field: $kind),+
        }

        weigh_fields!(Details { $($field),+ });

        /// What a save or an import gives. What is left out stays as it is, unless it belongs to a kind that the prompt
        /// no longer has.
        #[derive(Clone, Debug, Default, Serialize, Deserialize)]
        pub struct DetailsInput {
            $($(#[$doc])* pub $field: Option<$kind>),+
        }

        impl From<Details> for DetailsInput {
            fn from(details: Details) -> Self {
                Self { $($field: Some(details.$field)),+ }
            }
        }

        impl Details {
            pub const FIELD_COUNT: usize = [$(stringify!($field)),+].len();

            pub fn fields(&self) -> [&dyn Debug; Self::FIELD_COUNT] {
                [$(&self.$field),+]
            }
        }

        impl DetailsInput {
            /// Whether it gives each of [`Details::fields`].
            pub fn given_fields(&self) -> [bool; Details::FIELD_COUNT] {
                [$(self.$field.is_some()),+]
            }

            /// Gives the same fields, with the values that `details` has.
            pub fn with_values_of(&self, details: &Details) -> Self {
                Self { $($field: self.$field.as_ref().map(|_| details.$field.clone())),+ }
            }

            fn filled_from(&self, base: Details) -> Details {
                Details { $($field: self.$field.clone().unwrap_or(base.$field)),+ }
            }
        }
    };
}

details! {
    kind: PromptKind,
    /// What an editor calls it, with its folders, such as `orders/fill`. With none, that is the slug.
    name: String,
    /// The keys of its source file that we have no field for, as valid YAML.
    front_matter: String,
    /// The files that a rule applies to.
    globs: Vec<String>,
    always_apply: bool,
    /// The names of the packages that suggest a rule.
    detect: Vec<String>,
    /// A skill's files besides its `SKILL.md`, in the order of their paths. Their content is stored apart, by its hash.
    files: Vec<SkillFile>,
    /// The tools that a subagent is limited to, as its editor names them. With none, it has all.
    tools: Vec<String>,
    /// A subagent's.
    model: String,
    origin: Origin,
}

impl DetailsInput {
    /// The details that result from this on top of `current`.
    pub fn over(&self, current: &Details) -> Result<Details> {
        let kind = self.kind.unwrap_or(current.kind);
        let mut base = current.clone();
        if kind != current.kind {
            base = Details { kind, name: base.name, front_matter: base.front_matter, ..Details::default() };
        }
        let details = self.filled_from(base);
        let fields = [
            ("globs", !details.globs.is_empty(), kind.has_scope(), PromptKind::Rule),
            ("always_apply", details.always_apply, kind.has_scope(), PromptKind::Rule),
            ("detect", !details.detect.is_empty(), kind.has_scope(), PromptKind::Rule),
            ("files", !details.files.is_empty(), kind.has_files(), PromptKind::Skill),
            ("tools", !details.tools.is_empty(), kind.has_tools(), PromptKind::Subagent),
            ("model", !details.model.is_empty(), kind.has_tools(), PromptKind::Subagent),
        ];
        match fields.into_iter().find(|(_, is_set, is_allowed, _)| *is_set && !is_allowed) {
            Some((field, .., owner)) => Err(Error::invalid(field, phrase!(errors.only_for_kind, kind = owner))),
            None => Ok(details),
        }
    }

    /// Whether `stored` has all that this says.
    pub fn is_in(&self, stored: &Details) -> bool {
        self.over(stored).is_ok_and(|details| details == *stored)
    }
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Details {
    pub fn of_kind(kind: PromptKind) -> Self {
        Self { kind, ..Self::default() }
    }

    /// What an editor calls the prompt that has this `slug`.
    pub fn name_or<'a>(&'a self, slug: &'a str) -> &'a str {
        if self.name.is_empty() { slug } else { &self.name }
    }

    pub fn syntax(&self, settings: Vec<Setting>) -> Syntax {
        let hint = self.front_matter.lines().find_map(|line| line.strip_prefix("argument-hint:")).map(str::trim);
        Syntax {
            settings,
            only_declared: self.kind.has_only_declared_variables(),
            is_chat: self.kind.has_messages(),
            argument_hint: hint.map(|hint| serde_json::from_str(hint).unwrap_or_else(|_| hint.to_owned())),
        }
    }
}

/// The items of a list with commas between them. A comma inside braces or brackets belongs to its item.
pub fn split_globs(list: &str) -> Vec<String> {
    let mut depth = 0_usize;
    let separates = |c: char| {
        match c {
            '{' | '(' => depth += 1,
            '}' | ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == '\n' || (c == ',' && depth == 0)
    };
    crate::values::listed(list.split(separates).map(str::trim))
}
