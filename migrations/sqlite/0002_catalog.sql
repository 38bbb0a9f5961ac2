CREATE TABLE collections (
    id TEXT NOT NULL PRIMARY KEY,
    organization_id TEXT NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    slug TEXT NOT NULL,
    title TEXT NOT NULL,
    title_key TEXT NOT NULL,
    description TEXT NOT NULL,
    sort_order BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    UNIQUE (organization_id, slug),
    UNIQUE (organization_id, id)
);

CREATE TABLE segments (
    id TEXT NOT NULL PRIMARY KEY,
    organization_id TEXT NOT NULL,
    collection_id TEXT NOT NULL,
    slug TEXT NOT NULL,
    title TEXT NOT NULL,
    title_key TEXT NOT NULL,
    description TEXT NOT NULL,
    sort_order BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    UNIQUE (collection_id, slug),
    UNIQUE (collection_id, id),
    FOREIGN KEY (organization_id, collection_id) REFERENCES collections (organization_id, id) ON DELETE CASCADE
);
CREATE INDEX segments_by_organization ON segments (organization_id, collection_id);

CREATE TABLE prompts (
    id TEXT NOT NULL PRIMARY KEY,
    organization_id TEXT NOT NULL,
    collection_id TEXT NOT NULL,
    segment_id TEXT,
    slug TEXT NOT NULL,
    -- The name that it had in Langfuse, to which it still answers.
    external_name TEXT,
    -- A JSON array, in the order given.
    tags TEXT NOT NULL,
    sort_order BIGINT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('draft', 'published', 'archived')),
    latest_version BIGINT NOT NULL,
    live_version BIGINT,
    -- What was live before an unpublish. It returns on publishing, unless a save clears it first.
    resume_version BIGINT,
    trial_version BIGINT,
    trial_percentage BIGINT,
    trial_started_at BIGINT,
    -- A JSON array of what admins have said about its variables.
    variables TEXT NOT NULL,
    -- The sum of its usage counts.
    uses BIGINT NOT NULL DEFAULT 0,
    created_by TEXT REFERENCES users (id) ON DELETE SET NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    -- When something that members can see last changed.
    live_updated_at BIGINT NOT NULL,
    UNIQUE (organization_id, slug),
    CHECK ((status = 'published') = (live_version IS NOT NULL)),
    FOREIGN KEY (organization_id, collection_id) REFERENCES collections (organization_id, id),
    FOREIGN KEY (collection_id, segment_id) REFERENCES segments (collection_id, id)
);
CREATE UNIQUE INDEX prompts_by_external_name ON prompts (organization_id, external_name) WHERE external_name IS NOT NULL;
CREATE INDEX prompts_by_place ON prompts (collection_id, segment_id);
CREATE INDEX prompts_by_trial ON prompts (organization_id) WHERE trial_version IS NOT NULL;
CREATE INDEX prompts_by_position ON prompts (organization_id, sort_order);

CREATE TABLE prompt_versions (
    prompt_id TEXT NOT NULL REFERENCES prompts (id) ON DELETE CASCADE,
    version BIGINT NOT NULL,
    note TEXT NOT NULL,
    -- The JSON that Langfuse keeps beside a prompt. A new version inherits it.
    config TEXT NOT NULL,
    -- The author's address, for a version that came from another library.
    imported_author TEXT,
    -- A hash of its texts, by which an import knows a repeat.
    fingerprint TEXT NOT NULL,
    created_by TEXT REFERENCES users (id) ON DELETE SET NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (prompt_id, version)
);
CREATE INDEX prompt_versions_by_fingerprint ON prompt_versions (fingerprint);

CREATE TABLE prompt_texts (
    prompt_id TEXT NOT NULL,
    version BIGINT NOT NULL,
    language TEXT NOT NULL,
    title TEXT NOT NULL,
    description TEXT NOT NULL,
    preview TEXT NOT NULL,
    -- Last, so that SQLite reads the other columns without touching it.
    body TEXT NOT NULL,
    PRIMARY KEY (prompt_id, version, language),
    FOREIGN KEY (prompt_id, version) REFERENCES prompt_versions (prompt_id, version) ON DELETE CASCADE
);

-- The tables below are derived from those above, in the transaction that changes them.

-- One row for each version that a list shows: the live one to members, the latest to admins.
CREATE TABLE listings (
    id INTEGER NOT NULL PRIMARY KEY,
    prompt_id TEXT NOT NULL REFERENCES prompts (id) ON DELETE CASCADE,
    version BIGINT NOT NULL,
    is_live BIGINT NOT NULL,
    is_latest BIGINT NOT NULL,
    organization_id TEXT NOT NULL,
    collection_id TEXT NOT NULL,
    segment_id TEXT,
    status TEXT NOT NULL,
    -- The languages that have a title and a body, each between spaces.
    languages TEXT NOT NULL,
    sort_order BIGINT NOT NULL,
    title_key TEXT NOT NULL,
    -- Of the title that a Polish reader sees, which may be the English one.
    title_key_pl TEXT NOT NULL,
    updated_at BIGINT NOT NULL,
    uses BIGINT NOT NULL,
    UNIQUE (prompt_id, version)
);
CREATE INDEX listings_by_position ON listings (organization_id, sort_order, prompt_id);
CREATE INDEX listings_by_title ON listings (organization_id, title_key, prompt_id);
CREATE INDEX listings_by_polish_title ON listings (organization_id, title_key_pl, prompt_id);
CREATE INDEX listings_by_update ON listings (organization_id, updated_at, prompt_id);
CREATE INDEX listings_by_uses ON listings (organization_id, uses, prompt_id);
CREATE INDEX listings_by_collection ON listings (organization_id, collection_id, sort_order, prompt_id);

CREATE TABLE listing_tags (
    listing_id BIGINT NOT NULL REFERENCES listings (id) ON DELETE CASCADE,
    organization_id TEXT NOT NULL,
    tag_key TEXT NOT NULL,
    tag TEXT NOT NULL,
    PRIMARY KEY (listing_id, tag_key)
);
CREATE INDEX listing_tags_by_tag ON listing_tags (organization_id, tag_key, listing_id);

-- Its rowid is the listing's id. The terms arrive folded and separated by spaces.
CREATE VIRTUAL TABLE listing_search USING fts5 (
    terms, content = '', contentless_delete = 1, detail = none, tokenize = 'ascii'
);
CREATE TRIGGER listings_leave_search AFTER DELETE ON listings BEGIN
    DELETE FROM listing_search WHERE rowid = old.id;
END;
