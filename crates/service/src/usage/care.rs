//! The published prompts that need an admin's attention.

use domain::{Result, Timestamp};
use store::{
    Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use crate::{Admin, Member, base::now, library::Prompt};

const QUIET_DAYS: i64 = 90;

row! {
    #[derive(Debug)]
    pub struct Neglected {
        pub slug: String,
        pub title: String,
        pub updated_at: Timestamp,
        /// The last day on which a program or a download took it, which a lack of copies does not tell.
        pub last_taken_day: Option<i64>,
    }
}

impl Admin {
    /// The prompts that nobody has copied in 90 days, and that are old enough to tell.
    pub async fn uncopied(&self, request: &PageRequest) -> Result<Page<Neglected>> {
        let first_day = now().day() - QUIET_DAYS + 1;
        let condition = "p.created_at < $1 AND NOT EXISTS
                         (SELECT 1 FROM usage_counts c WHERE c.prompt_id = p.id AND c.day >= $2 AND c.copies > 0)";
        self.neglected(sql!(condition, Timestamp::from_day(first_day), first_day), request).await
    }

    /// The prompts whose English body has changed since their Polish one was written.
    pub async fn outdated_translations(&self, request: &PageRequest) -> Result<Page<Neglected>> {
        let condition = sql!("l.version > 1 AND l.languages LIKE '% pl %' AND").then(sql!(IS_POLISH_OUTDATED));
        self.neglected(condition, request).await
    }

    async fn neglected(&self, condition: Sql, request: &PageRequest) -> Result<Page<Neglected>> {
        let from = "FROM listings l JOIN prompts p ON p.id = l.prompt_id
                    JOIN prompt_texts en ON en.prompt_id = l.prompt_id AND en.version = l.version AND en.language = 'en'
                    WHERE l.organization_id = $1 AND l.is_live = 1 AND";
        let columns = "p.slug, en.title, l.updated_at,
                       (SELECT max(day) FROM usage_counts WHERE prompt_id = p.id AND downloads + fetches > 0) AS last_taken_day";
        let source = sql!(from, self.org_id()).then(condition);
        let keys = vec![Key::int(sql!("l.updated_at")), Key::text(sql!("l.prompt_id"))];
        List { order: "updated", columns, source, keys, descending: false }.page(&mut self.read().await?, request).await
    }
}

/// A condition on the version whose English text is the table `en`.
const IS_POLISH_OUTDATED: &str = "en.body <> (
    SELECT old_en.body FROM prompt_texts pl
    JOIN prompt_texts old ON old.prompt_id = pl.prompt_id AND old.language = 'pl'
        AND octet_length(old.body) = octet_length(pl.body) AND old.body = pl.body
    JOIN prompt_texts old_en ON old_en.prompt_id = old.prompt_id AND old_en.version = old.version AND old_en.language = 'en'
    WHERE pl.prompt_id = en.prompt_id AND pl.version = en.version AND pl.language = 'pl'
    ORDER BY old.version LIMIT 1)";

impl Member {
    /// It looks past row security at versions that were replaced, and tells only this of them.
    pub async fn is_polish_outdated(&self, prompt: &Prompt) -> Result<bool> {
        if prompt.version == 1 || prompt.texts.pl.is_none() {
            return Ok(false);
        }
        let select = "SELECT en.version FROM prompt_texts en WHERE en.prompt_id = $1 AND en.version = $2 AND en.language = 'en' AND";
        let select = sql!(select, prompt.id, prompt.version).then(sql!(IS_POLISH_OUTDATED));
        Ok(select.optional::<i64>(&mut self.service.db.read_as_system().await?).await?.is_some())
    }
}
