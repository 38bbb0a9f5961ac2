use anyhow::Result;
use domain::{Email, phrase};
use lettre::{
    Message,
    message::{Mailbox, MessageBuilder, MultiPart, SinglePart},
};
use service::people::accounts::OutgoingLink;

/// It holds no user's text, only ours and the link.
pub fn sign_in(from: &Mailbox, mail: &OutgoingLink, origin: &str) -> Result<Message> {
    let language = mail.language;
    let link = format!("{origin}{}", app::paths::sign_in_link(mail.token.expose()));
    let subject = phrase!(mail.subject).get(language);
    let lead = phrase!(mail.lead).get(language);
    let button = phrase!(mail.button).get(language);
    let footer = phrase!(mail.footer).get(language);
    let text = format!("{lead}\n\n{link}\n\n{footer}\n");
    let html = format!(
        r#"<!DOCTYPE html>
<html lang="{language}"><body style="margin:0;padding:24px;font:15px/1.5 system-ui,sans-serif;color:#1b1b1f">
<h1 style="font-size:20px">{subject}</h1>
<p>{lead}</p>
<p><a href="{link}" style="display:inline-block;padding:10px 20px;border-radius:6px;background:#4f46e5;color:#fff;text-decoration:none">{button}</a></p>
<p style="color:#5f5f6b;font-size:13px">{footer}</p>
</body></html>
"#
    );
    Ok(addressed(from, &mail.email, subject)?.multipart(MultiPart::alternative_plain_html(text, html))?)
}

/// Plain text, since it holds an organization's name.
pub fn invitation(from: &Mailbox, mail: &OutgoingLink, organization: &str, link: &str) -> Result<Message> {
    let subject = phrase!(mail.invite_subject, organization).get(mail.language);
    let lead = phrase!(mail.invite_lead, organization).get(mail.language);
    Ok(addressed(from, &mail.email, subject)?.singlepart(SinglePart::plain(format!("{lead}\n\n{link}\n")))?)
}

pub fn addressed(from: &Mailbox, to: &Email, subject: String) -> Result<MessageBuilder> {
    let to = Mailbox::new(None, to.as_str().parse()?);
    Ok(Message::builder().from(from.clone()).to(to).subject(subject).message_id(None))
}
