use service::{
    library::{Prompt, PromptFilter, Sort},
    transfer::import::Options,
    usage::{Counts, Use},
};
use testkit::{World, new_body, publish};

use crate::{import::import, named, titles};

#[tokio::test]
async fn counts_are_written_in_batches_and_outlast_edits_and_outages() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let rare = publish(&admin, "Rare", "x").await;
    let common = publish(&admin, "Common", "x").await;
    let erased = publish(&admin, "Erased", "x").await;
    publish(&admin, "Unused", "x").await;
    for (prompt, kind) in [
        (&rare, Use::View),
        (&common, Use::View),
        (&common, Use::Copy),
        (&common, Use::Download),
        (&erased, Use::Fetch),
    ] {
        admin.count(prompt, kind);
    }
    admin.erase_prompt(&named("erased")).await.unwrap();
    assert_eq!(world.database.count("usage_counts").await, 0);
    world.database.execute("ALTER TABLE usage_counts RENAME TO away").await;
    world.service.flush_usage().await.unwrap_err();
    world.database.execute("ALTER TABLE away RENAME TO usage_counts").await;
    world.service.flush_usage().await.unwrap();
    admin.count(&common, Use::Copy);
    world.service.flush_usage().await.unwrap();
    admin.update_prompt(&named("common"), &new_body("y", None)).await.unwrap();

    assert_eq!(
        titles(&admin, PromptFilter { sort: Some(Sort::Popular), ..Default::default() }).await,
        ["Common", "Rare", "Unused"]
    );
    let report = admin.usage(&Default::default()).await.unwrap();
    assert_eq!((report.days.len(), report.days.iter().map(|(_, counts)| counts.views).sum::<i64>()), (30, 2));
    assert_eq!(report.most_used[0].counts, Counts { views: 1, copies: 2, downloads: 1, fetches: 0 });
    assert_eq!(report.never_used.map(|prompt| prompt.slug).items, ["unused"]);
}

#[tokio::test]
async fn a_flush_of_many_adds_up_each_prompts_versions_in_each_organization() {
    let world = World::new().await;
    world.add_org("other").await;
    let table = (1..=300).fold("title,prompt\n".to_owned(), |csv, n| format!("{csv}P{n},x\n"));
    for org in ["acme", "other"] {
        let options = Options { publish: true, ..Options::default() };
        import(&world, org, &[("a.csv", table.as_bytes())], &options).await;
        let admin = world.admin(org).await;
        for n in 1..=300 {
            let prompt = admin.prompt(&named(&format!("p{n}"))).await.unwrap();
            (0..n).for_each(|_| admin.count(&prompt, Use::Fetch));
            admin.count(&Prompt { version: 2, ..prompt }, Use::View);
        }
    }
    world.service.flush_usage().await.unwrap();
    for table in ["prompts", "listings"] {
        assert_eq!(world.database.count(&format!("{table} WHERE uses = sort_order + 1")).await, 600, "{table}");
    }
    let own = "usage_counts c JOIN prompts p ON p.id = c.prompt_id AND p.organization_id = c.organization_id";
    assert_eq!(world.database.count(&format!("{own} WHERE fetches = sort_order OR views = 1")).await, 1_200);
}

#[tokio::test]
async fn a_trial_compares_only_what_was_counted_since_it_began() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    admin.count(&publish(&admin, "A", "live").await, Use::View);
    admin.update_prompt(&id, &new_body("candidate", Some(false))).await.unwrap();
    admin.start_trial(&id, 2, 100).await.unwrap();
    let member = world.member("ala").await;
    member.count(&member.prompt(&id).await.unwrap(), Use::Copy);
    world.service.flush_usage().await.unwrap();
    let trials = admin.usage(&Default::default()).await.unwrap().trials;
    assert_eq!((trials[0].live, trials[0].candidate.copies), (Counts::default(), 1));
}

#[tokio::test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
async fn a_flush_that_waits_for_an_import_holds_no_prompt() {
    use sqlx::Executor;
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for title in ["First", "Second"] {
        admin.count(&publish(&admin, title, "x").await, Use::View);
    }
    let mut import = world.database.connect().await;
    let begin =
        "BEGIN; UPDATE organizations SET revision = revision + 1; UPDATE prompts SET tags = tags WHERE slug = 'second'";
    import.execute(begin).await.unwrap();
    let meanwhile = async {
        let waiting = "SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))";
        while import.fetch_all(waiting).await.unwrap().is_empty() {
            tokio::time::sleep(std::time::Duration::from_millis(10)).await;
        }
        import.execute("SELECT 1 FROM prompts, listings FOR UPDATE NOWAIT; COMMIT").await.unwrap();
    };
    tokio::try_join!(world.service.flush_usage(), async {
        meanwhile.await;
        Ok(())
    })
    .unwrap();
    assert_eq!(world.database.count("usage_counts").await, 2);
}
