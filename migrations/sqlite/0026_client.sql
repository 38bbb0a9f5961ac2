-- A sign-in of `shelf` that waits for its person to answer on the page /device.
CREATE TABLE device_codes (
    device_hash TEXT NOT NULL PRIMARY KEY,
    user_code TEXT NOT NULL UNIQUE,
    -- What the device calls itself, and the network address that it asked from.
    device_name TEXT NOT NULL,
    address TEXT NOT NULL,
    poll_seconds BIGINT NOT NULL,
    polled_at BIGINT NOT NULL,
    -- Who answered. With no organization, they denied it.
    user_id TEXT REFERENCES users (id) ON DELETE CASCADE,
    organization_id TEXT REFERENCES organizations (id) ON DELETE CASCADE,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- A JSON object of what a pushed file changes besides the texts.
ALTER TABLE suggestions ADD COLUMN details TEXT NOT NULL DEFAULT '{}';

-- The files that a suggestion was pushed from. Once it is accepted, a pull may replace a file that has such a hash.
CREATE TABLE suggestion_files (
    suggestion_id TEXT NOT NULL REFERENCES suggestions (id) ON DELETE CASCADE,
    -- A hash of the repository's name and the item's path there.
    source TEXT NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (suggestion_id, source, hash)
);
CREATE INDEX suggestion_files_by_hash ON suggestion_files (hash);

-- The last report of each repository.
CREATE TABLE repositories (
    id TEXT NOT NULL PRIMARY KEY,
    organization_id TEXT NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    branch TEXT NOT NULL,
    reported_at BIGINT NOT NULL,
    UNIQUE (organization_id, name)
);

-- It is to have every published prompt of these.
CREATE TABLE repository_collections (
    repository_id TEXT NOT NULL REFERENCES repositories (id) ON DELETE CASCADE,
    collection_id TEXT NOT NULL REFERENCES collections (id) ON DELETE CASCADE,
    PRIMARY KEY (repository_id, collection_id)
);

-- The prompt has no foreign key, since an erased prompt still stands in the repository.
CREATE TABLE repository_items (
    repository_id TEXT NOT NULL REFERENCES repositories (id) ON DELETE CASCADE,
    prompt_id TEXT NOT NULL,
    -- Null where it has no file there.
    version BIGINT,
    is_behind BIGINT NOT NULL,
    is_edited BIGINT NOT NULL,
    PRIMARY KEY (repository_id, prompt_id)
);
CREATE INDEX repository_items_by_prompt ON repository_items (prompt_id);

-- The live version, at the time of the report, of each prompt that an item includes.
CREATE TABLE repository_parts (
    repository_id TEXT NOT NULL REFERENCES repositories (id) ON DELETE CASCADE,
    prompt_id TEXT NOT NULL,
    part_id TEXT NOT NULL,
    version BIGINT NOT NULL,
    PRIMARY KEY (repository_id, prompt_id, part_id)
);
