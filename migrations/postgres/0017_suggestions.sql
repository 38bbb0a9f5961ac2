CREATE TABLE suggestions (
    id TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    organization_id TEXT COLLATE "C" NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    user_id TEXT COLLATE "C" REFERENCES users (id) ON DELETE SET NULL,
    -- A new prompt has no base, and no id until it is accepted.
    prompt_id TEXT COLLATE "C" REFERENCES prompts (id) ON DELETE CASCADE,
    base_version BIGINT,
    -- As its author knows the prompt.
    title TEXT NOT NULL,
    note TEXT NOT NULL,
    kind TEXT COLLATE "C" NOT NULL,
    -- These three are a new prompt's.
    collection_id TEXT COLLATE "C" REFERENCES collections (id) ON DELETE SET NULL,
    segment_id TEXT COLLATE "C" REFERENCES segments (id) ON DELETE SET NULL,
    tags TEXT NOT NULL,
    status TEXT COLLATE "C" NOT NULL CHECK (status IN ('open', 'accepted', 'declined', 'withdrawn')),
    -- Rises with each edit.
    revision BIGINT NOT NULL,
    reason TEXT NOT NULL,
    accepted_version BIGINT,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    -- A JSON object of the text fields that were given. Last, so that SQLite reads the others without touching it.
    texts TEXT NOT NULL
);
CREATE INDEX suggestions_by_status ON suggestions (organization_id, status, id);
CREATE INDEX suggestions_by_user ON suggestions (user_id, organization_id, id);
CREATE INDEX suggestions_by_prompt ON suggestions (prompt_id);

-- The mails about suggestions that are due. A digest's row stays for a day after it is sent, and so holds the next back.
CREATE TABLE notices (
    -- The id of the suggestion that was decided, or for a digest that of the user.
    id TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    user_id TEXT COLLATE "C" NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    suggestion_id TEXT COLLATE "C" REFERENCES suggestions (id) ON DELETE CASCADE,
    -- Suggestions from before this have been told of.
    since BIGINT NOT NULL,
    send_after BIGINT NOT NULL,
    attempts BIGINT NOT NULL
);
CREATE INDEX notices_by_time ON notices (send_after);

ALTER TABLE prompt_versions ADD COLUMN suggested_by TEXT COLLATE "C" REFERENCES users (id) ON DELETE SET NULL;
ALTER TABLE users ADD COLUMN wants_digests BIGINT NOT NULL DEFAULT 1;
ALTER TABLE users ADD COLUMN wants_decisions BIGINT NOT NULL DEFAULT 1;

-- When they last had the library open, and when the visit before that one ended.
ALTER TABLE memberships ADD COLUMN visited_at BIGINT;
ALTER TABLE memberships ADD COLUMN visited_before BIGINT;

ALTER TABLE suggestions ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY system ON suggestions USING ((SELECT scope_is_system()));
CREATE POLICY own ON suggestions USING (scope_manages(organization_id));
CREATE POLICY visible ON suggestions FOR SELECT USING (scope_is(user_id) AND scope_reads(organization_id));
ALTER TABLE notices ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY system ON notices USING ((SELECT scope_is_system()));
CREATE POLICY own ON notices
    USING (EXISTS (SELECT 1 FROM suggestions s WHERE s.id = suggestion_id AND scope_manages(s.organization_id)));
