//! Two requests at once each get a true answer.

use domain::Role;
use serde_json::json;

use crate::includes::{PROMPTS, Shelf};

const ROUNDS: usize = 30;

#[tokio::test(flavor = "multi_thread")]
async fn a_fetch_beside_a_publish_gets_the_old_text_or_the_new() {
    let shelf = Shelf::new().await;
    shelf.publish("part", "P").await.data();
    shelf.publish("letter", "1 {{> part}}").await.data();
    let publishing = async {
        for version in 2..=2 * ROUNDS {
            shelf.put("letter", json!({ "markdown_body_en": format!("{version} {{{{> part}}}}") })).await.data();
        }
    };
    let fetching = async |path: &str, field: &str| {
        loop {
            let reply = shelf.member.get(path).await;
            assert_eq!(reply.status, 200, "{reply:?}");
            let answer = reply.json();
            let prompt = answer.get("data").unwrap_or(&answer);
            assert_eq!(prompt[field], format!("{} P", prompt["version"]));
        }
    };
    tokio::select! {
        () = publishing => {}
        () = fetching("/api/public/v2/prompts/letter", "prompt") => {}
        () = fetching("/api/public/v2/prompts/letter?label=production", "prompt") => {}
        () = fetching("/api/prompts/letter", "markdown_body_en") => {}
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_save_beside_the_deletion_of_its_account_is_done_or_gets_a_401() {
    let shelf = Shelf::new().await;
    shelf.publish("letter", "x").await.data();
    let saves = [
        ("PUT", format!("{PROMPTS}/letter"), json!({ "markdown_body_en": "y" })),
        ("POST", PROMPTS.to_owned(), json!({ "title_en": "A", "markdown_body_en": "y", "collection_id": "all" })),
        ("POST", "/api/suggestions".to_owned(), json!({ "prompt_id": "letter", "title_en": "Other" })),
        ("POST", "/api/collections".to_owned(), json!({ "name": "Mine" })),
        ("PUT", "/api/collections/favourites/prompts/letter".to_owned(), json!({})),
        ("POST", "/api/rule-collections".to_owned(), json!({ "name": "Mine" })),
        ("POST", "/api/tokens".to_owned(), json!({ "name": "Mine" })),
        ("POST", "/api/prompts/admin/invites".to_owned(), json!({})),
    ];
    for round in 0..ROUNDS {
        let session = shelf.app.add_person(&format!("leaver{round}"), &[("acme", Role::Admin)]).await;
        let (user, client) = (shelf.app.user(&session).await, shelf.app.with_session(&session));
        let saving = saves.iter().map(|(method, path, body)| client.json(method, path, body.clone()));
        let deleting = async {
            tokio::time::sleep(std::time::Duration::from_millis(round as u64)).await;
            user.delete_account().await.unwrap();
        };
        for reply in tokio::join!(futures_util::future::join_all(saving), deleting).0 {
            assert!(reply.status < 300 || reply.status == 401, "{reply:?}");
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_star_beside_an_erase_is_set_or_gets_a_404() {
    let shelf = Shelf::new().await;
    for round in 0..ROUNDS {
        shelf.publish(&format!("p{round}"), "x").await.data();
        let star = async |method: &str| {
            let path = format!("/api/collections/favourites/prompts/p{round}");
            loop {
                let reply = shelf.member.send(method, &path, "").await;
                assert!([204, 404].contains(&reply.status), "{reply:?}");
            }
        };
        let path = format!("{PROMPTS}/p{round}?permanent=true");
        let erasing = async {
            assert_eq!(shelf.admin.send("DELETE", &path, "").await.status, 204);
            tokio::time::sleep(std::time::Duration::from_millis(30)).await;
        };
        tokio::select! {
            () = erasing => {}
            () = star("PUT") => {}
            () = star("PUT") => {}
        }
    }
    assert_eq!(shelf.app.database.count("personal_items").await, 0);
}
