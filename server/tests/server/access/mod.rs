//! Tries every route and server function as every kind of visitor.

mod table;

use std::{
    collections::BTreeSet,
    sync::atomic::{AtomicUsize, Ordering},
};

use domain::{Role, skill::SkillFile};
use serde_json::json;
use service::library::{Place, PromptInput};
use table::{ENDPOINTS, Rule};
use testkit::draft;

use crate::harness::{Client, Reply, TestApp};

/// Stands in every text of `acme`, so that a leak shows wherever it happens.
const MARK: &str = "classified";

/// The text of a version that is not live, which only admins may see.
const WAITING: &str = "classified and waiting";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Visitor {
    Anonymous,
    Outsider,
    ForeignAdmin,
    ForeignToken,
    Member,
    MemberWriteToken,
    AdminReadToken,
    Admin,
    Owner,
}

impl Visitor {
    fn has_token(self) -> bool {
        matches!(self, Self::ForeignToken | Self::MemberWriteToken | Self::AdminReadToken)
    }

    fn is_admin(self) -> bool {
        matches!(self, Self::Admin | Self::AdminReadToken)
    }

    fn is_member(self) -> bool {
        self.is_admin() || matches!(self, Self::Member | Self::MemberWriteToken)
    }
}

/// The status that refuses `visitor`, or `None` when they are let in. Only the API knows tokens.
fn refusal(rule: Rule, visitor: Visitor, is_api: bool) -> Option<u16> {
    match rule {
        Rule::Anyone => None,
        Rule::Secret(status) => Some(status),
        _ if visitor == Visitor::Anonymous || (visitor.has_token() && !is_api) => Some(401),
        Rule::Token => (!visitor.has_token()).then_some(401),
        Rule::Cookie | Rule::MemberCookie | Rule::NobodyElse if visitor.has_token() => Some(403),
        Rule::NobodyElse => Some(404),
        Rule::SignedIn | Rule::Cookie => None,
        Rule::SignedInWrites => (visitor == Visitor::AdminReadToken).then_some(403),
        Rule::Owner => (visitor != Visitor::Owner).then_some(403),
        Rule::MemberWrites | Rule::AuthorWrites if visitor == Visitor::AdminReadToken => Some(403),
        _ if !visitor.is_member() => Some(404),
        Rule::Member | Rule::MemberWrites | Rule::MemberCookie => None,
        Rule::AuthorReads | Rule::AuthorWrites => Some(404),
        Rule::AdminReads => (!visitor.is_admin()).then_some(403),
        Rule::AdminWrites => (visitor != Visitor::Admin).then_some(403),
    }
}

async fn cast(app: &TestApp) -> Vec<(Visitor, Client)> {
    app.add_org("other").await;
    // For joining and leaving, which must not change who is in `acme`.
    app.add_org("lobby").await;
    let person = async |name, memberships| app.with_session(&app.add_person(name, memberships).await);
    vec![
        (Visitor::Anonymous, app.anonymous()),
        (Visitor::Outsider, person("outsider", &[]).await),
        (Visitor::ForeignAdmin, person("foreign", &[("other", Role::Admin)]).await),
        (Visitor::Member, person("member", &[("acme", Role::Member)]).await),
        (Visitor::Admin, person("admin", &[("acme", Role::Admin)]).await),
        (Visitor::Owner, person("owner", &[]).await),
        (Visitor::ForeignToken, app.with_token(&app.token("foreign", "other", true).await)),
        (Visitor::MemberWriteToken, app.with_token(&app.token("member", "acme", true).await)),
        (Visitor::AdminReadToken, app.with_token(&app.token("admin", "acme", false).await)),
    ]
}

/// Fresh things for one endpoint to act on, as the names that stand for them in the table.
async fn scene(app: &TestApp, number: usize, arguments: &str) -> Vec<(&'static str, String)> {
    let admin = app.admin("acme").await;
    let place = |kind: &str| Some(Place::Titled(format!("{MARK} {kind} {number}")));
    let input = PromptInput {
        collection: place("collection"),
        segment: Some(place("segment")),
        publish: true,
        ..draft(MARK, MARK)
    };
    let prompt = admin.create_prompt(&input).await.unwrap();
    admin.update_prompt(&prompt.id.into(), &testkit::new_body(WAITING, Some(false))).await.unwrap();
    admin.set_label(&prompt.id.into(), "staging", Some(2)).await.unwrap();
    let empty = admin.create_collection(&service::library::GroupInput::titled(MARK)).await.unwrap();
    let invite = app.invite(Role::Member, None).await;
    let dead = app.invite(Role::Member, None).await;
    admin.revoke_invite(&dead.id.to_string()).await.unwrap();
    let mut scene = vec![
        ("PROMPT", prompt.id.to_string()),
        ("COLLECTION", prompt.collection_id.to_string()),
        ("SEGMENT", prompt.segment_id.unwrap().to_string()),
        ("EMPTY", empty.id.to_string()),
        ("INVITE", invite.id.to_string()),
        ("CODE", app.service.operator().add_beta_code("", None).await.unwrap().id.to_string()),
        ("TOKEN", invite.token.clone()),
        ("DEAD", dead.token),
    ];
    if arguments.contains("USER") {
        let joined = app.sign_up(&format!("{MARK}{number}"), Some(&invite.token), "").await.unwrap();
        scene.push(("USER", joined.sign_in.user_id.to_string()));
    }
    if arguments.contains("IDEA") {
        let author = app.member(&format!("author{number}")).await;
        let idea = author.suggest(&testkit::suggestion(prompt.id, WAITING)).await.unwrap();
        scene.push(("IDEA", idea.id.to_string()));
    }
    if arguments.contains("SKILL") {
        let file = SkillFile { path: "a.txt".into(), ..admin.upload_file(MARK.into()).await.unwrap() };
        scene.push(("SKILL", admin.create_prompt(&testkit::skill(MARK, vec![file])).await.unwrap().id.to_string()));
    }
    if arguments.contains("RULE") {
        scene.push(("RULE", admin.create_prompt(&testkit::rule(MARK, "ours")).await.unwrap().id.to_string()));
    }
    if arguments.contains("CLIENT") {
        scene.push(("CLIENT", crate::oauth::register(app).await));
    }
    if arguments.contains("GRANT") {
        let holder = app.add_person(&format!("holder{number}"), &[("acme", Role::Member)]).await;
        crate::oauth::connect(app, &app.with_session(&holder)).await;
        scene.push(("GRANT", app.user(&holder).await.connected_apps().await.unwrap()[0].id.to_string()));
    }
    if arguments.contains("KEY") {
        let holder = app.user(&app.add_person(&format!("holder{number}"), &[("acme", Role::Member)]).await).await;
        let new = service::people::accounts::NewToken { name: MARK.into(), ..Default::default() };
        scene.push(("KEY", holder.create_token(None, &new).await.unwrap().0.id.to_string()));
    }
    if arguments.contains("REPOSITORY") {
        let member = app.member(&format!("reporter{number}")).await;
        member.report_repository(&testkit::report(&format!("{MARK}{number}"), &prompt)).await.unwrap();
        let listed = admin.repositories(&format!("{MARK}{number}"), &Default::default()).await.unwrap();
        scene.push(("REPOSITORY", listed.items[0].id.to_string()));
    }
    if arguments.contains("LOBBY") {
        scene.push(("LOBBY", app.admin("lobby").await.create_invite(Default::default()).await.unwrap().token));
    }
    scene
}

/// Some visitors are one person, who cannot have two things of one name.
fn unique() -> String {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    format!("Number {}", COUNT.fetch_add(1, Ordering::Relaxed))
}

async fn attempt(client: &Client, endpoint: &str, arguments: &str, scene: &[(&str, String)]) -> Reply {
    // Each visitor has to bring a personal collection of their own.
    let mut arguments = arguments.to_owned();
    if arguments == "OWN" {
        let made = client.send("POST", "/api/collections", r#"{"name": "Own"}"#).await;
        arguments = made.json()["data"]["slug"].as_str().unwrap_or("own").to_owned();
    }
    arguments = arguments.replace("UNIQUE", &unique());
    if arguments.contains("DEVICE") {
        let asked = client.send("POST", "/oauth/device", "client_id=shelf").await;
        let codes: serde_json::Value = serde_json::from_str(&asked.text).unwrap_or_default();
        arguments = arguments.replace("DEVICE", codes["user_code"].as_str().unwrap_or("own"));
    }
    if arguments.contains("CHOICE") {
        let made = client.json("POST", "/api/rule-collections", json!({ "name": unique() })).await;
        arguments = arguments.replace("CHOICE", made.json()["data"]["id"].as_str().unwrap_or("own"));
    }
    let arguments = scene.iter().fold(arguments.to_owned(), |text, (name, value)| text.replace(name, value));
    let (method, template) = endpoint.split_once(' ').unwrap();
    let (words, body) = arguments.find('{').map_or((arguments.as_str(), ""), |start| arguments.split_at(start));
    let (queries, variables): (Vec<&str>, Vec<&str>) = words.split_whitespace().partition(|word| word.contains('='));
    let query = format!("{}&org=acme", queries.join("&"));
    let mut variables = variables.into_iter();
    let parts: Vec<&str> =
        template.split('/').map(|part| if part.starts_with('{') { variables.next().unwrap() } else { part }).collect();
    match template.strip_prefix("/fn/") {
        Some(function) => {
            client.call(&format!("{function}?org=acme"), if body.is_empty() { &query } else { body }).await
        }
        None => {
            client
                .with("content-type", "application/json")
                .with("accept", "application/json, text/event-stream")
                .send(method, &format!("{}?{query}", parts.join("/")), body.to_owned())
                .await
        }
    }
}

#[test]
fn the_table_lists_every_endpoint() {
    // A page's POST runs a server function, which has its own line; `forms_posted_to_a_page_obey_the_function` covers that path.
    let is_form =
        |route: &promptshelf::api::Route| route.method == "POST" && app::page_paths().any(|page| page == route.path);
    let routes = promptshelf::web::routes();
    let served: BTreeSet<String> =
        routes.iter().filter(|route| !is_form(route)).map(|route| format!("{} {}", route.method, route.path)).collect();
    let listed: BTreeSet<String> = ENDPOINTS.iter().map(|(_, endpoint, _)| (*endpoint).to_owned()).collect();
    assert_eq!(served.symmetric_difference(&listed).collect::<Vec<_>>(), Vec::<&String>::new());
}

#[tokio::test]
async fn every_endpoint_lets_in_exactly_whom_it_should() {
    for endpoints in ENDPOINTS.split_inclusive(|(_, endpoint, _)| *endpoint == table::DELETE_ACCOUNT) {
        try_as_everyone(endpoints).await;
    }
}

async fn try_as_everyone(endpoints: &[(Rule, &str, &str)]) {
    let app = TestApp::with(&[("LLM_BASE_URL", &crate::filling::echoing_model().await), ("LLM_MODEL", "none")]).await;
    let cast = cast(&app).await;
    let mut faults = Vec::new();
    for (number, (rule, endpoint, arguments)) in endpoints.iter().enumerate() {
        let scene = scene(&app, number, arguments).await;
        let is_api = endpoint.contains(" /api/") || endpoint.ends_with("/mcp");
        let is_function = endpoint.contains(" /fn/");
        let mut visitors: Vec<_> =
            cast.iter().map(|(visitor, client)| (refusal(*rule, *visitor, is_api), *visitor, client)).collect();
        // Those who are refused go first, while there is still something to damage.
        visitors.sort_by_key(|(refusal, ..)| refusal.is_none());
        for (refusal, visitor, client) in visitors {
            let revisions = async || app.database.texts("SELECT CAST(sum(revision) AS TEXT) FROM organizations").await;
            let before = revisions().await;
            let reply = attempt(client, endpoint, arguments, &scene).await;
            let is_right = match refusal {
                // The only admin and the only owner are let in, and told to find a successor.
                None if *endpoint == table::DELETE_ACCOUNT => [200, 409].contains(&reply.status),
                None if is_api || is_function || endpoint.ends_with("/oauth/register") => reply.status < 300,
                None => reply.status == 200 || (reply.status == 303 && matches!(rule, Rule::Anyone | Rule::SignedIn)),
                Some(status) => {
                    let is_turned_away = reply.status == status || table::sends_elsewhere(endpoint, status, &reply);
                    is_turned_away && !reply.text.contains(MARK) && revisions().await == before
                }
            };
            if !is_right
                || (!visitor.is_admin() && reply.text.contains(WAITING))
                || (!visitor.is_member() && reply.text.contains(MARK))
            {
                faults.push(format!(
                    "{endpoint} as {visitor:?}: expected {refusal:?}, got {} {:.200}",
                    reply.status, reply.text
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[tokio::test]
async fn forms_posted_to_a_page_obey_the_function() {
    let app = TestApp::new().await;
    testkit::publish(&app.admin("acme").await, "Kept", "x").await;
    let member = app.person("member", Role::Member).await;
    for page in app::page_paths() {
        for client in [&app.anonymous(), &member] {
            client.submit(page, "admin/prompts/erase", "org=acme&prompt=kept").await;
            assert_eq!(app.database.count("prompts").await, 1, "{page}");
        }
    }
    assert_eq!(
        app.person("admin", Role::Admin)
            .await
            .submit("/prompts", "admin/prompts/erase", "org=&prompt=kept")
            .await
            .status,
        303
    );
    assert_eq!(app.database.count("prompts").await, 0);
}

#[tokio::test]
async fn a_library_that_is_switched_off_is_404_everywhere() {
    let app = TestApp::with(&[("PROMPT_LIBRARY_ENABLED", "False")]).await;
    let admin = app.person("admin", Role::Admin).await;
    let scene = scene(&app, 0, "").await;
    let of_library = |rule: &Rule| {
        matches!(rule, Rule::Token | Rule::Member | Rule::MemberWrites | Rule::AdminReads | Rule::AdminWrites)
    };
    for (_, endpoint, arguments) in
        ENDPOINTS.iter().filter(|(rule, endpoint, _)| of_library(rule) && !endpoint.contains("/settings/"))
    {
        for client in [&admin, &app.anonymous()] {
            assert_eq!(attempt(client, endpoint, arguments, &scene).await.status, 404, "{endpoint}");
        }
    }
    assert_eq!(app.anonymous().submit("/auth/login", "library/page", "").await.status, 404);
}

#[tokio::test]
async fn no_write_is_taken_from_another_site() {
    let app = TestApp::new().await;
    let admin = app.person("admin", Role::Admin).await;
    let scene = scene(&app, 0, "").await;
    // These read no cookie, which the tests of OAuth show.
    let open = ["POST /mcp", "POST /oauth/register", "POST /oauth/token"];
    let is_guarded = |endpoint: &str| !endpoint.starts_with("GET") && !open.contains(&endpoint);
    for (name, value) in [("origin", "https://evil.example"), ("origin", "null"), ("sec-fetch-site", "same-site")] {
        for (_, endpoint, arguments) in ENDPOINTS.iter().filter(|(_, endpoint, _)| is_guarded(endpoint)) {
            assert_eq!(attempt(&admin.with(name, value), endpoint, arguments, &scene).await.status, 403, "{endpoint}");
        }
        assert_eq!(admin.with(name, value).submit("/prompts", "auth/sign-out", "").await.status, 403);
    }
    assert_eq!(admin.with("origin", &app.url).call("library/page", "org=").await.status, 200);
}
