use domain::{InviteState, Role, link::Params};
use service::{
    invites::{Invite, Redemption},
    paging::Page,
};

use super::{CreateInvite, RemoveInvited, RevokeInvite};
use crate::{
    admin::members::REMOVAL,
    paths,
    ui::{
        Choice, Field, Input, Symbol, Tone,
        sheet::{Call, Command, Control, FormSpec, Look, Part, Row, Sheet, Table},
    },
};

pub fn list(page: &Page<Invite>, query: &Params, origin: &str) -> Sheet {
    let (org, list) = (query.only(&["org"]), query.only(&["org", "page"]));
    let new_invite = list.clone().with("new", "invite").url(paths::INVITES);
    let table = Table::new(
        &["Link", "State", "Role", "Uses", "Expires", ""],
        page.items.iter().map(|invite| row(invite, &org, origin)).collect(),
    )
    .or_empty(
        "No invites yet",
        "Paste one link into a chat, and the whole team can join.",
        Some(("Make the first invite", new_invite.clone())),
    );
    Sheet {
        title: "Invites".to_owned(),
        intro: "Anyone who has an active link can join.".to_owned(),
        controls: vec![Control::add("New invite", new_invite)],
        tables: vec![table.paged(page, &list, paths::INVITES)],
        dialog: query.has("new").then(|| {
            FormSpec::new("New invite", Call::to::<CreateInvite>(org), fields(), "Create", list.url(paths::INVITES))
        }),
        ..Sheet::default()
    }
}

fn fields() -> Vec<Field> {
    let select = |name: &str, label: &str, choices: &[(&str, &str)]| {
        Field::select(name, label, choices.iter().map(|(value, label)| Choice::new(value, label)).collect())
    };
    vec![
        select(
            "days",
            "Lasts",
            &[("7", "7 days"), ("30", "30 days"), ("90", "90 days"), ("custom", "Another number of days…")],
        ),
        Field::new(Input::Text, "days_custom", "Days, from 1 to 365"),
        select(
            "uses",
            "Can be used",
            &[
                ("", "Any number of times"),
                ("10", "10 times"),
                ("50", "50 times"),
                ("100", "100 times"),
                ("custom", "Another number of times…"),
            ],
        ),
        Field::new(Input::Text, "uses_custom", "Number of uses"),
        select("role", "Role", &[("member", "Member"), ("admin", "Admin")])
            .hint("Anyone who gets this link becomes an admin, and can erase prompts and remove people."),
    ]
}

fn state(invite: &Invite) -> (Tone, &'static str) {
    match invite.state() {
        InviteState::Active => (Tone::Success, "Active"),
        InviteState::Expired => (Tone::Neutral, "Expired"),
        InviteState::Revoked => (Tone::Danger, "Revoked"),
        InviteState::UsedUp => (Tone::Neutral, "Used up"),
    }
}

fn row(invite: &Invite, org: &Params, origin: &str) -> Row {
    let (url, target) =
        (format!("{origin}{}", paths::invitation(&invite.token)), org.clone().with("invite", &invite.id.to_string()));
    let (is_active, (tone, state)) = (invite.state() == InviteState::Active, state(invite));
    let creator = invite.creator.as_ref().map_or("a deleted account", |email| email.as_str());
    let made = format!("Made by {creator} on {}", invite.created_at.date(Default::default()));
    let revoke = Command::ask::<RevokeInvite>(
        target.clone(),
        "Revoke this invite?".to_owned(),
        "The link stops working. People who joined by it stay.",
    );
    let controls = is_active.then(|| Part::button("Copy", Command::Copy(url.clone()))).into_iter().chain([
        Part::icon(Symbol::Chart, "Statistics", (invite.id, &made), Command::Open(target.url(paths::INVITE_STATS))),
        Part::icon(Symbol::Close, "Revoke", (invite.id, &made), revoke.only_if(is_active)),
    ]);
    let role = if invite.role == Role::Admin {
        Part::Badge(Tone::Warning, "Admin".to_owned())
    } else {
        Part::Muted("Member".to_owned())
    };
    let uses =
        invite.max_uses.map_or(format!("{} used", invite.uses), |most| format!("{} of {most} used", invite.uses));
    Row::new(vec![
        vec![Part::Code(url), Part::Detail(made.clone())],
        vec![Part::Badge(tone, state.to_owned())],
        vec![role],
        vec![Part::Muted(uses)],
        vec![Part::Figure(invite.expires_at.date(Default::default()))],
        controls.collect(),
    ])
}

pub fn stats(invite: &Invite, page: &Page<Redemption>, query: &Params) -> Sheet {
    let row = |person: &Redemption| {
        let (email, target) =
            (person.email.as_str(), query.only(&["org", "invite"]).with("user", &person.user_id.to_string()));
        let remove =
            Command::ask::<RemoveInvited>(target, format!("Remove {email}?"), REMOVAL).only_if(person.role.is_some());
        let parts = [
            Part::Text(email.to_owned()),
            Part::Muted(if person.is_new_user { "New account" } else { "Existing account" }.to_owned()),
            person.role.map_or(Part::Badge(Tone::Neutral, "No longer a member".to_owned()), |role| {
                Part::Muted(role.to_string())
            }),
            Part::Muted(person.joined_at.date_and_time(Default::default())),
        ];
        Row::of(parts, [Part::icon(Symbol::Remove, "Remove", (person.user_id, email), remove)])
    };
    let back = query.only(&["org"]).url(paths::INVITES);
    let table = Table::new(&["Email", "Came with", "Role now", "Joined", ""], page.items.iter().map(row).collect());
    let table = match query.has("search") {
        true => table.or_empty("Nobody matches", "Search by any part of an address.", None),
        false => {
            table.or_empty("Nobody has joined yet", "Send the link to your team.", Some(("Get the link", back.clone())))
        }
    };
    let share = (100 * invite.new_users + invite.uses / 2)
        .checked_div(invite.uses)
        .map_or("–".to_owned(), |share| format!("{share}%"));
    let figures = [
        ("Joined", invite.uses.to_string()),
        ("New accounts", invite.new_users.to_string()),
        ("Existing accounts", (invite.uses - invite.new_users).to_string()),
        ("Share of new", share),
    ];
    Sheet {
        title: "Invite statistics".to_owned(),
        intro: format!(
            "{} link for {}s, made on {}.",
            state(invite).1,
            invite.role,
            invite.created_at.date(Default::default())
        ),
        controls: vec![Control::new(Look::Button, "All invites", Command::Open(back))],
        figures: figures.map(|(label, value)| (label.to_owned(), value)).into(),
        filters: vec![Field::new(Input::Search, "search", "Search people").value(query.get("search"))],
        tables: vec![table.paged(page, query, paths::INVITE_STATS)],
        ..Sheet::default()
    }
}
