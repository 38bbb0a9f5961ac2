//! Set-up to paste into editors and programs.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::Failure,
    ui::sheet::{self, Sheet},
};
#[cfg(feature = "ssr")]
use {
    crate::{
        paths,
        ui::sheet::{Command, Control, Part, Row, Table},
        visit,
    },
    serde_json::json,
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<LoadConnect>(&["org"]))
}

#[server(prefix = "/fn", endpoint = "settings/connect", input = Json)]
async fn load_connect(params: Params) -> Result<Sheet, Failure> {
    let visit = visit::current()?;
    visit.user()?;
    let (origin, mcp) = (&visit.public_url, format!("{}/mcp", visit.public_url));
    let cursor =
        json!({ "mcpServers": { "promptshelf": { "url": mcp, "headers": { "Authorization": "Bearer YOUR_TOKEN" } } } });
    // VS Code keeps a server that asks for its token from some of its agents, so the token stands in the user's own file.
    let server = json!({ "type": "http", "url": mcp, "headers": { "Authorization": "Bearer YOUR_TOKEN" } });
    let vs_code = json!({ "servers": { "promptshelf": server } });
    let python = format!(
        "from langfuse import Langfuse\n\nshelf = Langfuse(base_url=\"{origin}\", public_key=\"any\", secret_key=\"YOUR_TOKEN\", tracing_enabled=False)\n\
         print(shelf.get_prompt(\"PROMPT_SLUG\").compile(name=\"value\"))"
    );
    let recipes = [
        ("Cursor", visit.say("Put this in ~/.cursor/mcp.json.", "Wklej do ~/.cursor/mcp.json."), format!("{cursor:#}")),
        (
            "VS Code",
            visit.say(
                "Run “MCP: Open User Configuration”, and put this there. Keep it out of your repository.",
                "Uruchom polecenie „MCP: Open User Configuration” i wklej to tam. Nie dodawaj tego do repozytorium.",
            ),
            format!("{vs_code:#}"),
        ),
        (
            "Claude Code",
            visit.say("Run this once, for all your projects.", "Uruchom raz, dla wszystkich swoich projektów."),
            format!("claude mcp add-json --scope user promptshelf '{server}'"),
        ),
        (
            visit.say("Any MCP client", "Dowolny klient MCP"),
            visit.say(
                "Streamable HTTP. Add ?language=pl, ?collection=SLUG or ?favourites=true to offer less.",
                "Streamable HTTP. Listę zawęzisz przez ?language=pl, ?collection=SLUG lub ?favourites=true.",
            ),
            format!("{mcp}\nAuthorization: Bearer YOUR_TOKEN"),
        ),
        (
            "curl",
            visit
                .say("The whole API is described at /api/openapi.json.", "Opis całego API jest pod /api/openapi.json."),
            format!("curl -H 'Authorization: Bearer YOUR_TOKEN' '{origin}/api/prompts?fields=summary'"),
        ),
        ("Python", visit.say("First run: pip install langfuse", "Najpierw uruchom: pip install langfuse"), python),
        (
            visit.say("Files in a repository", "Pliki w repozytorium"),
            visit.say(
                "The formats are cursor, copilot, agents-md and markdown.",
                "Dostępne formaty: cursor, copilot, agents-md i markdown.",
            ),
            format!("PROMPTSHELF_TOKEN=YOUR_TOKEN promptshelf pull --url {origin} --format cursor"),
        ),
    ];
    let row = |(name, advice, text): (&str, &str, String)| {
        Row::of(
            [],
            [
                Part::Text(name.to_owned()),
                Part::button(visit.say("Copy", "Kopiuj"), Command::Copy(text.clone())),
                Part::Detail(advice.to_owned()),
                Part::Block(text),
            ],
        )
    };
    Ok(Sheet {
        title: visit.say("Connect", "Połącz").to_owned(),
        intro: visit
            .say(
                "Get the library in your editor or your code. Make a token, and put it in place of YOUR_TOKEN.",
                "Korzystaj z biblioteki w edytorze lub w kodzie. Utwórz token i wstaw go w miejsce YOUR_TOKEN.",
            )
            .to_owned(),
        controls: vec![Control::add(
            visit.say("New token", "Nowy token"),
            params.with("new", "token").url(paths::TOKENS),
        )],
        tables: vec![Table::new(&[visit.say("Client", "Klient")], recipes.map(row).into())],
        ..Sheet::default()
    })
}
