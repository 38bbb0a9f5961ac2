use domain::{Reference, link::Params};
use kit::{
    answer::{Done, Failure},
    seen::Seen,
    viewer::OrgSlug,
};
use leptos::{prelude::*, server_fn::codec::Json};

use super::{
    choice::RuleChoice,
    model::{Catalog, Output, Suggested},
};

#[cfg(feature = "ssr")]
use {
    super::{
        choice::{id_of, sorted},
        model::{Group, ListedRule, SavedChoice, ShownFile},
    },
    domain::{editors::Editor, limits},
    kit::{paths, visit},
    service::{
        paging::PageRequest,
        rules::{Chosen, GivenManifest, Layer, RuleCollectionInput, Suggestion},
    },
};

#[server(prefix = "/fn", endpoint = "rules/catalog")]
pub async fn load_catalog(#[server(default)] org: OrgSlug) -> Result<Catalog, Failure> {
    let visit = visit::current()?;
    let mut groups: Vec<Group> = Vec::new();
    for rule in visit.rulebook(&org.0).await?.all() {
        let title = rule.layer.filter(|_| rule.prompt_id.is_none()).map_or(t!(rules.your_teams), layer_name);
        if groups.last().is_none_or(|group| group.title != title) {
            groups.push(Group { title: title.to_owned(), stacks: Vec::new() });
        }
        let Some(Group { stacks, .. }) = groups.last_mut() else { continue };
        let shown = listed(Chosen { rule, version: None });
        match stacks.iter_mut().find(|(name, _)| *name == rule.stack) {
            Some((_, rules)) => rules.push(shown),
            None => stacks.push((rule.stack.clone(), vec![shown])),
        }
    }
    let Some(user) = &visit.user else { return Ok(Catalog { groups, saved: None }) };
    let saved =
        user.rule_collections(&PageRequest::first(limits::PERSONAL_COLLECTIONS)).await?.map(|saved| SavedChoice {
            id: saved.id.to_string(),
            name: saved.name,
            description: saved.description,
            rules: sorted(saved.libraries),
        });
    Ok(Catalog { groups, saved: Some(saved.items) })
}

#[server(prefix = "/fn", endpoint = "rules/output")]
pub async fn load_output(
    #[server(default)] org: OrgSlug,
    #[server(default)] choice: RuleChoice,
) -> Result<Output, Failure> {
    let visit = visit::current()?;
    let rulebook = visit.rulebook(&org.0).await?;
    let rules = rulebook.among(&choice.rules[..choice.rules.len().min(limits::CHOSEN_RULES)]);
    let editor = choice.editor();
    let files = rulebook.files(&rules, &editor, choice.single_file).await?.into_iter().map(|file| ShownFile {
        path: file.path,
        content: file.content,
        warning: file.warning.map(|warning| warning.get(visit.locale)),
    });
    let files: Vec<ShownFile> = files.collect();
    Ok(Output {
        left_out: choice.rules.iter().filter(|id| !rules.iter().any(|chosen| chosen.rule.answers_to(id))).count(),
        chosen: rules.into_iter().map(listed).collect(),
        advice: advice(&editor, &files),
        files,
        origin: visit.public_url.to_string(),
    })
}

/// With no `name`, the text was pasted.
#[server(prefix = "/fn", endpoint = "rules/suggest", input = Json)]
pub async fn suggest_rules(org: OrgSlug, name: String, content: String) -> Result<Vec<Suggested>, Failure> {
    let rulebook = visit::current()?.rulebook(&org.0).await?;
    let suggested = |Suggestion { id, title, because, manifest, version }: Suggestion| Suggested {
        id,
        title,
        because,
        manifest,
        version,
    };
    Ok(rulebook.suggest(vec![GivenManifest { name, content }]).await?.into_iter().map(suggested).collect())
}

/// Renames `saved`, or with none saves the rules in `page`, which is the query of the page.
#[server(prefix = "/fn", endpoint = "rules/save")]
pub async fn save_choice(
    #[server(default)] page: Params,
    saved: Option<Reference>,
    name: String,
    #[server(default)] description: String,
    #[server(default)] seen: Seen,
) -> Result<Done, Failure> {
    let visit = visit::current()?;
    let user = visit.user()?;
    let mut choice = RuleChoice::read(&page);
    let (name, description) = (seen.changed("name", name), seen.changed("description", description));
    let input = RuleCollectionInput { name, description, libraries: None };
    let saved = match saved {
        Some(saved) => user.update_rule_collection(&saved, &input).await?,
        None => {
            // A shared link may name rules that are not this person's.
            let rulebook = visit.rulebook(page.get("org")).await?;
            choice.rules = sorted(rulebook.among(&choice.rules).into_iter().map(Chosen::id).collect());
            user.create_rule_collection(&RuleCollectionInput { libraries: Some(choice.rules.clone()), ..input }).await?
        }
    };
    Ok(saved_then_shown(&choice, &page, &saved.id.to_string()))
}

/// Adds and removes the rules by which `page` differs from `seen`, which is what the page took to be saved.
#[server(prefix = "/fn", endpoint = "rules/change")]
pub async fn change_choice(
    #[server(default)] page: Params,
    saved: Reference,
    #[server(default)] seen: Vec<String>,
) -> Result<Done, Failure> {
    let choice = RuleChoice::read(&page);
    let change = |rules: &mut Vec<String>| {
        let added: Vec<&String> = choice.rules.iter().filter(|rule| !seen.contains(rule)).collect();
        let is_removed = |rule: &String| seen.contains(rule) && !choice.rules.contains(rule);
        rules.retain(|rule| !is_removed(rule) && added.iter().all(|new| id_of(new) != id_of(rule)));
        rules.extend(added.into_iter().cloned());
    };
    let saved = visit::current()?.user()?.change_rules_of(&saved, change).await?;
    Ok(saved_then_shown(&RuleChoice { rules: sorted(saved.libraries), ..choice }, &page, &saved.id.to_string()))
}

#[server(prefix = "/fn", endpoint = "rules/delete")]
pub async fn delete_choice(#[server(default)] page: Params, saved: Reference) -> Result<Done, Failure> {
    visit::current()?.user()?.delete_rule_collection(&saved).await?;
    Ok(Done::saying(t!(common.deleted)).then(page.without(&["saved"]).url(paths::RULES)))
}

#[server(prefix = "/fn", endpoint = "admin/rules/copy")]
pub async fn copy_rule(org: OrgSlug, rule: String) -> Result<Done, Failure> {
    let copy = visit::admin(&org)?.copy_built_in_rule(&rule).await?;
    Ok(Done::saying(t!(rules.copied)).then(org.query().with("edit", &copy.slug).url(paths::ADMIN)))
}

#[cfg(feature = "ssr")]
fn saved_then_shown(choice: &RuleChoice, page: &Params, id: &str) -> Done {
    let next = choice.written_into(page.only(&["org"])).with("saved", id);
    Done::saying(t!(common.saved)).then(next.url(paths::RULES))
}

#[cfg(feature = "ssr")]
fn listed(chosen: Chosen<'_>) -> ListedRule {
    ListedRule {
        id: chosen.id(),
        title: chosen.title(),
        description: chosen.rule.description.clone(),
        is_teams: chosen.rule.prompt_id.is_some(),
    }
}

#[cfg(feature = "ssr")]
fn advice(editor: &Editor, files: &[ShownFile]) -> Vec<String> {
    let Editor { name, rules_file: file, .. } = editor;
    let is_shared = editor.shares_rules_file() && files.iter().any(|shown| shown.path == *file);
    let lines = [
        is_shared.then(|| t!(rules.merge_by_hand, file)),
        (!editor.reads_first_of.is_empty())
            .then(|| t!(rules.reads_first_of, name, files = editor.reads_first_of.join(", "))),
        editor.set_up.map(|(config, line)| t!(rules.set_up, name, line, config)),
    ];
    lines.into_iter().flatten().collect()
}

#[cfg(feature = "ssr")]
fn layer_name(layer: Layer) -> &'static str {
    match layer {
        Layer::Practices => t!(rules.practices),
        Layer::Frontend => t!(rules.frontend),
        Layer::Backend => t!(rules.backend),
        Layer::Database => t!(rules.database),
        Layer::Infrastructure => t!(rules.infrastructure),
        Layer::Testing => t!(rules.testing),
        Layer::Accessibility => t!(rules.accessibility),
    }
}
