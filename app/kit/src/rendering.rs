//! A prompt's body as HTML, which for a chat is a conversation.

use domain::{
    Result,
    chat::{self, Message},
    limits,
    template::Syntax,
};
use service::library::markdown;

use crate::{
    locale,
    ui::{escape_text, speaker_name},
};

/// Includes can make a text longer than any that a person writes. Of such a text it shows the beginning.
pub async fn body_html(body: &str, syntax: &Syntax) -> Result<String> {
    let shown = &body[..body.floor_char_boundary(limits::BODY_BYTES)];
    let html = match syntax.is_chat {
        true => chat_html(shown, syntax).await?,
        false => markdown::render_prompts(vec![shown.to_owned()], syntax).await?.concat(),
    };
    if shown.len() == body.len() {
        return Ok(html);
    }
    let notice = escape_text(t!(library.only_beginning));
    Ok(format!(
        r#"<p class="notice" data-tone="warning" role="status" lang="{}">{notice}</p>{html}<p>…</p>"#,
        locale::current().code()
    ))
}

async fn chat_html(body: &str, syntax: &Syntax) -> Result<String> {
    let mut messages = chat::read(body);
    messages.truncate(limits::MESSAGES);
    let content = |message: &mut Message| match message {
        Message::Said { content, .. } => std::mem::take(content),
        Message::Placeholder { .. } => String::new(),
    };
    let contents = markdown::render_prompts(messages.iter_mut().map(content).collect(), syntax).await?;
    let mut html = String::new();
    for (message, content) in messages.into_iter().zip(contents) {
        let (role, label, content) = match message {
            Message::Said { role, .. } => (role.into(), speaker_name(role), content),
            Message::Placeholder { placeholder } => {
                ("placeholder", t!(chat.placeholder), format!("<p><code>{}</code></p>", escape_text(&placeholder)))
            }
        };
        let speaker = format!(r#"<p class="speaker" lang="{}">{}</p>"#, locale::current().code(), escape_text(label));
        html += &format!(r#"<div class="message" data-role="{role}">{speaker}{content}</div>"#);
    }
    Ok(html)
}
