//! Runs queries with no conditions through each handle's own connections, so that only row security narrows them.

use domain::{Reference, Role};
use store::{Conn, sql};
use testkit::{TestDatabase, email};

use crate::{
    Service,
    library::{Place, PromptInput, TextInput},
};

async fn slugs_seen(conn: domain::Result<Conn>) -> Vec<String> {
    sql!("SELECT slug FROM prompts ORDER BY slug").all(&mut conn.unwrap()).await.unwrap()
}

#[tokio::test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
async fn every_handle_sets_its_scope_on_the_connections_that_it_takes() {
    let database = TestDatabase::new().await;
    let service = Service::open(&database.url).await.unwrap();
    let operator = service.operator();
    for org in ["ours", "theirs"] {
        operator.add_organization(org, None).await.unwrap();
        for (state, publish) in [("draft", false), ("live", true)] {
            let input = PromptInput {
                en: TextInput::new(&format!("{org} {state}"), "", "x"),
                collection: Some(Place::Titled("All".into())),
                publish,
                ..PromptInput::default()
            };
            operator.admin(&Reference::new(org)).await.unwrap().create_prompt(&input).await.unwrap();
        }
    }
    for role in [Role::Member, Role::Admin] {
        let address = email(&role.to_string());
        let password = operator.add_user(&address, None, false).await.unwrap().unwrap();
        operator.add_member(&Reference::new("ours"), &address, Some(role), false).await.unwrap();
        let sign_in = service.sign_in(address.as_str(), password.expose(), None, testkit::HERE).await.unwrap();
        let user = service.user_by_session(sign_in.token.expose()).await.unwrap().unwrap();
        assert_eq!(slugs_seen(user.read().await).await, ["ours-live"]);
        assert_eq!(slugs_seen(user.write().await).await, ["ours-live"]);
        assert_eq!(slugs_seen(user.begin().await).await, ["ours-live"]);
        match user.admin(None) {
            Err(_) => assert_eq!(slugs_seen(user.member(None).unwrap().read().await).await, ["ours-live"]),
            Ok(admin) => {
                for conn in [admin.read().await, admin.begin().await, admin.snapshot().await] {
                    assert_eq!(slugs_seen(conn).await, ["ours-draft", "ours-live"]);
                }
            }
        }
    }
    assert_eq!(slugs_seen(service.db.read_as_system().await).await.len(), 4);
}
