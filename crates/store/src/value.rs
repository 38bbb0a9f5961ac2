//! How our types map to the three kinds of column that both engines carry.

use std::collections::BTreeMap;

use base64::{Engine, prelude::BASE64_STANDARD};
use domain::{
    Action, BetaCodeId, CollectionId, Details, Email, GrantId, InviteId, Language, LastImport, Locale, OrgId,
    PersonalId, PromptId, PromptKind, Reference, RepositoryId, Role, SegmentId, Status, SuggestionId, SuggestionStatus,
    Theme, Timestamp, TokenId, UserId, Word, template::Setting,
};

/// A NULL keeps its kind, because PostgreSQL wants to know a parameter's type.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Int(Option<i64>),
    Text(Option<String>),
    /// In JSON it is Base64.
    Bytes(Option<Vec<u8>>),
}

impl Value {
    /// `json` as a value of this kind, if it is one or is null.
    pub fn like(&self, json: &serde_json::Value) -> Option<Self> {
        match self {
            Self::Int(_) if json.is_null() => Some(Self::Int(None)),
            Self::Text(_) if json.is_null() => Some(Self::Text(None)),
            Self::Bytes(_) if json.is_null() => Some(Self::Bytes(None)),
            Self::Bytes(_) => Some(Self::Bytes(Some(BASE64_STANDARD.decode(json.as_str()?).ok()?))),
            Self::Int(_) => Some(Self::Int(Some(json.as_i64()?))),
            Self::Text(_) => Some(Self::from(&json.as_str()?)),
        }
    }
}

pub trait Column: Sized {
    const NULL: Value;

    fn to_value(&self) -> Value;

    /// `None` when the stored value is not one of this type.
    fn from_value(value: Value) -> Option<Self>;
}

impl<T: Column> From<&T> for Value {
    fn from(column: &T) -> Self {
        column.to_value()
    }
}

impl From<&&str> for Value {
    fn from(text: &&str) -> Self {
        Self::Text(Some((*text).to_owned()))
    }
}

impl From<&&String> for Value {
    fn from(text: &&String) -> Self {
        text.to_value()
    }
}

impl From<&&Email> for Value {
    fn from(email: &&Email) -> Self {
        email.to_value()
    }
}

impl From<&&Reference> for Value {
    fn from(reference: &&Reference) -> Self {
        Self::Text(Some(reference.to_string()))
    }
}

impl<T: Column> Column for Option<T> {
    const NULL: Value = T::NULL;

    fn to_value(&self) -> Value {
        self.as_ref().map_or(T::NULL, T::to_value)
    }

    fn from_value(value: Value) -> Option<Self> {
        match value {
            Value::Int(None) | Value::Text(None) | Value::Bytes(None) => Some(None),
            present => T::from_value(present).map(Some),
        }
    }
}

macro_rules! columns {
    ($kind:ident: $($name:ty),+ => $write:expr, $read:expr) => {$(
        impl Column for $name {
            const NULL: Value = Value::$kind(None);

            fn to_value(&self) -> Value {
                let write: fn(&Self) -> _ = $write;
                Value::$kind(Some(write(self)))
            }

            fn from_value(value: Value) -> Option<Self> {
                if let Value::$kind(stored) = value { stored.and_then($read) } else { None }
            }
        }
    )+};
}

columns!(Int: i64 => |number| *number, Some);
columns!(Int: bool => |flag| i64::from(*flag), |number| Some(number != 0));
columns!(Int: Timestamp => |time| time.0, |millis| Some(Self(millis)));
columns!(Bytes: Vec<u8> => Clone::clone, Some);
columns!(Text: String => Clone::clone, Some);
columns!(Text: Email => ToString::to_string, |text| Self::parse(&text).ok());
columns!(Text: Details, LastImport, Vec<String>, Vec<Setting>, BTreeMap<String, String> => |list| serde_json::json!(list).to_string(), |json| serde_json::from_str(&json).ok());
columns!(Text: BetaCodeId, CollectionId, GrantId, InviteId, OrgId, PersonalId, PromptId, RepositoryId, SegmentId, SuggestionId, TokenId, UserId => ToString::to_string, |id| Self::parse(&id));
columns!(Text: Action, Language, PromptKind, Role, Status, SuggestionStatus, Theme => ToString::to_string, |word| Self::parse(&word));

// Its catalog may have been removed since.
columns!(Text: Locale => ToString::to_string, |code| Some(Self::parse(&code).unwrap_or_default()));

impl From<Value> for serde_json::Value {
    fn from(value: Value) -> Self {
        match value {
            Value::Int(number) => number.into(),
            Value::Text(text) => text.into(),
            Value::Bytes(bytes) => bytes.map(|bytes| BASE64_STANDARD.encode(bytes)).into(),
        }
    }
}
