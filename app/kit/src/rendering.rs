//! A prompt's body as HTML, which for a chat is a conversation.

use domain::{
    Result,
    chat::{self, Message},
    limits,
    template::Syntax,
};
use service::markdown;

use crate::{
    locale,
    ui::{escape_text, speaker_name},
};

pub async fn body_html(body: &str, syntax: &Syntax) -> Result<String> {
    if !syntax.is_chat {
        return markdown::render_prompt(body, syntax).await;
    }
    let mut html = String::new();
    for message in chat::read(body).into_iter().take(limits::MESSAGES) {
        let (role, label, content) = match message {
            Message::Said { role, content } => {
                (role.into(), speaker_name(role), markdown::render_prompt(&content, syntax).await?)
            }
            Message::Placeholder { placeholder } => {
                ("placeholder", t!(chat.placeholder), format!("<p><code>{}</code></p>", escape_text(&placeholder)))
            }
        };
        let speaker = format!(r#"<p class="speaker" lang="{}">{}</p>"#, locale::current().code(), escape_text(label));
        html += &format!(r#"<div class="message" data-role="{role}">{speaker}{content}</div>"#);
    }
    Ok(html)
}
