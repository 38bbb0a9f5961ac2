use domain::words;

words! {
    /// A field of a table, of a plain object or of front matter.
    pub enum Column {
        Slug = "slug",
        Title = "title_en",
        Description = "description_en",
        Body = "markdown_body_en",
        TitlePl = "title_pl",
        DescriptionPl = "description_pl",
        BodyPl = "markdown_body_pl",
        Collection = "collection",
        CollectionSlug = "collection_slug",
        Segment = "segment",
        SegmentSlug = "segment_slug",
        Tags = "tags",
        Status = "status",
        SortOrder = "sort_order",
        Variables = "variables",
    }
}
