//! An organization's own rules, and its copies of built-in ones.

use std::sync::Arc;

use domain::{Details, Error, PromptId, PromptKind, Result, phrase, version};
use store::{paging::PageRequest, sql};

use super::{Rule, built_in};
use crate::{
    Admin, Member,
    library::{Place, Prompt, PromptFilter, PromptInput, TextInput},
};

/// Before a built-in rule's id, it is the source name of a copy.
const COPY_OF: &str = "built-in:";
const COLLECTION: &str = "Rules";

impl Member {
    /// The organization's published rules, in the library's order.
    pub(super) async fn team_rules(&self) -> Result<Arc<Vec<Rule>>> {
        self.cached("rules".to_owned(), Box::pin(self.read_team_rules())).await
    }

    async fn read_team_rules(&self) -> Result<Arc<Vec<Rule>>> {
        let facets = self.facets().await?;
        let select =
            "SELECT id, source_name FROM prompts WHERE organization_id = $1 AND source_name >= $2 AND source_name < $3";
        let copies: Vec<(PromptId, String)> =
            sql!(select, self.org_id(), COPY_OF, format!("{COPY_OF}~")).all(&mut self.read().await?).await?;
        let rule = |prompt: Prompt| {
            let source =
                copies.iter().find(|(id, _)| *id == prompt.id).and_then(|(_, name)| name.strip_prefix(COPY_OF));
            let original = source.and_then(built_in::find).map(|built_in| &built_in.rule);
            let collection = facets.place(prompt.collection_id, None).map(|(collection, _)| collection.title.clone());
            let name = prompt.details.name_or(&prompt.slug).replace('/', "-");
            Rule {
                id: original.map_or_else(|| prompt.id.to_string(), |original| original.id.clone()),
                title: prompt.texts.en.title,
                description: prompt.texts.en.description,
                layer: original.and_then(|original| original.layer),
                stack: collection.unwrap_or_default(),
                globs: prompt.details.globs,
                always_apply: prompt.details.always_apply,
                detect: prompt.details.detect,
                versions: None,
                prompt_id: Some(prompt.id),
                file_name: Some(name),
            }
        };
        let filter = PromptFilter { kind: Some(PromptKind::Rule), ..PromptFilter::default() };
        let mut request = PageRequest::first(200);
        let mut rules: Vec<Rule> = Vec::new();
        loop {
            let mut page = self.full_prompts(&filter, &request).await?;
            while let Some(prompts) = page.next_portion().await? {
                rules.extend(prompts.into_iter().map(rule));
            }
            request.cursor = page.next_cursor;
            if request.cursor.is_none() {
                return Ok(Arc::new(rules));
            }
        }
    }
}

impl Admin {
    /// A draft that takes the built-in rule's place while it is published. If there is one already, that is given.
    pub async fn copy_built_in_rule(&self, chosen: &str) -> Result<Prompt> {
        let (id, version) = version::split(chosen);
        let unknown = || Error::not_found(phrase!(rules.no_such_rule, id = format!("{id:.100}")));
        let original = built_in::find(id).ok_or_else(unknown)?;
        let rule = &original.rule;
        let source = format!("{COPY_OF}{id}");
        let mut changes = self.begin_changes().await?;
        let select = "SELECT id FROM prompts WHERE organization_id = $1 AND source_name = $2";
        if let Some(copy) = sql!(select, self.org_id(), source).optional(changes.tx()).await? {
            return changes.commit_and_read(copy).await;
        }
        let taken = sql!("SELECT 1 FROM prompts WHERE organization_id = $1 AND slug = $2", self.org_id(), id);
        let details = Details {
            globs: rule.globs.clone(),
            always_apply: rule.always_apply,
            detect: rule.detect.clone(),
            ..Details::of_kind(PromptKind::Rule)
        };
        let input = PromptInput {
            en: TextInput::new(&rule.title, &rule.description, &original.body(version)),
            details: details.into(),
            collection: Some(Place::Titled(COLLECTION.to_owned())),
            slug: (!taken.exists(changes.tx()).await?).then(|| id.to_owned()),
            ..PromptInput::default()
        };
        let mut change = self.new_prompt(changes.tx(), &input, None).await?;
        change.row.source_name = Some(source);
        let id = changes.apply(change).await?.id;
        changes.commit_and_read(id).await
    }
}
