//! The log stores its remarks as English words. Those that this does not know are shown as they are.

use domain::Action;
use kit::locale;

use super::Entry;

pub fn in_words(entry: service::activity::Entry) -> Entry {
    let person = |email: &Option<domain::Email>| {
        email.as_ref().map_or(t!(activity.deleted_account), domain::Email::as_str).to_owned()
    };
    let subject = match (entry.action, entry.subject.as_str()) {
        (_, "") => person(&entry.subject_email),
        (Action::Invited | Action::Revoked, "Invite link for members") => t!(activity.member_invite).to_owned(),
        (Action::Invited | Action::Revoked, "Invite link for admins") => t!(activity.admin_invite).to_owned(),
        (_, name) => name.to_owned(),
    };
    Entry {
        action: entry.action,
        subject,
        detail: detail(&entry.detail).unwrap_or_else(|| entry.detail.clone()),
        actor: entry.user_id.map_or(t!(activity.command_line).to_owned(), |_| person(&entry.email)),
        time: entry.created_at.date_and_time(locale::current()),
    }
}

fn detail(stored: &str) -> Option<String> {
    if let Some(collection) = stored.strip_prefix("prompts moved to ") {
        return Some(t!(activity.prompts_moved, collection));
    }
    Some(match stored.split(' ').collect::<Vec<&str>>()[..] {
        ["collection"] => t!(activity.collection).to_owned(),
        ["segment"] => t!(activity.segment).to_owned(),
        ["member"] => t!(activity.member).to_owned(),
        ["admin"] => t!(activity.admin).to_owned(),
        ["trial", "ended"] => t!(activity.trial_ended).to_owned(),
        ["place,", "tags", "or", "variables"] => t!(activity.details).to_owned(),
        ["trial", "at", share] => t!(activity.trial_share, share),
        ["version", version] => t!(activity.version, version),
        ["version", version, "on", "trial"] => t!(activity.version_on_trial, version),
        [created, "created,", updated, "updated,", skipped, "skipped,", refused, "refused"] => {
            t!(activity.import_counts, created, updated, skipped, refused)
        }
        _ => return None,
    })
}
