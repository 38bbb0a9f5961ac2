CREATE TABLE prompt_labels (
    prompt_id TEXT NOT NULL,
    label TEXT NOT NULL,
    version BIGINT NOT NULL,
    PRIMARY KEY (prompt_id, label),
    FOREIGN KEY (prompt_id, version) REFERENCES prompt_versions (prompt_id, version) ON DELETE CASCADE
);

CREATE TABLE sample_sets (
    prompt_id TEXT NOT NULL REFERENCES prompts (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    -- A JSON object, from variable to value.
    sample_values TEXT NOT NULL,
    PRIMARY KEY (prompt_id, name)
);

-- A user's favourites are the one with the slug `favourites`.
CREATE TABLE personal_collections (
    id TEXT NOT NULL PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    name_key TEXT NOT NULL,
    description TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    UNIQUE (user_id, slug)
);

CREATE TABLE personal_items (
    collection_id TEXT NOT NULL REFERENCES personal_collections (id) ON DELETE CASCADE,
    prompt_id TEXT NOT NULL REFERENCES prompts (id) ON DELETE CASCADE,
    PRIMARY KEY (collection_id, prompt_id)
);
CREATE INDEX personal_items_by_prompt ON personal_items (prompt_id);

-- No user is attached to these counts.
CREATE TABLE usage_counts (
    prompt_id TEXT NOT NULL REFERENCES prompts (id) ON DELETE CASCADE,
    version BIGINT NOT NULL,
    -- Days since the epoch, in UTC.
    day BIGINT NOT NULL,
    -- The start of the trial that they were counted under, or 0.
    trial_started_at BIGINT NOT NULL,
    organization_id TEXT NOT NULL,
    views BIGINT NOT NULL,
    copies BIGINT NOT NULL,
    downloads BIGINT NOT NULL,
    fetches BIGINT NOT NULL,
    PRIMARY KEY (prompt_id, version, day, trial_started_at)
);
CREATE INDEX usage_counts_by_day ON usage_counts (organization_id, day);
