//! A list that is read in portions, while an admin goes on working.

use service::paging::PageRequest;
use testkit::{World, new_body, publish};

use crate::named;

#[tokio::test]
async fn a_slow_reader_gets_no_draft_and_no_raw_include() {
    for is_erased in [false, true] {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        for number in 0..6 {
            publish(&admin, &format!("Long {number}"), &"x".repeat(1_000_000)).await;
        }
        publish(&admin, "Part", "Published").await;
        publish(&admin, "Whole", "Old: {{> part}}").await;
        publish(&admin, "Latest", "Old: @@@langfusePrompt:name=part|label=latest@@@").await;
        let member = world.member("ala").await;
        let mut page = member.full_prompts(&Default::default(), &PageRequest::first(100)).await.unwrap();
        let mut read = page.next_portion().await.unwrap().unwrap();
        assert!(read.len() < 7, "the test needs a list of several portions");

        for slug in ["whole", "latest"] {
            admin.update_prompt(&named(slug), &new_body("New", Some(true))).await.unwrap();
        }
        admin.set_published(&named("part"), Some(false)).await.unwrap();
        admin.update_prompt(&named("part"), &new_body("Secret draft", Some(false))).await.unwrap();
        if is_erased {
            admin.erase_prompt(&named("part")).await.unwrap();
        }
        while let Some(portion) = page.next_portion().await.unwrap() {
            read.extend(portion);
        }
        let wholes: Vec<_> = read.iter().filter(|prompt| ["whole", "latest"].contains(&prompt.slug.as_str())).collect();
        assert_eq!(wholes.len(), 2);
        for prompt in wholes {
            let got = (prompt.version, prompt.texts.en.body.as_str());
            assert!([(1, "Old: Published"), (2, "New")].contains(&got), "{got:?}");
        }
    }
}
