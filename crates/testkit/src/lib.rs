//! A real, empty database for each test, and the people and prompts that most tests start from.
//!
//! It is SQLite, unless `TEST_DATABASE_URL` names a PostgreSQL server.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a fixture that fails should fail its test")]

mod database;
mod furnished;
mod template;

pub use database::TestDatabase;
use domain::{Details, Email, NewPassword, PromptKind, Reference, Role, skill::SkillFile};
use service::{
    Admin, Member, Service, User,
    library::{Place, Prompt, PromptInput, TextInput},
    people::{
        accounts::{Entered, SignUp},
        invites::{Invite, NewInvite},
    },
    suggestions::{GivenTexts, SuggestionInput},
};

pub const HERE: std::net::IpAddr = std::net::IpAddr::V4(std::net::Ipv4Addr::LOCALHOST);
pub const PASSWORD: &str = "correct horse";

/// A migrated instance with the organization `acme`.
pub struct World {
    pub service: Service,
    pub database: TestDatabase,
}

impl World {
    pub async fn new() -> Self {
        let world = Self::empty().await;
        world.add_org("acme").await;
        world
    }

    pub async fn empty() -> Self {
        Self::on(TestDatabase::migrated().await).await
    }

    pub async fn on(database: TestDatabase) -> Self {
        Self { service: Service::open(&database.url).await.unwrap(), database }
    }

    pub fn with_policy(self, policy: service::Policy) -> Self {
        Self { service: self.service.with_policy(policy), ..self }
    }

    pub async fn add_org(&self, slug: &str) {
        self.service.operator().add_organization(slug, None).await.unwrap();
    }

    /// Makes `name@example.com` with these memberships, and gives a session's token.
    pub async fn add_person(&self, name: &str, memberships: &[(&str, Role)]) -> String {
        let operator = self.service.operator();
        let email = email(name);
        operator.add_user(&email, Some(NewPassword::parse(PASSWORD).unwrap()), name == "owner").await.unwrap();
        for (org, role) in memberships {
            operator.add_member(&Reference::new(org), &email, Some(*role), false).await.unwrap();
        }
        self.sign_in(name).await
    }

    pub async fn sign_in(&self, name: &str) -> String {
        self.service.sign_in(email(name).as_str(), PASSWORD, None, HERE).await.unwrap().token.expose().to_owned()
    }

    pub async fn user(&self, session: &str) -> User {
        self.service.user_by_session(session).await.unwrap().expect("a live session")
    }

    pub async fn token(&self, name: &str, org: &str, can_write: bool) -> String {
        self.service
            .operator()
            .add_token(&email(name), &Reference::new(org), can_write)
            .await
            .unwrap()
            .expose()
            .to_owned()
    }

    /// The operator's handle, for setting the scene.
    pub async fn admin(&self, org: &str) -> Admin {
        self.service.operator().admin(&Reference::new(org)).await.unwrap()
    }

    /// A new account that is a member of `acme`.
    pub async fn member(&self, name: &str) -> Member {
        self.user(&self.add_person(name, &[("acme", Role::Member)]).await).await.member(None).unwrap()
    }
}

impl World {
    /// Signs `name@example.com` up by password.
    pub async fn sign_up(&self, name: &str, invite: Option<&str>, beta_code: &str) -> domain::Result<Entered> {
        sign_up(&self.service, name, invite, beta_code).await
    }

    pub async fn invite(&self, role: Role, max_uses: Option<i64>) -> Invite {
        self.admin("acme")
            .await
            .create_invite(NewInvite { max_uses, role: Some(role), ..NewInvite::default() })
            .await
            .unwrap()
    }
}

pub async fn sign_up(service: &Service, name: &str, invite: Option<&str>, beta_code: &str) -> domain::Result<Entered> {
    let email = email(name);
    service
        .sign_up(SignUp {
            email: email.as_str(),
            password: PASSWORD,
            invite,
            beta_code,
            accepts_privacy: false,
            from: HERE,
        })
        .await
}

pub fn email(name: &str) -> Email {
    Email::parse(&format!("{name}@example.com")).unwrap()
}

/// A draft in the collection General.
pub fn draft(title: &str, body: &str) -> PromptInput {
    let collection = Some(Place::Titled("General".to_owned()));
    PromptInput { en: TextInput::new(title, "", body), collection, ..PromptInput::default() }
}

pub async fn publish(admin: &Admin, title: &str, body: &str) -> Prompt {
    admin.create_prompt(&PromptInput { publish: true, ..draft(title, body) }).await.unwrap()
}

pub fn new_body(body: &str, activate: Option<bool>) -> PromptInput {
    PromptInput {
        en: TextInput { body: Some(body.to_owned()), ..TextInput::default() },
        activate,
        ..PromptInput::default()
    }
}

/// Another English body for the live version.
pub fn suggestion(prompt: impl Into<Reference>, body: &str) -> SuggestionInput {
    let texts = GivenTexts { en: new_body(body, None).en, ..GivenTexts::default() };
    SuggestionInput { prompt: Some(prompt.into()), texts, ..SuggestionInput::default() }
}

/// Published.
pub fn skill(title: &str, files: Vec<SkillFile>) -> PromptInput {
    let details = Details { files, ..Details::of_kind(PromptKind::Skill) };
    let en = TextInput::new(title, "Use it for forms.", "Read the files.");
    PromptInput { en, details: details.into(), publish: true, ..draft(title, "") }
}

/// A published rule that the package `detect` suggests.
pub fn rule(title: &str, detect: &str) -> PromptInput {
    let details = Details { always_apply: true, detect: vec![detect.to_owned()], ..Details::of_kind(PromptKind::Rule) };
    PromptInput { details: details.into(), publish: true, ..draft(title, &format!("- Follow {title}.")) }
}

/// Of a repository that pulls the collection of `prompt`, and has its version.
pub fn report(name: &str, prompt: &service::library::Prompt) -> domain::client::RepositoryReport {
    let item =
        domain::client::ReportedItem { id: prompt.id, version: Some(prompt.version), behind: false, edited: false };
    domain::client::RepositoryReport {
        name: name.to_owned(),
        branch: "main".to_owned(),
        collections: vec![prompt.collection_id],
        items: vec![item],
    }
}
