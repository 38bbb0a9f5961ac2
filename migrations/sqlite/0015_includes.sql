-- Which prompt each include of a version stands for. What has no row here is plain text.
CREATE TABLE prompt_includes (
    prompt_id TEXT NOT NULL,
    version BIGINT NOT NULL,
    -- `slug:` and a slug, or `name:` and the name in Langfuse's tag.
    target TEXT NOT NULL,
    -- Null while there is no such prompt.
    part_id TEXT REFERENCES prompts (id) ON DELETE SET NULL,
    PRIMARY KEY (prompt_id, version, target),
    FOREIGN KEY (prompt_id, version) REFERENCES prompt_versions (prompt_id, version) ON DELETE CASCADE
);
CREATE INDEX prompt_includes_by_part ON prompt_includes (part_id);
