-- A second wall behind the service's own checks. The server sets four values each time it takes a connection,
-- and a connection that has none of them sees no row.

CREATE FUNCTION scope_is_system() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ SELECT current_setting('promptshelf.system', true) = 'on' $$;
CREATE FUNCTION scope_is(person TEXT) RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ SELECT current_setting('promptshelf.user', true) = person $$;
CREATE FUNCTION scope_reads(organization TEXT) RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ SELECT organization = ANY (string_to_array(current_setting('promptshelf.reads', true), ' ')) $$;
CREATE FUNCTION scope_manages(organization TEXT) RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ SELECT current_setting('promptshelf.manages', true) = organization $$;

-- Forced, because the server's role owns the tables.
DO $$
DECLARE name TEXT;
BEGIN
    FOR name IN SELECT tablename FROM pg_tables WHERE schemaname = current_schema() AND tablename <> 'promptshelf_migrations' LOOP
        EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', name);
        EXECUTE format('CREATE POLICY system ON %I USING ((SELECT scope_is_system()))', name);
    END LOOP;
END $$;

-- The one exception. PostgreSQL uses no GIN index under a policy, as `@@` is not leakproof. The server takes
-- only ids from this table, and looks them up in listings. Every other role is held to its policies.
ALTER TABLE listing_search NO FORCE ROW LEVEL SECURITY;

-- `own` rows can be read and changed, and `visible` ones read. A table named inside a policy is itself filtered,
-- so an admin sees the accounts that their organization's log tells of.
CREATE POLICY own ON users USING (scope_is(id));
CREATE POLICY visible ON users FOR SELECT
    USING (EXISTS (SELECT 1 FROM activity a WHERE a.subject_user_id = users.id));
CREATE POLICY own ON sessions USING (scope_is(user_id));
CREATE POLICY own ON api_tokens USING (scope_is(user_id));
CREATE POLICY own ON personal_collections USING (scope_is(user_id));
CREATE POLICY own ON personal_items
    USING (EXISTS (SELECT 1 FROM personal_collections c WHERE c.id = collection_id));
CREATE POLICY own ON organizations USING (scope_manages(id));
CREATE POLICY visible ON organizations FOR SELECT USING (scope_reads(id));
CREATE POLICY own ON memberships USING (scope_manages(organization_id));
CREATE POLICY visible ON memberships FOR SELECT USING (scope_is(user_id));
CREATE POLICY own ON collections USING (scope_manages(organization_id));
CREATE POLICY visible ON collections FOR SELECT USING (scope_reads(organization_id));
CREATE POLICY own ON segments USING (scope_manages(organization_id));
CREATE POLICY visible ON segments FOR SELECT USING (scope_reads(organization_id));
CREATE POLICY own ON prompts USING (scope_manages(organization_id));
CREATE POLICY visible ON prompts FOR SELECT USING (scope_reads(organization_id) AND status = 'published');
CREATE POLICY own ON prompt_versions
    USING (EXISTS (SELECT 1 FROM prompts p WHERE p.id = prompt_id AND scope_manages(p.organization_id)));
CREATE POLICY visible ON prompt_versions FOR SELECT
    USING (EXISTS (SELECT 1 FROM prompts p WHERE p.id = prompt_id AND prompt_versions.version IN (p.live_version, p.trial_version)));
CREATE POLICY own ON prompt_texts
    USING (EXISTS (SELECT 1 FROM prompts p WHERE p.id = prompt_id AND scope_manages(p.organization_id)));
CREATE POLICY visible ON prompt_texts FOR SELECT
    USING (EXISTS (SELECT 1 FROM prompts p WHERE p.id = prompt_id AND prompt_texts.version IN (p.live_version, p.trial_version)));
CREATE POLICY own ON prompt_labels
    USING (EXISTS (SELECT 1 FROM prompts p WHERE p.id = prompt_id AND scope_manages(p.organization_id)));
CREATE POLICY own ON sample_sets
    USING (EXISTS (SELECT 1 FROM prompts p WHERE p.id = prompt_id AND scope_manages(p.organization_id)));
CREATE POLICY own ON listings USING (scope_manages(organization_id));
CREATE POLICY visible ON listings FOR SELECT USING (scope_reads(organization_id) AND is_live = 1);
CREATE POLICY own ON listing_tags USING (scope_manages(organization_id));
CREATE POLICY visible ON listing_tags FOR SELECT USING (EXISTS (SELECT 1 FROM listings l WHERE l.id = listing_id));
CREATE POLICY own ON listing_search
    USING (EXISTS (SELECT 1 FROM listings l WHERE l.id = listing_id AND scope_manages(l.organization_id)));
CREATE POLICY visible ON listing_search FOR SELECT USING (EXISTS (SELECT 1 FROM listings l WHERE l.id = listing_id));
CREATE POLICY own ON invites USING (scope_manages(organization_id));
CREATE POLICY own ON invite_redemptions USING (EXISTS (SELECT 1 FROM invites i WHERE i.id = invite_id));
CREATE POLICY own ON removals USING (scope_manages(organization_id));
CREATE POLICY own ON activity USING (scope_manages(organization_id));
CREATE POLICY own ON usage_counts USING (scope_manages(organization_id));
CREATE POLICY own ON rate_limits
    USING (counter LIKE 'invites:%' AND current_setting('promptshelf.manages', true) <> '');
