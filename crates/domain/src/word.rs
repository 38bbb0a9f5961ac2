use serde::{Deserialize, Deserializer, de::Error as _};
use strum::VariantArray;

/// An enum whose variants are stored and sent as fixed words. strum's `IntoStaticStr` and `VariantArray` make one.
pub trait Word: Copy + 'static {
    const ALL: &'static [Self];

    fn as_str(self) -> &'static str;

    /// Reads a word in any letter case.
    fn parse(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|known| known.as_str().eq_ignore_ascii_case(word.trim()))
    }

    /// Reads a word that a user gave for `field`; the error lists the choices.
    fn parse_field(field: &str, word: &str) -> crate::Result<Self> {
        Self::parse(word).ok_or_else(|| {
            let choices: Vec<&str> = Self::ALL.iter().map(|known| known.as_str()).collect();
            crate::Error::invalid(field, crate::phrase!(errors.one_of, choices = choices.join(", ")))
        })
    }
}

impl<T: Copy + VariantArray + Into<&'static str> + 'static> Word for T {
    const ALL: &'static [Self] = T::VARIANTS;

    fn as_str(self) -> &'static str {
        self.into()
    }
}

/// Implements serde's traits for a [`Word`]. Its derive would read only one letter case.
#[macro_export]
macro_rules! serde_as_word {
    ($name:ident) => {
        impl ::serde::Serialize for $name {
            fn serialize<S: ::serde::Serializer>(&self, serializer: S) -> ::std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str($crate::Word::as_str(*self))
            }
        }

        impl<'de> ::serde::Deserialize<'de> for $name {
            fn deserialize<D: ::serde::Deserializer<'de>>(deserializer: D) -> ::std::result::Result<Self, D::Error> {
                $crate::deserialize_word(deserializer)
            }
        }
    };
}

pub fn deserialize_word<'de, W: Word, D: Deserializer<'de>>(deserializer: D) -> Result<W, D::Error> {
    let word = String::deserialize(deserializer)?;
    W::parse(&word).ok_or_else(|| {
        // As serde words it for any other enum.
        let choices: Vec<String> = W::ALL.iter().map(|known| format!("`{}`", known.as_str())).collect();
        let expected = if choices.len() > 2 { format!("one of {}", choices.join(", ")) } else { choices.join(" or ") };
        D::Error::custom(format!("unknown variant `{word}`, expected {expected}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Action, ErrorCode, InviteState, Language, Role, Sort, Status, Theme, flags, template};

    fn words<W: Word>() -> String {
        W::ALL.iter().map(|word| word.as_str()).collect::<Vec<&str>>().join(" ")
    }

    /// A word follows its variant's name, so a rename would otherwise change what is stored and sent.
    #[test]
    fn released_words_keep_their_spelling() {
        for (present, released) in [
            (
                words::<Action>(),
                "created changed published unpublished archived restored erased imported invited revoked joined changed_role removed left",
            ),
            (
                words::<ErrorCode>(),
                "VALIDATION_ERROR UNAUTHORIZED FORBIDDEN NOT_FOUND CONFLICT TOO_LARGE RATE_LIMITED UNAVAILABLE INTERNAL_ERROR",
            ),
            (words::<InviteState>(), "active expired revoked used_up"),
            (words::<Language>(), "en pl"),
            (words::<Role>(), "member admin"),
            (words::<Sort>(), "position title updated popular collection status"),
            (words::<Status>(), "draft published archived"),
            (words::<Theme>(), "light dark automatic"),
            (words::<flags::Flag>(), "prompt_library org_invites personal_collections test_runs mcp"),
            (words::<flags::FlagRole>(), "member admin owner"),
            (words::<flags::Variant>(), "A B"),
            (words::<template::Kind>(), "line multiline choice ignored"),
            (words::<template::Missing>(), "keep empty error"),
        ] {
            // New words may follow.
            assert!(format!("{present} ").starts_with(&format!("{released} ")), "{present}");
        }
    }

    #[test]
    fn serde_reads_any_letter_case_and_lists_the_choices() {
        assert_eq!(serde_json::from_value::<InviteState>(" Used_UP ".into()).unwrap(), InviteState::UsedUp);
        assert_eq!(serde_json::json!(InviteState::UsedUp), InviteState::UsedUp.to_string());
        let refusal = serde_json::from_value::<Role>("x".into()).unwrap_err().to_string();
        assert_eq!(refusal, "unknown variant `x`, expected `member` or `admin`");
        let refusal = serde_json::from_value::<Status>("x".into()).unwrap_err().to_string();
        assert_eq!(refusal, "unknown variant `x`, expected one of `draft`, `published`, `archived`");
    }
}
