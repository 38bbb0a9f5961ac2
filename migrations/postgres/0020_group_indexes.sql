-- An import looks each collection and segment up by its title, and puts a new one last.
CREATE INDEX collections_by_title ON collections (organization_id, title_key);
CREATE INDEX collections_by_position ON collections (organization_id, sort_order);
CREATE INDEX segments_by_title ON segments (organization_id, collection_id, title_key);
CREATE INDEX segments_by_position ON segments (organization_id, collection_id, sort_order);
DROP INDEX segments_by_organization;
