//! Looks up a batch's names together, so new records need no query each.

use std::collections::HashSet;

use domain::{OrgId, Result, search};
use store::{Conn, dialect, sql};

use crate::transfer::import::read::{record::Record, source::SourceFacts};

/// Each set has only what is known to be unused. Of anything else the database must be asked.
#[derive(Default)]
pub struct UnusedNames {
    pub slugs: HashSet<String>,
    pub source_names: HashSet<String>,
    pub external_names: HashSet<String>,
    pub fingerprints: HashSet<String>,
    /// As lists sort by them.
    pub title_keys: HashSet<String>,
}

impl UnusedNames {
    pub async fn among(conn: &mut Conn, org: OrgId, source: &SourceFacts, records: &[&Record]) -> Result<Self> {
        let mut unused = Self::default();
        records.iter().for_each(|record| unused.suppose(record));
        unused.title_keys.extend(records.iter().filter_map(|record| source.unique_title(record)).map(search::sort_key));
        for (names, holders) in [
            (&mut unused.slugs, "prompts p WHERE p.slug = given.value"),
            (&mut unused.source_names, "prompts p WHERE p.source_name = given.value"),
            (&mut unused.external_names, "prompts p WHERE p.external_name = given.value"),
            (
                &mut unused.fingerprints,
                "prompt_versions v CROSS JOIN prompts p WHERE v.fingerprint = given.value AND p.id = v.prompt_id",
            ),
            (&mut unused.title_keys, "listings p WHERE p.is_latest = 1 AND p.title_key = given.value"),
        ] {
            // With EXISTS, PostgreSQL may read the whole library once for each batch.
            let select = sql!("SELECT given.value FROM")
                .then(dialect::given_texts(conn.engine, &Vec::from_iter(names.iter().map(String::as_str))))
                .then(sql!("WHERE (SELECT 1 FROM"))
                .then(sql!(holders))
                .then(sql!("AND p.organization_id = $1 LIMIT 1) IS NOT NULL", org));
            for held in select.all::<String>(conn).await? {
                names.remove(&held);
            }
        }
        Ok(unused)
    }

    /// Adds what deciding on `record` is likely to look for.
    fn suppose(&mut self, record: &Record) {
        self.slugs.extend(record.slug.clone());
        self.source_names.extend(record.slug.clone());
        if let Some(source) = &record.source_name {
            self.slugs.extend(source.slugs.iter().cloned());
            self.source_names.extend(source.names());
        }
        if let Some(name) = &record.external_name {
            self.slugs.insert(name.to_ascii_lowercase());
            self.external_names.insert(name.clone());
        }
        if (record.slug.is_none() || record.source_name.is_some())
            && let Ok(first) = record.digest().first()
        {
            self.slugs.insert(first.title_slug.clone());
            self.fingerprints.insert(first.fingerprint.clone());
        }
    }
}
