//! What people and tools keep for themselves does not reach the library's members.

use serde_json::json;
use service::transfer::import::{Options, Outcome};
use testkit::World;

use crate::{
    everything,
    import::{import, zip},
    import_again::run,
    titles,
};

const SKILL: &[u8] = b"---\nname: deploy\ndescription: Deploys\n---\nRun it.\n";

#[tokio::test]
async fn private_files_are_skipped_and_named_from_a_folder_and_a_zip() {
    let private = [
        "CLAUDE.local.md",
        ".claude/commands/mine.local.md",
        ".claude/skills/deploy/.env",
        ".claude/skills/deploy/.env.production",
        ".claude/skills/deploy/config/.npmrc",
        ".claude/skills/deploy/id_rsa",
        ".claude/skills/deploy/run.log",
        "notes/diary.md",
    ];
    let mut files: Vec<(&str, &[u8])> = private.iter().map(|path| (*path, &b"hunter2"[..])).collect();
    files.extend([
        (".gitignore", &b"\xef\xbb\xbf*.log\r\n/notes/\r\n"[..]),
        (".claude/skills/deploy/.gitignore", b"!kept.log\n"),
        ("CLAUDE.md", b"Run the tests.\n"),
        (".claude/skills/deploy/SKILL.md", SKILL),
        (".claude/skills/deploy/.env.example", b"KEY=\n"),
        (".claude/skills/deploy/kept.log", b"ok\n"),
    ]);
    let zipped = zip(&files);
    for files in [&files[..], &[("shop.zip", &zipped[..])]] {
        let world = World::new().await;
        let lines = import(&world, "acme", files, &Options { publish: true, ..Options::default() }).await.1;
        for path in private {
            let names_it =
                |origin: String| origin.ends_with(path) || origin.ends_with("notes") && path.starts_with("notes");
            assert!(
                lines.iter().any(|line| line.outcome == Outcome::Skipped && names_it(line.origin.to_string())),
                "{path}"
            );
        }
        let prompts = everything(&world.admin("acme").await).await;
        assert!(prompts.len() == 2 && prompts.iter().all(|prompt| !prompt.texts.en.body.contains("hunter2")));
        let kept: Vec<&str> =
            prompts.iter().flat_map(|prompt| &prompt.details.files).map(|file| file.path.as_str()).collect();
        assert_eq!(kept, [".env.example", ".gitignore", "kept.log"]);
    }
}

#[tokio::test]
async fn what_open_webui_kept_from_some_users_stays_a_draft_however_often_it_is_imported() {
    let for_all = json!([{ "principal_type": "user", "principal_id": "*", "permission": "read" }]);
    let for_some = json!([{ "principal_type": "group", "principal_id": "g", "permission": "read" }]);
    let prompts = [
        ("Public", "access_control", json!(null)),
        ("Granted", "access_grants", for_all),
        ("Own", "access_control", json!({})),
        ("Group", "access_control", json!({ "read": { "group_ids": ["g"], "user_ids": [] } })),
        ("Ungranted", "access_grants", json!([])),
        ("Some", "access_grants", for_some),
    ];
    let file = prompts.map(
        |(title, key, access)| json!({ "command": format!("/{title}"), "title": title, "content": title, key: access }),
    );
    let world = World::new().await;
    let member = world.member("ala").await;
    for _ in 0..2 {
        let lines = run(&world, "a.json", &json!(file).to_string(), true).await;
        assert_eq!(
            lines.iter().filter(|line| line.reason.to_string().contains("was private")).count(),
            4,
            "{lines:#?}"
        );
        assert_eq!(titles(&member, Default::default()).await, ["Public", "Granted"]);
    }
    let all = ["public", "granted", "own", "group", "ungranted", "some"].map(crate::named);
    let outcome = world.admin("acme").await.bulk(&all, &domain::bulk::BulkAction::Publish).await.unwrap();
    assert_eq!((outcome.changed, outcome.held_back.len()), (0, 4));
}
