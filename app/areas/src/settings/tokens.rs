//! API tokens.

use domain::OrgId;
use kit::{
    Erase,
    answer::{Done, Failure, Paged},
    browser,
    ui::{
        ActionButton, Actions, AddLink, Address, Badge, Cell, Choice, Column, CopyButton, Detail, EmptyState,
        FigureCell, FormDialog, Keyed, Loaded, Notice, PageHeader, PagedList, Plain, Question, Row, Screen,
        SelectField, Table, TextField, Tone, kept, page_data,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    domain::Reference,
    kit::{answer::Paging, paths, visit},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Token {
    id: domain::TokenId,
    name: String,
    organization: OrgId,
    can_write: bool,
    last_used: Option<String>,
    expires: Option<String>,
    is_expired: bool,
}

#[server(prefix = "/fn", endpoint = "settings/tokens/list")]
async fn list_tokens(#[server(default)] page: u32) -> Result<Paged<Token>, Failure> {
    let visit = visit::current()?;
    let found = visit.user()?.tokens(&Paging::request(page)).await?;
    Ok(Paged::new(found, page, |token| Token {
        is_expired: token.is_expired(),
        id: token.id,
        name: token.name,
        organization: token.organization_id,
        can_write: token.can_write,
        last_used: token.last_used_at.map(|time| time.date(visit.locale)),
        expires: token.expires_at.map(|time| time.date(visit.locale)),
    }))
}

#[server(prefix = "/fn", endpoint = "settings/tokens/create")]
async fn create_token(
    #[server(default)] org: OrgSlug,
    name: String,
    #[server(default)] can_write: bool,
    expires_in_days: Option<i64>,
) -> Result<Done, Failure> {
    let new = service::people::accounts::NewToken { name, can_write, expires_in_days };
    let (token, secret) = visit::current()?.user()?.create_token(Reference::optional(&org.0).as_ref(), &new).await?;
    let next = org.query().with("made", &token.id.to_string()).url(paths::TOKENS);
    Ok(Done { secret: Some(secret.expose().to_owned()), ..Done::default() }.then(next))
}

#[server(prefix = "/fn", endpoint = "settings/tokens/revoke")]
async fn revoke_token(token: domain::TokenId, #[server(default)] is_on_show: bool) -> Result<Done, Failure> {
    visit::current()?.user()?.revoke_token(&token.to_string()).await?;
    Ok(Done { secret: is_on_show.then(String::new), ..Done::saying(t!(common.revoked)) })
}

#[component]
pub fn TokensPage() -> AnyView {
    let screen = Screen::get();
    let address = Address::get();
    let tokens = page_data(move || address.page(), list_tokens);
    let can_create = !screen.viewer.read_value().organizations.is_empty();
    let new_url = Signal::derive(move || address.with("new", "token"));
    // With no wasm the page comes back at the dialog's address, and the dialog must not cover the new token.
    let has_just_created = screen.viewer.read_value().secret.is_some();
    let first_query = address.query.get_untracked();
    let is_creating = Memo::new(move |_| {
        can_create && address.has("new") && !(has_just_created && address.query.get() == first_query)
    });
    view! {
        <Loaded resource=tokens let:tokens>
            <PageHeader
                title=t!(tokens.title)
                intro=t!(tokens.intro)
            >
                {can_create.then(|| view! { <AddLink href=new_url label=t!(tokens.new) /> })}
            </PageHeader>
            <NewSecret />
            {move || view! { <TokenTable tokens=tokens.get() new_url=can_create.then(|| new_url.get_untracked()) /> }}
            <Keyed on=is_creating let:is_creating>{is_creating.then(|| view! { <TokenDialog /> })}</Keyed>
        </Loaded>
    }
    .erased()
}

/// It goes when the page does.
#[component]
fn NewSecret() -> AnyView {
    let secret = kept(|| {
        let secret = Screen::get().secret;
        browser::on_mount(move || on_cleanup(move || secret.set(None)));
        secret
    });
    let notice = |secret: String| {
        view! {
            <div class="new-secret">
                <Notice tone=Tone::Success>
                    <p>{t!(tokens.copy_now)}</p>
                    <p class="secret"><code>{secret.clone()}</code> <CopyButton text=secret /></p>
                </Notice>
            </div>
        }
    };
    (move || secret.get().map(notice)).erased()
}

#[component]
fn TokenTable(tokens: Paged<Token>, new_url: Option<String>) -> AnyView {
    let empty = view! {
        <EmptyState
            title=t!(tokens.empty)
            text=t!(tokens.empty_text)
            next_step=new_url.map(|url| (t!(tokens.new), url))
        />
    }
    .erased();
    let columns = [t!(common.name), t!(tokens.access), t!(tokens.last_use), t!(common.expires)].map(Column::new);
    view! {
        <PagedList paging=tokens.paging empty>
            <Table columns with_actions=true>
                {tokens.items.into_iter().map(|token| view! { <TokenRow token /> }).collect_view()}
            </Table>
        </PagedList>
    }
    .erased()
}

fn access(can_write: bool) -> &'static str {
    if can_write { t!(tokens.read_and_write) } else { t!(tokens.read) }
}

#[component]
fn TokenRow(token: Token) -> AnyView {
    let Token { id, name, organization, can_write, last_used, expires, is_expired } = token;
    let viewer = Screen::get().viewer.read_value();
    let organization =
        viewer.organizations.iter().find(|org| org.id == organization).map(|org| org.name.clone()).unwrap_or_default();
    let ask = Question::new(t!(tokens.ask_revoke, name), t!(tokens.revoke_consequence));
    let expiry = match is_expired {
        true => view! { <Cell><Badge tone=Tone::Danger text=t!(tokens.expired) /></Cell> }.erased(),
        false => view! {
            <FigureCell label=t!(common.expires) value=expires.unwrap_or_else(|| t!(tokens.no_expiry).to_owned()) />
        }
        .erased(),
    };
    let text = name.clone();
    let is_on_show = untrack(|| Address::get().param("made")) == id.to_string();
    view! {
        <Row>
            <Cell><Plain text /> <Detail text=organization /></Cell>
            <Cell><Badge text=access(can_write) /></Cell>
            <FigureCell label=t!(tokens.last_use) value=last_used.unwrap_or_else(|| t!(tokens.not_used).to_owned()) />
            {expiry}
            <Actions id=id.to_string() name>
                <ActionButton label=t!(common.revoke) call={RevokeToken { token: id, is_on_show }} ask />
            </Actions>
        </Row>
    }
    .erased()
}

#[component]
fn TokenDialog() -> AnyView {
    let action = ServerAction::<CreateToken>::new();
    let current = Address::get().org().0;
    let organizations: Vec<Choice> =
        Screen::get().viewer.read_value().organizations.iter().map(|org| Choice::new(&org.slug, &org.name)).collect();
    let lifetimes = [
        Choice::new("", t!(tokens.never)),
        Choice::new(30, t!(tokens.in_days, count = 30)),
        Choice::new(90, t!(tokens.in_days, count = 90)),
        Choice::new(365, t!(tokens.in_a_year)),
    ];
    view! {
        <FormDialog action title=t!(tokens.new) submit=t!(common.create) opened_by=&["new"]>
            <TextField name=field!(CreateToken.name) label=t!(common.name) hint=t!(tokens.name_hint) autofocus=true />
            <SelectField
                name=field!(CreateToken.org)
                label=t!(tokens.organization)
                choices=organizations
                value=current
            />
            <SelectField
                name=field!(CreateToken.can_write)
                label=t!(tokens.access)
                choices=[false, true].map(|can_write| Choice::new(can_write, access(can_write)))
            />
            <SelectField name=field!(CreateToken.expires_in_days) label=t!(common.expires) choices=lifetimes />
        </FormDialog>
    }
    .erased()
}
