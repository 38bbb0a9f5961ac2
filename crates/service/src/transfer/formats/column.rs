use domain::serde_as_word;
use strum::{Display, IntoStaticStr, VariantArray};

/// A field of a table, of a plain object or of front matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Column {
    Slug,
    #[strum(serialize = "title_en")]
    Title,
    #[strum(serialize = "description_en")]
    Description,
    #[strum(serialize = "markdown_body_en")]
    Body,
    TitlePl,
    DescriptionPl,
    #[strum(serialize = "markdown_body_pl")]
    BodyPl,
    Collection,
    CollectionSlug,
    Segment,
    SegmentSlug,
    Tags,
    Status,
    SortOrder,
    Variables,
    Kind,
    Globs,
    AlwaysApply,
    Detect,
    FrontMatter,
    /// Which prompt each include stands for, as JSON. Only our own export has it.
    Includes,
    /// The prompt's `name`, which as a header means its title.
    EditorName,
    /// This and the next are JSON. Only our own export has them.
    OriginFile,
    ModelSettings,
}

serde_as_word!(Column);
