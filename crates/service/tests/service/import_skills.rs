//! Agent Skills, and the storage of their files.

use std::io::{Cursor, Write};

use domain::{PromptKind, limits};
use service::transfer::import::{Options, Outcome, Source};
use testkit::World;
use zip::write::SimpleFileOptions;

use crate::{
    everything,
    import::{Files, import, zip},
    named,
};

const MAIN: &[u8] = b"---\nname: forms\ndescription: Fills in forms.\nlicense: MIT\n---\nRun {{it}}.";

#[tokio::test]
async fn a_skill_is_one_item_whose_files_are_kept_byte_for_byte_and_once() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let large: Vec<u8> = (0..1_300_000_u32).map(|n| (n % 251) as u8).collect();
    let own: Files = &[
        ("skills/x/.vscode/a.json", b"{"),
        ("skills/x/assets/empty", b""),
        ("skills/x/assets/large.bin", &large),
        ("skills/x/inner/SKILL.md", b"---\nname: inner\n---\nx"),
        ("skills/x/notes.pl.md", b"\xEF\xBB\xBFa\r\n\xff"),
    ];
    let beside: Files = &[("skills/x/SKILL.md", MAIN), ("skills/x/__pycache__/a.pyc", b"x"), ("README.md", b"x")];
    let (report, _) = import(&world, "acme", &[own, beside].concat(), &Options::default()).await;
    assert_eq!(report.to_string(), "1 created, 0 updated, 2 skipped, 0 refused");
    let skill = admin.latest_prompt(&named("forms")).await.unwrap();
    assert_eq!((skill.details.kind, skill.details.front_matter.as_str()), (PromptKind::Skill, "license: MIT\n"));
    assert_eq!((skill.details.files.len(), skill.variables_in(Default::default()).len()), (own.len(), 0));
    for (path, content) in own {
        assert!(admin.skill_file(&skill, &path["skills/x/".len()..]).await.unwrap() == *content, "{path}");
    }

    let parts = world.database.count("file_parts").await;
    let changed = [own, beside, &[("skills/x/new.txt", b"new")]].concat();
    for expected in [1, 0] {
        assert_eq!(import(&world, "acme", &changed, &Options::default()).await.0.count(Outcome::Updated), expected);
    }
    assert_eq!(world.database.count("file_parts").await, parts + 1);
    admin.erase_prompt(&named("forms")).await.unwrap();
    assert_eq!(world.database.count("file_parts").await, 0);
}

#[tokio::test]
async fn a_skill_gets_its_name_before_a_command_or_a_deeper_namesake_does() {
    let world = World::new().await;
    let files: Files = &[
        (".claude/commands/forms.md", b"A command"),
        ("docs/pl/skills/forms/SKILL.md", b"---\nname: forms\n---\nPo polsku"),
        ("skills/My Tool/SKILL.md", b"No front matter"),
        ("skills/forms/SKILL.md", MAIN),
    ];
    import(&world, "acme", files, &Options::default()).await;
    let told =
        everything(&world.admin("acme").await).await.into_iter().map(|p| format!("{} {}", p.details.kind, p.slug));
    assert_eq!(told.collect::<Vec<_>>(), ["skill my-tool", "skill forms", "skill pl-forms", "prompt forms-2"]);
}

#[tokio::test]
async fn a_skill_with_a_path_that_leaves_it_a_link_or_a_clash_is_refused_and_nothing_of_it_stays() {
    let world = World::new().await;
    let with = |path: &str| zip(&[("s/SKILL.md", MAIN), ("s/a.txt", b"a"), (path, b"x")]);
    let mut linked = zip::ZipWriter::new(Cursor::new(Vec::new()));
    linked.start_file("s/SKILL.md", SimpleFileOptions::default()).unwrap();
    linked.write_all(MAIN).unwrap();
    linked.start_file("s/a.txt", SimpleFileOptions::default()).unwrap();
    linked.add_symlink("s/key", "../secret", SimpleFileOptions::default()).unwrap();
    let large = vec![0; limits::SKILL_FILE_BYTES as usize + 1];
    for (archive, why) in [
        (with("s/../../evil"), "inside the skill"),
        (with(r"s\..\evil"), "inside the skill"),
        (zip(&[("SKILL.md", MAIN), ("/etc/evil", b"x")]), "inside the skill"),
        (with("s/A.txt"), "same name"),
        (linked.finish().unwrap().into_inner(), "is a link"),
        (zip(&[("s/SKILL.md", MAIN), ("s/large", &large)]), "16 MiB"),
    ] {
        let options = Options { skip_refused: true, ..Options::default() };
        let (report, lines) = import(&world, "acme", &[("a.zip", &archive)], &options).await;
        assert_eq!(report.to_string(), "0 created, 0 updated, 0 skipped, 1 refused", "{why}");
        assert!(lines[0].reason.to_string().contains(why), "{lines:?}");
    }
    assert_eq!(world.database.count("file_parts").await, 0);
}

#[cfg(unix)]
#[tokio::test]
async fn on_disk_the_run_bit_is_kept_a_link_is_followed_only_inside_and_a_lone_main_file_leaves_the_rest() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let run = async |name: &str| {
        admin.import(Source::Path(path(name)), &Options::default(), &mut drop).await.unwrap().to_string()
    };
    for (name, content, mode) in [("SKILL.md", MAIN, 0o644), ("run", b"x", 0o755), ("sourced.sh", b"#!/bin/sh", 0o644)]
    {
        std::fs::write(path(name), content).unwrap();
        std::fs::set_permissions(path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    assert_eq!(run("").await, "1 created, 0 updated, 0 skipped, 0 refused");
    std::fs::write(path("SKILL.md"), [MAIN, b" More."].concat()).unwrap();
    assert_eq!(run("SKILL.md").await, "0 created, 1 updated, 0 skipped, 0 refused");
    let files = admin.latest_prompt(&named("forms")).await.unwrap().details.files;
    assert_eq!(files.iter().map(|file| file.executable).collect::<Vec<_>>(), [true, false]);
    symlink(path("run"), path("link")).unwrap();
    assert_eq!(run("").await, "0 created, 1 updated, 0 skipped, 0 refused");
    let outside = tempfile::NamedTempFile::new().unwrap();
    symlink(outside.path(), path("out")).unwrap();
    assert_eq!(run("").await, "0 created, 0 updated, 0 skipped, 1 refused");
}
