//! Which mails about suggestions someone gets.

use kit::{
    Erase,
    answer::{Done, Failure},
    ui::{ActionSwitch, Loaded, Screen, Section, dialog_data},
};
use leptos::prelude::*;

use super::setting::Setting;

#[cfg(feature = "ssr")]
use kit::visit;

/// Whether they want digests, and decisions. `None` where no such mail is sent.
#[server(prefix = "/fn", endpoint = "settings/mails")]
async fn load_wishes() -> Result<Option<(bool, bool)>, Failure> {
    let visit = visit::current()?;
    let wishes = visit.user()?.mail_wishes().await?;
    let are_sent = visit.service.policy().sends_mail && visit.flags.is_on(domain::flags::Flag::Suggestions);
    Ok(are_sent.then_some((wishes.wants_digests, wishes.wants_decisions)))
}

#[server(prefix = "/fn", endpoint = "settings/mails/set")]
async fn set_wishes(digests: Option<bool>, decisions: Option<bool>) -> Result<Done, Failure> {
    visit::current()?.user()?.set_mail_wishes(digests, decisions).await?;
    Ok(Done::saying(t!(common.saved)))
}

#[component]
pub fn MailSettings() -> AnyView {
    let is_admin = Screen::get().viewer.read_value().organizations.iter().any(|org| org.is_admin);
    let wishes = dialog_data(load_wishes);
    let setting = |name: &'static str, detail: &'static str, was_on: bool, call: fn(bool) -> SetWishes| {
        view! {
            <Setting name detail>
                <ActionSwitch call was_on label=name.to_owned() on_text=t!(settings.mail_on) off_text=t!(settings.mail_off) />
            </Setting>
        }
    };
    let section = move |(digests, decisions): (bool, bool)| {
        let want_digests = |wanted| SetWishes { digests: Some(wanted), decisions: None };
        let want_decisions = |wanted| SetWishes { digests: None, decisions: Some(wanted) };
        view! {
            <Section title=t!(settings.mails)>
                {setting(t!(settings.decisions), t!(settings.decisions_detail), decisions, want_decisions)}
                {is_admin.then(|| setting(t!(settings.digests), t!(settings.digests_detail), digests, want_digests))}
            </Section>
        }
    };
    view! { <Loaded resource=wishes is_dialog=true let:wishes>{wishes.get().map(section)}</Loaded> }.erased()
}
