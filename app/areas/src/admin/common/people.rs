use domain::Role;
use kit::ui::Question;

#[cfg(feature = "ssr")]
use {
    domain::UserId,
    kit::{
        answer::{Done, Failure},
        visit,
    },
};

pub fn role_name(role: Role) -> &'static str {
    match role {
        Role::Member => t!(roles.member),
        Role::Admin => t!(roles.admin),
    }
}

pub fn ask_removal(email: &str) -> Question {
    Question::new(t!(members.ask_remove, email), t!(members.removal))
}

/// An admin who did it to themselves can no longer be on this page.
#[cfg(feature = "ssr")]
pub fn after_changing(user: UserId, message: &str) -> Result<Done, Failure> {
    Ok(if visit::current()?.user()?.id() == user { Done::loading("/") } else { Done::saying(message) })
}
