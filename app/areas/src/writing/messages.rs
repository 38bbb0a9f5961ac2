//! A chat's messages as fields. They write into the body's own field, which is all there is with no script.

use domain::{
    Language, Word,
    chat::{self, Message, Speaker},
};
use icondata_lu as icons;
use kit::{
    Erase, browser,
    ui::{Button, Icon, Keyed, Screen, escape_text, speaker_name},
};
use leptos::prelude::*;

use super::{includes::announce_input, state::Editor};

#[derive(Clone, Copy)]
struct Conversation {
    editor: Editor,
    language: Language,
    messages: StoredValue<Vec<Message>>,
    /// Raised when the rows change. Typing does not, so that a field keeps its caret.
    redraws: RwSignal<u32>,
    /// Where a variable is inserted.
    last_used: RwSignal<usize>,
}

impl Conversation {
    fn change(self, change: impl FnOnce(&mut Vec<Message>)) {
        self.messages.update_value(change);
        if let Some(body) = self.editor.body_area(self.language) {
            let messages = self.messages.read_value();
            let is_blank = |message: &Message| match message {
                Message::Said { content, .. } => content.is_empty(),
                // Those of a translation that was not begun are only the English ones.
                Message::Placeholder { .. } => self.language != Language::En,
            };
            body.set_value(&if messages.iter().all(is_blank) { String::new() } else { chat::write(&messages) });
            announce_input(&body);
        }
    }

    /// Afterwards the focus is on `control` in the row at `place`.
    fn rearrange(self, place: usize, control: &'static str, change: impl FnOnce(&mut Vec<Message>)) {
        self.change(change);
        self.last_used.set(place);
        self.redraws.update(|count| *count += 1);
        let row = format!("[data-language='{}'] .editor-messages li:nth-child({})", self.language, place + 1);
        let add = format!("[data-language='{}'] .editor-messages > .actions button", self.language);
        browser::soon(move || {
            browser::focus(browser::select(&format!("{row} {control}")).or_else(|| browser::select(&add)))
        });
    }

    fn add(self, message: Message) {
        let place = self.messages.read_value().len();
        self.rearrange(place, ":is(textarea, input)", |messages| messages.push(message));
    }

    fn next_speaker(self) -> Speaker {
        match self.messages.read_value().last() {
            None => Speaker::System,
            Some(Message::Said { role: Speaker::User, .. }) => Speaker::Assistant,
            Some(_) => Speaker::User,
        }
    }
}

#[component]
pub fn MessageFields(editor: Editor, language: Language) -> AnyView {
    let is_hydrated = Screen::get().is_hydrated;
    let is_chat = Memo::new(move |_| is_hydrated.get() && editor.values.read().kind.has_messages());
    (move || is_chat.get().then(|| untrack(|| view! { <MessageList editor language /> }))).erased()
}

#[component]
fn MessageList(editor: Editor, language: Language) -> AnyView {
    let mut messages = chat::read(editor.values.read_untracked().body(language));
    if messages.is_empty() {
        messages = blank_like(chat::read(editor.values.read_untracked().body(Language::En)));
    }
    let conversation = Conversation {
        editor,
        language,
        messages: StoredValue::new(messages),
        redraws: RwSignal::new(0),
        last_used: RwSignal::new(0),
    };
    // Anew each time, since a text area that is only updated keeps what was typed into it.
    let rows = move || {
        let messages = conversation.messages.get_value().into_iter().enumerate();
        messages.map(|(place, message)| view! { <MessageRow conversation place message /> }).collect_view()
    };
    let drawing = Memo::new(move |_| conversation.redraws.get());
    let add_message = move || conversation.add(Message::new(conversation.next_speaker(), ""));
    let add_placeholder = move || conversation.add(Message::Placeholder { placeholder: "history".to_owned() });
    let label = language.pick(t!(chat.messages), t!(chat.polish_messages));
    view! {
        <div class="editor-messages">
            <p class="label">{label}</p>
            <Keyed on=drawing let:_drawing><ol aria-label=label>{rows()}</ol></Keyed>
            <div class="actions">
                <Button class="button small" on_click=add_message><Icon icon=icons::LuPlus /> {t!(chat.add_message)}</Button>
                <Button class="button small" on_click=add_placeholder>{t!(chat.add_placeholder)}</Button>
            </div>
        </div>
    }
    .erased()
}

/// A translation starts with the English roles and placeholders, and a new chat with a system's and a user's message.
fn blank_like(english: Vec<Message>) -> Vec<Message> {
    let blank = |message: Message| match message {
        Message::Said { role, .. } => Message::new(role, ""),
        placeholder => placeholder,
    };
    match english.is_empty() {
        true => vec![Message::new(Speaker::System, ""), Message::new(Speaker::User, "")],
        false => english.into_iter().map(blank).collect(),
    }
}

#[component]
fn MessageRow(conversation: Conversation, place: usize, message: Message) -> AnyView {
    let number = place + 1;
    let count = conversation.messages.read_value().len();
    let write = move |input| {
        conversation.change(|messages| {
            let (Message::Said { content: text, .. } | Message::Placeholder { placeholder: text }) =
                &mut messages[place];
            *text = event_target_value(&input);
        });
    };
    let (heading, field) = match message {
        Message::Said { role, content } => {
            let label = t!(chat.message, number);
            let field = view! { <textarea class="bare-field" aria-label=label inner_html=escape_text(&content) on:input=write></textarea> };
            (view! { <RoleChoice conversation place role /> }.erased(), field.erased())
        }
        Message::Placeholder { placeholder } => {
            let label = t!(chat.placeholder_name, number);
            let field = view! { <input class="bare-field" type="text" aria-label=label value=placeholder autocomplete="off" on:input=write /> };
            (view! { <span>{t!(chat.placeholder)}</span> }.erased(), field.erased())
        }
    };
    let mover = move |to: Option<usize>, class: &'static str, control: &'static str, icon, label: String| {
        let to = to.filter(|to| *to < count)?;
        let on_click = move || conversation.rearrange(to, control, |messages| messages.swap(place, to));
        Some(view! { <Button class label on_click><Icon icon /></Button> })
    };
    let remove = move || conversation.rearrange(place, ".remove", |messages| _ = messages.remove(place));
    view! {
        <li
            data-last-used=move || (conversation.last_used.get() == place).then_some("")
            on:focusin=move |_| _ = conversation.last_used.try_set(place)
        >
            <div class="message-head">
                {heading}
                {mover(place.checked_sub(1), "icon-button up", ".up", icons::LuArrowUp, t!(chat.move_up, number))}
                {mover(Some(place + 1), "icon-button down", ".down", icons::LuArrowDown, t!(chat.move_down, number))}
                <Button class="icon-button remove" label=t!(chat.remove, number) on_click=remove>
                    <Icon icon=icons::LuTrash2 />
                </Button>
            </div>
            {field}
        </li>
    }
    .erased()
}

#[component]
fn RoleChoice(conversation: Conversation, place: usize, role: Speaker) -> AnyView {
    let choose = move |input| {
        conversation.change(|messages| {
            if let (Message::Said { role, .. }, Some(chosen)) =
                (&mut messages[place], Speaker::parse(&event_target_value(&input)))
            {
                *role = chosen;
            }
        });
    };
    let option = |speaker: &Speaker| view! { <option value=speaker.as_str() selected={*speaker == role}>{speaker_name(*speaker)}</option> };
    view! {
        <select class="bare-field" aria-label=t!(chat.role, number = place + 1) on:input=choose>
            {Speaker::ALL.iter().map(option).collect_view()}
        </select>
    }
    .erased()
}
