use strum::{Display, IntoStaticStr, VariantArray};

use crate::{DeadInvite, Phrase, phrase, serde_as_word};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The one error that crosses every adapter. Its `Display` is safe to show to the caller.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Validation(FieldErrors),
    #[error("{}", .0.phrase())]
    DeadInvite(DeadInvite),
    #[error("{0}")]
    Unauthorized(Phrase),
    #[error("{0}")]
    Forbidden(Phrase),
    #[error("{0}")]
    NotFound(Phrase),
    #[error("{0}")]
    Conflict(FieldErrors),
    #[error("{0}")]
    TooLarge(FieldErrors),
    #[error("{message}")]
    RateLimited { message: Phrase, retry_after_seconds: u32 },
    #[error("{}", phrase!(errors.unavailable))]
    Unavailable,
    /// A queue is full.
    #[error("{0}")]
    Busy(Phrase),
    /// The model's endpoint or the identity provider gave no whole answer.
    #[error("{message}")]
    OtherServerFailed { message: Phrase, retry_after_seconds: Option<u32> },
    /// Holds no cause, so that none can be sent: whoever makes one logs it.
    #[error("{}", phrase!(errors.internal))]
    Internal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum ErrorCode {
    #[strum(serialize = "VALIDATION_ERROR")]
    Validation,
    Unauthorized,
    Forbidden,
    NotFound,
    Conflict,
    TooLarge,
    RateLimited,
    Unavailable,
    #[strum(serialize = "INTERNAL_ERROR")]
    Internal,
}

serde_as_word!(ErrorCode);

impl ErrorCode {
    pub fn http_status(self) -> u16 {
        match self {
            Self::Validation => 400,
            Self::Unauthorized => 401,
            Self::Forbidden => 403,
            Self::NotFound => 404,
            Self::Conflict => 409,
            Self::TooLarge => 413,
            Self::RateLimited => 429,
            Self::Unavailable => 503,
            Self::Internal => 500,
        }
    }
}

/// What people call a field of a prompt's text, such as `markdown_body_en`. Any other field keeps its name.
pub fn field_label(field: &str) -> Phrase {
    match field {
        "title_en" => phrase!(common.title),
        "description_en" => phrase!(common.description),
        "markdown_body_en" => phrase!(common.prompt),
        "title_pl" => phrase!(editor.polish_title),
        "description_pl" => phrase!(collections.polish_description),
        "markdown_body_pl" => phrase!(import.polish_prompt),
        other => other.into(),
    }
}

impl Error {
    pub fn invalid(field: &str, message: impl Into<Phrase>) -> Self {
        Self::Validation(FieldErrors::one(field, message.into()))
    }

    pub fn conflict(field: &str, message: impl Into<Phrase>) -> Self {
        Self::Conflict(FieldErrors::one(field, message.into()))
    }

    pub fn too_large(field: &str, message: impl Into<Phrase>) -> Self {
        Self::TooLarge(FieldErrors::one(field, message.into()))
    }

    pub fn forbidden(message: impl Into<Phrase>) -> Self {
        Self::Forbidden(message.into())
    }

    pub fn not_found(message: impl Into<Phrase>) -> Self {
        Self::NotFound(message.into())
    }

    pub fn signed_out() -> Self {
        Self::Unauthorized(phrase!(errors.signed_out))
    }

    /// The same error, about the field that the caller knows by another name.
    pub fn renamed(mut self, from: &str, to: &str) -> Self {
        if let Self::Validation(fields) | Self::Conflict(fields) | Self::TooLarge(fields) = &mut self {
            fields.0.iter_mut().filter(|(field, _)| field == from).for_each(|(field, _)| to.clone_into(field));
        }
        self
    }

    pub fn code(&self) -> ErrorCode {
        match self {
            Self::Validation(_) | Self::DeadInvite(_) => ErrorCode::Validation,
            Self::Unauthorized(_) => ErrorCode::Unauthorized,
            Self::Forbidden(_) => ErrorCode::Forbidden,
            Self::NotFound(_) => ErrorCode::NotFound,
            Self::Conflict(_) => ErrorCode::Conflict,
            Self::TooLarge(_) => ErrorCode::TooLarge,
            Self::RateLimited { .. } => ErrorCode::RateLimited,
            Self::Unavailable | Self::Busy(_) | Self::OtherServerFailed { .. } => ErrorCode::Unavailable,
            Self::Internal => ErrorCode::Internal,
        }
    }

    /// The message for a page, which shows field errors beside their fields and so needs no field names.
    pub fn phrase(&self) -> Phrase {
        match self {
            Self::Validation(_) | Self::Conflict(_) | Self::TooLarge(_) => {
                self.fields().first().map_or(phrase!(errors.internal), |(_, message)| message.clone())
            }
            Self::Unauthorized(message)
            | Self::Forbidden(message)
            | Self::NotFound(message)
            | Self::Busy(message)
            | Self::OtherServerFailed { message, .. }
            | Self::RateLimited { message, .. } => message.clone(),
            Self::DeadInvite(reason) => reason.phrase(),
            Self::Unavailable => phrase!(errors.unavailable),
            Self::Internal => phrase!(errors.internal),
        }
    }

    /// For a report that has no fields to show the messages beside.
    pub fn phrase_with_field_names(&self) -> Phrase {
        let named = |(field, message): &(String, Phrase)| Phrase::joined([field_label(field), message.clone()], ": ");
        if self.fields().is_empty() { self.phrase() } else { Phrase::joined(self.fields().iter().map(named), " ") }
    }

    /// The same error, with each field's message put in other words.
    pub fn reworded(mut self, reword: impl Fn(&Phrase) -> Phrase) -> Self {
        if let Self::Validation(fields) | Self::Conflict(fields) | Self::TooLarge(fields) = &mut self {
            fields.0.iter_mut().for_each(|(_, message)| *message = reword(message));
        }
        self
    }

    pub fn fields(&self) -> &[(String, Phrase)] {
        match self {
            Self::Validation(fields) | Self::Conflict(fields) | Self::TooLarge(fields) => &fields.0,
            _ => &[],
        }
    }

    pub fn retry_after_seconds(&self) -> Option<u32> {
        match self {
            Self::RateLimited { retry_after_seconds, .. } => Some(*retry_after_seconds),
            Self::OtherServerFailed { retry_after_seconds: Some(seconds), .. } => Some(*seconds),
            Self::Unavailable | Self::Busy(_) | Self::OtherServerFailed { .. } => Some(2),
            _ => None,
        }
    }
}

/// What is wrong with each field, gathered so that a form hears of every problem at once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldErrors(Vec<(String, Phrase)>);

impl FieldErrors {
    fn one(field: &str, message: Phrase) -> Self {
        Self(vec![(field.to_owned(), message)])
    }

    /// Notes a validation error and gives `None`. Any other error passes through.
    pub fn check<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Error::Validation(more)) => {
                self.0.extend(more.0);
                Ok(None)
            }
            Err(other) => Err(other),
        }
    }

    /// Checks a field that may be left out.
    pub fn check_given<G, T>(&mut self, given: Option<G>, rule: impl FnOnce(G) -> Result<T>) -> Result<Option<T>> {
        Ok(self.check(given.map(rule).transpose())?.flatten())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_error(self) -> Error {
        Error::Validation(self)
    }

    pub fn finish(self) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.into_error()) }
    }
}

impl std::fmt::Display for FieldErrors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let parts: Vec<String> = self.0.iter().map(|(field, message)| format!("{field}: {message}")).collect();
        f.write_str(&parts.join(" "))
    }
}
