CREATE TABLE invites (
    id TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    organization_id TEXT COLLATE "C" NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    -- Not hashed, because admins copy the link again later.
    token TEXT COLLATE "C" NOT NULL UNIQUE,
    role TEXT COLLATE "C" NOT NULL CHECK (role IN ('member', 'admin')),
    max_uses BIGINT,
    uses BIGINT NOT NULL,
    new_users BIGINT NOT NULL,
    -- The organization's revision, which orders it against removals whatever the nodes' clocks say.
    revision BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    revoked_at BIGINT,
    created_by TEXT COLLATE "C" REFERENCES users (id) ON DELETE SET NULL,
    created_at BIGINT NOT NULL,
    CHECK (uses <= max_uses)
);
CREATE INDEX invites_by_organization ON invites (organization_id, id);

CREATE TABLE invite_redemptions (
    invite_id TEXT COLLATE "C" NOT NULL REFERENCES invites (id) ON DELETE CASCADE,
    user_id TEXT COLLATE "C" NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    is_new_user BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (invite_id, user_id)
);
CREATE INDEX invite_redemptions_by_user ON invite_redemptions (user_id);

-- By the address's hash, since a removal outlives the account.
CREATE TABLE removals (
    organization_id TEXT COLLATE "C" NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    email_hash TEXT COLLATE "C" NOT NULL,
    revision BIGINT NOT NULL,
    PRIMARY KEY (organization_id, email_hash)
);

CREATE TABLE beta_codes (
    id TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    code TEXT COLLATE "C" NOT NULL UNIQUE,
    description TEXT NOT NULL,
    max_uses BIGINT NOT NULL,
    uses BIGINT NOT NULL,
    is_active BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    CHECK (uses <= max_uses)
);

CREATE TABLE beta_code_uses (
    code_id TEXT COLLATE "C" NOT NULL REFERENCES beta_codes (id) ON DELETE CASCADE,
    user_id TEXT COLLATE "C" NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (code_id, user_id)
);

-- Also the outbox. A token is made only as its mail is sent, so none is ever stored.
CREATE TABLE sign_in_links (
    id TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    token_hash TEXT COLLATE "C" UNIQUE,
    email TEXT COLLATE "C" NOT NULL,
    language TEXT COLLATE "C" NOT NULL,
    next_path TEXT,
    invite_token TEXT COLLATE "C",
    beta_code TEXT COLLATE "C",
    -- Null once the mail has gone.
    send_after BIGINT,
    attempts BIGINT NOT NULL,
    used_at BIGINT,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX sign_in_links_by_due_time ON sign_in_links (send_after);

CREATE TABLE flags (
    name TEXT NOT NULL PRIMARY KEY,
    rule TEXT NOT NULL
);

CREATE TABLE rate_limits (
    counter TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    hits BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE activity (
    id TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    organization_id TEXT COLLATE "C" NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    -- Null when the operator acted. It has no foreign key, so a deleted account is still told from the operator.
    user_id TEXT COLLATE "C",
    action TEXT COLLATE "C" NOT NULL,
    subject TEXT NOT NULL,
    subject_user_id TEXT COLLATE "C",
    detail TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX activity_by_subject ON activity (subject_user_id);
CREATE INDEX activity_by_organization ON activity (organization_id, id);
