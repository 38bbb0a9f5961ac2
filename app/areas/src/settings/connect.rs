//! Set-up to paste into editors and programs.

use domain::flags::Flag;
use kit::{
    Erase,
    answer::Failure,
    paths,
    ui::{AddLink, Address, CopyButton, Loaded, PageHeader, Screen, Section, page_data},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::apps::ConnectedApps;

#[cfg(feature = "ssr")]
use kit::visit;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    /// What `?client=` calls it.
    client: String,
    name: String,
    advice: String,
    text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ways {
    /// The commands that sign `shelf` in and pull.
    commands: String,
    /// Where to download `shelf`, if the operator has said.
    client_url: Option<String>,
    recipes: Vec<Recipe>,
}

#[server(prefix = "/fn", endpoint = "settings/connect")]
async fn load_ways() -> Result<Ways, Failure> {
    use serde_json::json;
    let visit = visit::current()?;
    visit.user()?;
    let origin = &visit.public_url;
    let mcp = visit.mcp_url();
    let cursor = json!({ "mcpServers": { "promptshelf": { "url": mcp } } });
    let server = json!({ "type": "http", "url": mcp });
    let with_token = json!({ "type": "http", "url": mcp, "headers": { "Authorization": "Bearer YOUR_TOKEN" } });
    let vs_code = json!({ "servers": { "promptshelf": server } });
    let python = format!(
        "from langfuse import Langfuse\n\nshelf = Langfuse(base_url=\"{origin}\", public_key=\"any\", secret_key=\"YOUR_TOKEN\", tracing_enabled=False)\n\
         print(shelf.get_prompt(\"PROMPT_SLUG\").compile(name=\"value\"))"
    );
    let recipe = |client: &str, name: &str, advice: &str, text: String| Recipe {
        client: client.to_owned(),
        name: name.to_owned(),
        advice: advice.to_owned(),
        text,
    };
    let over_mcp = vec![
        recipe("cursor", "Cursor", t!(connect.cursor), format!("{cursor:#}")),
        recipe("vs-code", "VS Code", t!(connect.vs_code), format!("{vs_code:#}")),
        recipe(
            "claude-code",
            "Claude Code",
            t!(connect.claude_code),
            format!("claude mcp add-json --scope user promptshelf '{server}'"),
        ),
        recipe("mcp", t!(connect.any_client), t!(connect.mcp), mcp),
        recipe("mcp-token", t!(connect.with_token), t!(connect.mcp_token), format!("{with_token:#}")),
    ];
    let others = vec![
        recipe(
            "curl",
            "curl",
            t!(connect.curl),
            format!("curl -H 'Authorization: Bearer YOUR_TOKEN' '{origin}/api/prompts?fields=summary'"),
        ),
        recipe("python", "Python", t!(connect.python), python),
    ];
    Ok(Ways {
        commands: format!("shelf login {origin}\nshelf pull"),
        client_url: visit.service.policy().client_url.clone(),
        recipes: if visit.flags.is_on(Flag::Mcp) { [over_mcp, others].concat() } else { others },
    })
}

#[component]
pub fn ConnectPage() -> AnyView {
    let address = Address::get();
    let ways = page_data(|| (), |()| load_ways());
    let new_token = Signal::derive(move || address.org().query().with("new", "token").url(paths::TOKENS));
    let intro = if Screen::get().has(Flag::Mcp) { t!(connect.intro) } else { t!(connect.intro_without_mcp) };
    view! {
        <Loaded resource=ways let:ways>
            <PageHeader title=t!(connect.title) intro />
            <Section title=t!(connect.step_files)>{move || view! { <Commands ways=ways.get() /> }}</Section>
            <Section title=t!(connect.step_client)>
                {move || view! { <Recipes recipes=ways.get().recipes client=address.param("client") /> }}
            </Section>
            <ConnectedApps />
            <Section title=t!(connect.step_token)>
                <div class="setting">
                    <p>{t!(connect.token_advice)}</p>
                    <AddLink href=new_token label=t!(tokens.new) />
                </div>
            </Section>
        </Loaded>
    }
    .erased()
}

#[component]
fn Commands(ways: Ways) -> AnyView {
    let Ways { commands, client_url, .. } = ways;
    let where_from = match client_url {
        Some(url) => view! { <a href=url rel="external noreferrer">{t!(connect.download)}</a> }.erased(),
        None => t!(connect.ask_for_client).erased(),
    };
    view! {
        <div class="setting commands">
            <p>{t!(connect.commands)} " " {where_from}</p>
            <CopyButton text=commands.clone() />
            <pre class="source">{commands}</pre>
        </div>
    }
    .erased()
}

#[component]
fn Recipes(recipes: Vec<Recipe>, client: String) -> AnyView {
    let address = Address::get();
    let Some(chosen) = recipes.iter().find(|recipe| recipe.client == client).or(recipes.first()).cloned() else {
        return ().erased();
    };
    let tab = |recipe: Recipe| {
        let is_chosen = recipe.client == chosen.client;
        view! {
            <a href=address.with("client", &recipe.client) aria-current=is_chosen.then_some("true") data-noscroll="">
                {recipe.name}
            </a>
        }
    };
    let tabs = recipes.into_iter().map(tab).collect_view();
    view! {
        <nav class="tabs" aria-label=t!(connect.clients)>{tabs}</nav>
        <div class="setting recipe">
            <p>{chosen.advice}</p>
            <CopyButton text=chosen.text.clone() />
            <pre class="source">{chosen.text}</pre>
        </div>
    }
    .erased()
}
