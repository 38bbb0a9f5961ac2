//! The real binary, killed, starved of disk and stopped. PostgreSQL's restart is in `end2end/`.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::{Child, Command, Stdio},
};

use domain::Role;
use serde_json::json;
use testkit::{TestDatabase, World, publish};

use crate::harness::{Client, Reply};

struct Node {
    process: Child,
    address: String,
    admin: Client,
}

impl Node {
    /// The shell makes a write past the file size limit fail, where it would end the process.
    fn start(world: &World, token: &str, variables: &[(&str, &str)]) -> Self {
        let mut command = Command::new("sh");
        command.args(["-c", "trap '' XFSZ; exec \"$0\" serve --addr 127.0.0.1:0", env!("CARGO_BIN_EXE_promptshelf")]);
        command
            .env("DATABASE_URL", &world.database.url)
            .env("PROMPTSHELF_CACHE_DIR", world.database.cache_folder())
            .envs(variables.iter().copied())
            .current_dir(world.database.folder.path());
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(process.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let url = line.strip_prefix("Listening on ").unwrap();
        Self {
            process,
            address: url.replace("http://", ""),
            admin: Client::of(url).with("authorization", &format!("Bearer {token}")),
        }
    }

    fn run(&self, program: &str, arguments: &[&str]) {
        assert!(Command::new(program).args(arguments).arg(self.process.id().to_string()).status().unwrap().success());
    }

    fn terminate(&self) {
        self.run("sh", &["-c", "kill -TERM $0"]);
    }

    fn log(&mut self) -> String {
        let mut log = String::new();
        self.process.stderr.take().unwrap().read_to_string(&mut log).unwrap();
        log
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

async fn world_on(database: TestDatabase) -> (World, String) {
    let world = World::on(database).await;
    world.add_org("acme").await;
    world.add_person("owner", &[("acme", Role::Admin)]).await;
    publish(&world.admin("acme").await, "First", "x").await;
    let token = world.token("owner", "acme", true).await;
    (world, token)
}

async fn create(admin: &Client, word: &str, padding: usize) -> reqwest::Result<Reply> {
    let prompt = json!({ "title": word, "markdown_body": format!("{word} shared {}", ".".repeat(padding)), "collection_id": "general" });
    admin.try_send("POST", "/api/prompts/admin/prompts", prompt.to_string()).await
}

/// Each prompt is whole and is found by its own word, and the acknowledged ones are among them.
async fn assert_whole(world: &World, admin: &Client, acknowledged: &[String]) {
    let prompts = world.database.count("prompts").await;
    for table in ["prompt_versions", "prompt_texts", "listings"] {
        assert_eq!(world.database.count(table).await, prompts, "{table}");
    }
    let counted = admin
        .with("prefer", "count=exact")
        .get("/api/prompts/admin/prompts?search=shared&limit=1&fields=summary")
        .await;
    assert_eq!(counted.json()["page"]["total"], prompts - 1);
    for word in acknowledged {
        assert_eq!(
            admin.get(&format!("/api/prompts/admin/prompts?search={word}&fields=summary")).await.column("slug"),
            [word.as_str()]
        );
    }
}

#[tokio::test]
async fn every_acknowledged_write_survives_twenty_kills() {
    let (world, token) = world_on(TestDatabase::new().await).await;
    let mut acknowledged = Vec::new();
    for round in 0..20 {
        let node = Node::start(&world, &token, &[]);
        let (sender, mut receiver) = tokio::sync::mpsc::unbounded_channel();
        for writer in 0..3 {
            let admin = node.admin.clone();
            let sender = sender.clone();
            tokio::spawn(async move {
                for word in (0..1000).map(|n| format!("r{round}w{writer}n{n}x")) {
                    let Ok(reply) = create(&admin, &word, 2000).await else { break };
                    sender.send((word, reply.status)).unwrap();
                    // So that the kill may come while an index is written.
                    if writer == 0 {
                        let _ = admin.try_send("GET", "/api/prompts/admin/prompts?q=shared&limit=1", "").await;
                    }
                }
            });
        }
        drop(sender);
        for _ in 0..=round % 7 {
            acknowledged.push(receiver.recv().await.unwrap());
        }
        drop(node);
        while let Some(late) = receiver.recv().await {
            acknowledged.push(late);
        }
    }
    assert!(acknowledged.iter().all(|(_, status)| *status == 201), "{acknowledged:?}");
    let words: Vec<String> = acknowledged.into_iter().map(|(word, _)| word).collect();
    assert_whole(&world, &Node::start(&world, &token, &[]).admin, &words).await;
}

#[tokio::test]
async fn a_disk_with_no_room_gives_503_and_no_half_write_and_needs_no_restart() {
    let (world, token) = world_on(TestDatabase::sqlite()).await;
    let node = Node::start(&world, &token, &[]);
    node.run("prlimit", &["--fsize=3000000:unlimited", "--pid"]);
    let mut acknowledged = Vec::new();
    let mut refusals = 0;
    for word in (0..12).map(|n| format!("w{n}x")) {
        match create(&node.admin, &word, 900_000).await.unwrap() {
            reply if reply.status == 201 => acknowledged.push(word),
            reply => refusals += usize::from(reply.refusal() == "503 UNAVAILABLE"),
        }
    }
    assert!(refusals > 5 && refusals + acknowledged.len() == 12);
    assert_eq!(node.admin.get("/api/prompts/first").await.status, 200);
    node.run("prlimit", &["--fsize=unlimited", "--pid"]);
    assert_eq!(create(&node.admin, "after", 900_000).await.unwrap().status, 201);
    assert_eq!(world.database.count("prompts").await, 2 + acknowledged.len() as i64);
    assert_whole(&world, &node.admin, &acknowledged).await;
}

#[tokio::test]
async fn a_search_is_right_while_its_index_has_no_room_on_the_disk() {
    let (world, token) = world_on(TestDatabase::new().await).await;
    let admin = world.admin("acme").await;
    publish(&admin, "Long", &(0..20_000).map(|n| format!("w{n} ")).collect::<String>()).await;
    let mut node = Node::start(&world, &token, &[]);
    assert_eq!(node.admin.get("/api/prompts/first").await.status, 200);
    node.run("prlimit", &["--fsize=40000:unlimited", "--pid"]);
    assert_eq!(node.admin.get("/api/prompts?q=w19999").await.column("slug"), ["long"]);
    publish(&admin, "Later", "w19999").await;
    assert_eq!(node.admin.get("/api/prompts?q=w19999").await.column("slug"), ["later", "long"]);
    node.terminate();
    assert!(node.log().contains("is made again in memory"));
}

#[tokio::test]
async fn sigterm_finishes_a_running_request_and_writes_the_counts() {
    let (world, token) = world_on(TestDatabase::new().await).await;
    let mut node = Node::start(&world, &token, &[]);
    let mut running = TcpStream::connect(&node.address).unwrap();
    let head = format!(
        "POST /api/prompts/first/render HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {token}\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n"
    );
    running.write_all(head.as_bytes()).unwrap();
    running.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).unwrap();
    node.terminate();
    while TcpStream::connect(&node.address).is_ok() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    running.write_all(b"{}").unwrap();
    assert!(std::io::read_to_string(running).unwrap().starts_with("HTTP/1.1 200"));
    assert!(node.process.wait().unwrap().success());
    assert_eq!(world.database.count("usage_counts WHERE fetches = 1").await, 1);
}

#[tokio::test]
async fn logs_and_metrics_name_routes_and_hold_no_secret_or_users_text() {
    let (world, token) = world_on(TestDatabase::new().await).await;
    let metrics = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
    let mut node = Node::start(
        &world,
        &token,
        &[("PROMPTSHELF_LOG", "debug"), ("PROMPTSHELF_LOG_JSON", "true"), ("PROMPTSHELF_METRICS_ADDR", &metrics)],
    );
    let invite = world.invite(Role::Member, None).await.token;
    let own = node.admin.with("x-request-id", "from-proxy-1").get(&format!("/invites/{invite}")).await;
    let made = node.admin.with("x-request-id", "private\" words").get("/api/prompts?search=private%0Awords").await;
    assert_eq!((own.header("x-request-id"), made.header("x-request-id").len()), ("from-proxy-1", 16));
    node.admin.json("POST", "/api/auth/login", json!({ "email": "a@example.com", "password": "private words" })).await;
    assert_eq!(node.admin.get("/metrics").await.status, 404);
    let report = Client::of(&format!("http://{metrics}")).get("/metrics").await.text;
    assert!(
        report.contains(r#"promptshelf_http_requests_total{method="GET",route="/invites/{token}",status="200"} 1"#),
        "{report}"
    );

    node.terminate();
    let log = node.log();
    assert!(
        [token.as_str(), &invite, "private"].iter().all(|secret| !log.contains(*secret) && !report.contains(*secret)),
        "{log}"
    );
    let lines: Vec<serde_json::Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(
        lines.iter().any(|line| line["span"]["id"] == "from-proxy-1" && line["route"] == "/invites/{token}"),
        "{log}"
    );
}
