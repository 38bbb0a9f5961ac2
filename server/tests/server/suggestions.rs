//! Suggestions, from an author's and an admin's side of the API.

use domain::Role;
use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::{
    harness::{Reply, TestApp},
    includes::{PROMPTS, Shelf},
};

const OWN: &str = "/api/suggestions";
const QUEUE: &str = "/api/prompts/admin/suggestions";
const TEXT: &str = "one\n\ntwo\n\nthree";

impl Shelf {
    async fn with_letter() -> Self {
        let shelf = Self::new().await;
        shelf.publish("letter", TEXT).await.data();
        shelf
    }

    async fn try_suggesting(&self, fields: Value) -> Reply {
        self.member.json("POST", OWN, fields).await
    }

    /// Changes one word of the letter's first version, and gives the suggestion's id.
    async fn suggest(&self, old: &str, new: &str) -> String {
        let fields = json!({ "prompt_id": "letter", "base_version": 1, "markdown_body_en": TEXT.replace(old, new), "note": "Why" });
        self.try_suggesting(fields).await.data()["id"].as_str().unwrap().to_owned()
    }

    async fn accept(&self, id: &str, fields: Value) -> Reply {
        self.admin.json("POST", &format!("{QUEUE}/{id}/accept"), fields).await
    }

    async fn edit_letter(&self, old: &str, new: &str, activate: bool) {
        self.put("letter", json!({ "markdown_body_en": TEXT.replace(old, new), "activate": activate })).await.data();
    }

    async fn versions(&self) -> Vec<Value> {
        self.admin.get(&format!("{PROMPTS}/letter/versions")).await.data().as_array().unwrap().clone()
    }
}

#[tokio::test]
async fn an_accepted_change_is_merged_into_one_version_that_names_both_people() {
    let shelf = Shelf::with_letter().await;
    let id = shelf.suggest("one", "ONE").await;
    shelf.edit_letter("three", "THREE", true).await;
    let other = shelf.app.person("other", Role::Admin).await;
    let path = format!("{QUEUE}/{id}/accept");
    let accepting =
        [&shelf.admin, &other, &shelf.admin].map(|admin| admin.json("POST", &path, json!({ "publish": true })));
    let mut statuses: Vec<u16> = join_all(accepting).await.iter().map(|reply| reply.status).collect();
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 409, 409]);
    assert_eq!(shelf.reads("letter").await, "ONE\n\ntwo\n\nTHREE");
    let versions = shelf.versions().await;
    assert_eq!(
        (versions.len(), &versions[0]["suggested_by_email"], &versions[0]["note"]),
        (3, &json!("reader@example.com"), &json!("Why"))
    );
    assert!(["boss@example.com", "other@example.com"].contains(&versions[0]["created_by_email"].as_str().unwrap()));
    assert_eq!(shelf.member.get(OWN).await.column("status"), ["accepted"]);
    assert_eq!(shelf.admin.get(QUEUE).await.data(), json!([]));
    for method in ["PUT", "DELETE"] {
        assert_eq!(shelf.member.json(method, &format!("{OWN}/{id}"), json!({})).await.refusal(), "409 CONFLICT status");
    }
}

#[tokio::test]
async fn a_clash_overwrites_nothing_until_the_admin_gives_the_text() {
    let shelf = Shelf::with_letter().await;
    let id = shelf.suggest("two", "theirs").await;
    shelf.edit_letter("two", "ours", true).await;
    for fields in [json!({}), json!({ "title_en": "Other" }), json!({ "markdown_body_en": "<<<<<<< library\nours" })] {
        assert_eq!(shelf.accept(&id, fields).await.refusal(), "409 CONFLICT markdown_body_en");
    }
    assert_eq!((shelf.versions().await.len(), shelf.admin.get(QUEUE).await.column("status")), (2, vec![json!("open")]));
    shelf.accept(&id, json!({ "markdown_body_en": "both" })).await.data();
    assert_eq!([shelf.stored("letter").await, shelf.reads("letter").await], ["both", "one\n\nours\n\nthree"]);
}

#[tokio::test]
async fn a_waiting_draft_is_neither_published_with_a_suggestion_nor_buried_by_it() {
    for is_unpublished in [false, true] {
        let shelf = Shelf::with_letter().await;
        let [first, second] = [shelf.suggest("one", "ONE").await, shelf.suggest("two", "TWO").await];
        shelf.set_published("letter", !is_unpublished).await.data();
        shelf.edit_letter("three", "secret", false).await;
        shelf.accept(&first, json!({ "publish": true })).await.data();
        assert_eq!(
            [shelf.reads("letter").await, shelf.stored("letter").await],
            ["ONE\n\ntwo\n\nthree", "ONE\n\ntwo\n\nsecret"]
        );
        shelf.accept(&second, json!({ "publish": false })).await.data();
        assert_eq!(
            [shelf.reads("letter").await, shelf.stored("letter").await],
            ["ONE\n\ntwo\n\nthree", "ONE\n\nTWO\n\nsecret"]
        );
        for path in [OWN, "/prompts/suggestions?for=letter", &format!("/prompts/suggestions?show={second}")] {
            assert!(!shelf.member.get(path).await.text.contains("\\nsecret"), "{path}");
        }
    }
}

#[tokio::test]
async fn what_is_accepted_is_the_revision_that_was_named() {
    let shelf = Shelf::with_letter().await;
    for round in 0..6 {
        let fields = json!({ "title_en": format!("Seen {round}"), "markdown_body_en": "seen" });
        let id = shelf.try_suggesting(fields).await.data()["id"].as_str().unwrap().to_owned();
        let path = format!("{OWN}/{id}");
        let edit = shelf.member.json("PUT", &path, json!({ "markdown_body_en": "swapped" }));
        let accept = shelf.accept(&id, json!({ "publish": true, "revision": 1 }));
        let (edited, accepted) = if round == 0 { (edit.await, accept.await) } else { tokio::join!(edit, accept) };
        match accepted.status {
            200 => assert_eq!((edited.status, shelf.reads(&format!("seen-{round}")).await), (409, json!("seen"))),
            _ => assert_eq!(
                (accepted.refusal().as_str(), &edited.data()["revision"]),
                ("409 CONFLICT revision", &json!(2))
            ),
        }
    }
}

#[tokio::test]
async fn a_suggestion_can_start_from_nothing_and_reach_nothing_that_members_never_got() {
    let shelf = Shelf::with_letter().await;
    shelf.edit_letter("one", "secret", false).await;
    shelf.draft("hidden", "secret").await;
    let pin = "@@@langfusePrompt:name=hidden|version=1@@@";
    for (fields, refusal) in [
        (json!({ "prompt_id": "hidden", "title_en": "A" }), "404 NOT_FOUND"),
        (json!({ "prompt_id": "letter", "base_version": 2, "title_en": "A" }), "400 VALIDATION_ERROR base_version"),
        (json!({ "prompt_id": "letter", "base_version": 9, "title_en": "A" }), "400 VALIDATION_ERROR base_version"),
        (json!({ "prompt_id": "letter", "markdown_body_en": pin }), "400 VALIDATION_ERROR markdown_body_en"),
        (json!({ "prompt_id": "letter", "markdown_body_en": TEXT }), "400 VALIDATION_ERROR texts"),
        (json!({ "prompt_id": "letter", "title_en": "" }), "400 VALIDATION_ERROR title_en"),
        (json!({ "title_en": "A" }), "400 VALIDATION_ERROR markdown_body_en"),
        (
            json!({ "title_en": "A", "markdown_body_en": "a", "collection_id": "none" }),
            "400 VALIDATION_ERROR collection_id",
        ),
    ] {
        assert_eq!(shelf.try_suggesting(fields.clone()).await.refusal(), refusal, "{fields}");
    }
    assert_eq!(shelf.app.database.count("suggestions").await, 0);
    let preview = shelf.member.call("library/preview", &format!("org=acme&source={}", domain::link::escape(pin))).await;
    assert!(preview.status == 200 && !preview.text.contains("secret"), "{preview:?}");
    let id = shelf.suggest("one", "{{> hidden}}").await;
    assert_eq!(shelf.accept(&id, json!({ "publish": true })).await.refusal(), "409 CONFLICT includes");
}

#[tokio::test]
async fn a_change_to_resolved_text_keeps_each_include_whose_text_is_still_whole() {
    let shelf = Shelf::with_letter().await;
    shelf.publish("name", "Acme").await.data();
    shelf.publish("voice", "Be kind.").await.data();
    let stored = "Acme is {{> name}}.\n{{> voice}}\nBye";
    for (number, (sent, kept)) in [
        ("Acme is Acme.\nBe kind.\nFarewell", "Acme is {{> name}}.\n{{> voice}}\nFarewell"),
        ("Acme was Acme! Be kind.", "Acme was {{> name}}! {{> voice}}"),
        ("Acme is Acme.\nBe brief.\nBye", "Acme is {{> name}}.\nBe brief.\nBye"),
        ("Acme is Acme.\nBe kind.\n{{> letter}}", "Acme is {{> name}}.\n{{> voice}}\n{{> letter}}"),
        ("{{> name}} is Acme, Acme.", "{{> name}} is Acme, Acme."),
    ]
    .into_iter()
    .enumerate()
    {
        let whole = format!("whole-{number}");
        shelf.publish(&whole, stored).await.data();
        let made = shelf.try_suggesting(json!({ "prompt_id": whole, "markdown_body_en": sent })).await;
        shelf.accept(made.data()["id"].as_str().unwrap(), json!({ "publish": true })).await.data();
        assert_eq!(shelf.stored(&whole).await, kept);
    }

    shelf.publish("late", stored).await.data();
    let got = shelf.member.get("/api/prompts/late").await.data();
    shelf.put("voice", json!({ "markdown_body_en": "Be bold.", "activate": true })).await.data();
    let sent = json!({ "prompt_id": "late", "title_en": "Later", "markdown_body_en": got["markdown_body_en"], "resolved_from": got["resolved_from"] });
    shelf
        .accept(shelf.try_suggesting(sent).await.data()["id"].as_str().unwrap(), json!({ "publish": true }))
        .await
        .data();
    assert_eq!(shelf.stored("late").await, stored);
}

#[tokio::test]
async fn an_admins_own_wording_undoes_no_change_that_came_meanwhile() {
    let shelf = Shelf::with_letter().await;
    let id = shelf.suggest("one", "ONE").await;
    shelf.edit_letter("three", "THREE", true).await;
    let worded = |text: &str| json!({ "publish": true, "markdown_body_en": text });
    assert_eq!(shelf.accept(&id, worded("One\n\ntwo\n\n3")).await.refusal(), "409 CONFLICT markdown_body_en");
    shelf.accept(&id, worded("One\n\ntwo\n\nthree")).await.data();
    assert_eq!(shelf.reads("letter").await, "One\n\ntwo\n\nTHREE");
}

#[tokio::test]
async fn a_waiting_draft_gets_all_of_a_suggestion_but_what_clashes() {
    let shelf = Shelf::with_letter().await;
    let id = shelf.suggest(TEXT, "ONE\n\ntwo\n\nTHREE").await;
    shelf.edit_letter("one", "draft", false).await;
    shelf.accept(&id, json!({ "publish": true })).await.data();
    assert_eq!(shelf.stored("letter").await, "draft\n\ntwo\n\nTHREE");
}

#[tokio::test]
async fn a_suggestion_that_could_not_be_saved_still_opens_for_review() {
    let shelf = Shelf::with_letter().await;
    let tags: String = (0..201).map(|n| format!("@@@langfusePrompt:name=p{n}|label=production@@@\n")).collect();
    let id = shelf.suggest("one", &tags).await;
    assert_eq!(shelf.admin.get(&format!("/prompts/admin/suggestions?open={id}&dialog=decline")).await.status, 200);
    assert_eq!(shelf.accept(&id, json!({})).await.refusal(), "400 VALIDATION_ERROR includes");
}

#[tokio::test]
async fn a_new_prompt_is_nowhere_but_with_its_author_and_the_admins_until_it_is_published() {
    let shelf = Shelf::with_letter().await;
    let messages = json!([{ "role": "system", "content": "Zebra" }]);
    let fields = json!({ "title_en": "Zebra", "messages_en": messages, "collection_id": "all", "tags": ["Zebra"] });
    let id = shelf.try_suggesting(fields).await.data()["id"].as_str().unwrap().to_owned();
    let bystander = shelf.app.person("bystander", Role::Member).await;
    for publish in [None, Some(false)] {
        if let Some(publish) = publish {
            shelf.accept(&id, json!({ "publish": publish })).await.data();
        }
        for path in ["/prompts", "/prompts/suggestions", "/api/prompts?q=zebra", OWN, &format!("{OWN}/{id}")] {
            assert!(!bystander.get(path).await.text.contains("Zebra"), "{path}");
        }
    }
    let made = shelf.admin.get(&format!("{PROMPTS}/zebra")).await.data();
    assert_eq!([&made["status"], &made["messages_en"], &made["tags"]], [&json!("draft"), &messages, &json!(["Zebra"])]);
}

#[tokio::test]
async fn only_open_ones_count_against_the_limit_also_when_they_come_at_once() {
    let shelf = Shelf::with_letter().await;
    let fields = json!({ "prompt_id": "letter", "title_en": "Other" });
    let replies = join_all((0..55).map(|_| shelf.try_suggesting(fields.clone()))).await;
    let made: Vec<Value> = replies.iter().filter(|reply| reply.status == 201).map(Reply::data).collect();
    assert_eq!(made.len(), 50);
    let [withdrawn, declined] = [0, 1].map(|place| made[place]["id"].as_str().unwrap());
    assert_eq!(shelf.member.send("DELETE", &format!("{OWN}/{withdrawn}"), "").await.status, 204);
    let decline = async |reason| {
        shelf.admin.json("POST", &format!("{QUEUE}/{declined}/decline"), json!({ "reason": reason })).await
    };
    assert_eq!(decline(" ").await.refusal(), "400 VALIDATION_ERROR reason");
    decline("No").await.data();
    assert_eq!(shelf.member.get(&format!("{OWN}?status=declined")).await.column("reason"), ["No"]);
    assert_eq!(shelf.accept(withdrawn, json!({})).await.refusal(), "409 CONFLICT status");
    for status in [201, 201, 409] {
        assert_eq!(shelf.try_suggesting(fields.clone()).await.status, status);
    }
}

#[tokio::test]
async fn suggestions_outlast_a_membership_and_lose_their_name_with_the_account() {
    let shelf = Shelf::with_letter().await;
    let [accepted, open] = [shelf.suggest("one", "ONE").await, shelf.suggest("two", "TWO").await];
    shelf.accept(&accepted, json!({})).await.data();
    let author = shelf.app.user(&shelf.app.sign_in("reader").await).await;
    shelf.app.admin("acme").await.remove_member(author.id()).await.unwrap();
    assert_eq!(shelf.admin.get(QUEUE).await.column("created_by_email"), ["reader@example.com"]);
    author.delete_account().await.unwrap();
    shelf.accept(&open, json!({})).await.data();
    for path in
        [format!("{QUEUE}?status=all"), format!("{PROMPTS}/letter/versions"), "/prompts/admin/activity".to_owned()]
    {
        let reply = shelf.admin.get(&path).await;
        assert!(reply.status == 200 && !reply.text.contains("reader@"), "{path}");
    }
    let logged = shelf
        .app
        .database
        .texts("SELECT action FROM activity WHERE action IN ('suggested', 'accepted') ORDER BY id")
        .await;
    assert_eq!(logged, ["suggested", "suggested", "accepted", "accepted"]);
}

#[tokio::test]
async fn with_the_flag_off_nothing_of_them_is_served_or_offered() {
    let shelf = Shelf::on(TestApp::with(&[("SUGGESTIONS_ENABLED", "false")]).await).await;
    shelf.publish("letter", TEXT).await.data();
    for path in [OWN, QUEUE, "/prompts/suggestions", "/prompts/admin/suggestions"] {
        assert_eq!(shelf.admin.get(path).await.status, 404, "{path}");
    }
    for path in ["/prompts?prompt=letter", "/prompts/admin"] {
        let page = shelf.admin.get(path).await;
        assert!(page.status == 200 && !page.text.contains("/suggestions?"), "{path}");
    }
}
