//! The starter library, and the demo organization that shows it.

mod prompts;

use domain::{Email, Error, Reference, Result, Role, text};
use store::{Conn, FromRow, dialect};

use crate::{
    Admin, Operator, Secret, access,
    library::{Collection, GroupInput, Place, PromptInput, Segment, TextInput, groups::siblings::Siblings},
    people::{
        accounts::{self, NewUser},
        members, organizations, users,
    },
};

const DEMO_SLUG: &str = "10xdevs";
const DEMO_NAME: &str = "10xDevs";
const DEMO_ACCOUNTS: [(&str, Role); 2] =
    [("admin@10xdevs.example", Role::Admin), ("member@10xdevs.example", Role::Member)];

#[derive(Debug)]
pub struct DemoAccount {
    pub email: Email,
    pub role: Role,
    /// Absent when the account was there already, and kept its password.
    pub password: Option<Secret>,
}

impl Operator {
    /// Makes whatever is missing of the demo organization.
    pub async fn load_demo(&self) -> Result<Vec<DemoAccount>> {
        let mut tx = self.0.db.write_as_system().await?;
        dialect::lock(&mut tx, "demo").await?;
        let organization = match organizations::find(&mut tx, &Reference::new(DEMO_SLUG)).await {
            Err(Error::NotFound(_)) => {
                organizations::create(&mut tx, DEMO_NAME.to_owned(), Some(DEMO_SLUG.to_owned())).await?
            }
            found => found?,
        };
        let admin = Admin::trusted(&self.0, None, organization);
        access::lock_organization(&mut tx, admin.org_id()).await?;
        let mut accounts: Vec<DemoAccount> = Vec::new();
        for (email, role) in DEMO_ACCOUNTS {
            let email = Email::parse(email)?;
            let mut password = None;
            if users::find_user(&mut tx, &email).await?.is_none() {
                let (hash, generated) = accounts::random_password().await?;
                let user = NewUser::vouched_for(&email, hash, false).insert(&mut tx).await?;
                members::add(&mut tx, admin.org_id(), user, role, None).await?;
                password = Some(generated);
            }
            accounts.push(DemoAccount { email, role, password });
        }
        admin.commit_with_starter_library(tx).await?;
        Ok(accounts)
    }
}

impl Admin {
    /// Adds the starter prompts that are missing, in the transaction that made the organization.
    pub(super) async fn commit_with_starter_library(&self, tx: Conn) -> Result<()> {
        let mut changes = self.begin_changes_in(tx).await?;
        for prompt in prompts::ALL {
            let tx = changes.tx();
            if self.find_row(tx, &Reference::new(prompt.slug)).await?.is_some() {
                continue;
            }
            let collection: Collection = find_or_create(tx, self.all_collections(), &prompt.place.0).await?;
            let segment: Segment = find_or_create(tx, self.segments_of(collection.id), &prompt.place.1).await?;
            let input = PromptInput {
                en: text_input(prompt.en),
                pl: prompt.pl.map(text_input).unwrap_or_default(),
                tags: Some(text::split_tags(prompt.tags)),
                collection: Some(Place::Existing(collection.id.into())),
                segment: Some(Some(Place::Existing(segment.id.into()))),
                slug: Some(prompt.slug.to_owned()),
                publish: prompt.published,
                ..PromptInput::default()
            };
            let change = self.new_prompt(tx, &input, None).await?;
            changes.apply(change).await?;
        }
        changes.commit().await
    }
}

async fn find_or_create<T: FromRow>(tx: &mut Conn, siblings: Siblings, group: &prompts::StarterGroup) -> Result<T> {
    if let Some(existing) = siblings.look_up(tx, &Place::Titled(group.title.to_owned())).await? {
        return Ok(existing);
    }
    siblings
        .create(tx, &GroupInput { title_pl: Some(group.title_pl.to_owned()), ..GroupInput::titled(group.title) })
        .await
}

/// A starter file holds the title, the description, a blank line and the body.
fn text_input(file: &str) -> TextInput {
    let (heading, body) = file.split_once("\n\n").unwrap_or_default();
    let (title, description) = heading.split_once('\n').unwrap_or_default();
    TextInput::new(title, description, body)
}
