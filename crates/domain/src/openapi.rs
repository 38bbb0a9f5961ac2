//! How our values appear in the API's description.

use utoipa::{
    PartialSchema, ToSchema,
    openapi::{KnownFormat, ObjectBuilder, RefOr, Schema, SchemaFormat, Type},
};

use crate::{
    BetaCodeId, CollectionId, Email, GrantId, InviteId, InviteState, Language, OrgId, PersonalId, PromptId, PromptKind,
    RepositoryId, Role, SegmentId, Status, SuggestionId, SuggestionStatus, Timestamp, TokenId, UserId, Word,
    chat::Speaker,
    flags::Variant,
    template::{Kind, Missing},
};

macro_rules! strings {
    ($($name:ty),+ => $refine:expr) => {$(
        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                let refine: fn(ObjectBuilder) -> ObjectBuilder = $refine;
                refine(ObjectBuilder::new().schema_type(Type::String)).into()
            }
        }

        impl ToSchema for $name {}
    )+};
}

strings!(Email => |text| text);
strings!(Timestamp => |text| text.format(Some(SchemaFormat::KnownFormat(KnownFormat::DateTime))));
strings!(BetaCodeId, CollectionId, GrantId, InviteId, OrgId, PersonalId, PromptId, RepositoryId, SegmentId, SuggestionId, TokenId, UserId => |text| {
    text.format(Some(SchemaFormat::KnownFormat(KnownFormat::Uuid)))
});
strings!(InviteState, Kind, Language, Missing, PromptKind, Role, Speaker, Status, SuggestionStatus, Variant => |text| text.enum_values(Some(Self::ALL.iter().map(|word| word.as_str()))));
