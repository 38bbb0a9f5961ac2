//! A prompt's text: its variables, its messages and its includes. Values follow it, with a NUL before each.
#![no_main]

use std::collections::{BTreeMap, BTreeSet};

use domain::{
    Word,
    chat::{self, Message, Speaker},
    include,
    template::{self, Kind, Missing, Setting, Syntax},
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let parts: Vec<&str> = input.split('\0').collect();
    let (text, given) = (parts[0], &parts[1..]);
    let syntax = syntax(text, bytes.last().copied().unwrap_or_default());
    let names = fillable_names(text, &syntax).into_iter().map(str::to_owned);
    let values = placeholders(text).chain(names).zip(given.iter().map(|value| (*value).to_owned())).collect();
    check_variables(text, &syntax, &values);
    check_chat(&parts);
    check_includes(text);
});

fn syntax(text: &str, bits: u8) -> Syntax {
    let plain = Syntax::default();
    let setting = |(name, kind): (&str, &Kind)| Setting { name: name.to_owned(), kind: *kind, ..Setting::default() };
    let settings = fillable_names(text, &plain).into_iter().zip(Kind::ALL).map(setting);
    Syntax {
        settings: settings.filter(|_| bits & 1 != 0).collect(),
        only_declared: bits & 0x30 == 0x30,
        is_chat: bits & 2 != 0,
        argument_hint: (bits & 4 != 0).then(|| "[a]".to_owned()),
    }
}

fn fillable_names<'a>(text: &'a str, syntax: &'a Syntax) -> BTreeSet<&'a str> {
    let variables = template::variables(text, syntax);
    let declared = variables.iter().map(|variable| variable.setting.name.as_str());
    template::fillable_among(&template::used_names(text).chain(declared).collect(), text, syntax)
}

fn placeholders(text: &str) -> impl Iterator<Item = String> {
    chat::read(text).into_iter().filter_map(|message| match message {
        Message::Placeholder { placeholder } => Some(placeholder),
        Message::Said { .. } => None,
    })
}

fn check_variables(text: &str, syntax: &Syntax, values: &BTreeMap<String, String>) {
    let joined = |values| -> Option<String> {
        Some(template::marked(text, syntax, values).ok()?.into_iter().map(|(piece, _)| piece).collect())
    };
    assert_eq!(joined(None).unwrap(), text);
    let variables = template::variables(text, syntax);
    let fillable = fillable_names(text, syntax);
    assert!(variables.iter().all(|variable| fillable.contains(variable.setting.name.as_str())));

    let [kept, emptied, strict] =
        [Missing::Keep, Missing::Empty, Missing::Error].map(|missing| template::fill(text, syntax, values, missing));
    let Ok(kept) = kept else { return };
    assert_eq!(emptied.unwrap().missing, kept.missing);
    assert_eq!(strict.is_ok(), kept.missing.is_empty());
    for name in &kept.missing {
        assert!(!values.contains_key(name));
        assert!(variables.iter().any(|variable| variable.setting.name == *name), "no form would ask for {name:?}");
    }
    if !syntax.is_chat {
        assert_eq!(joined(Some(values)).unwrap(), kept.text);
        if values.is_empty() && variables.iter().all(|variable| variable.default.is_none()) {
            assert_eq!(kept.text, text);
        }
    }
}

fn check_chat(parts: &[&str]) {
    let said = parts.iter().zip(Speaker::ALL.iter().cycle()).map(|(content, role)| Message::new(*role, *content));
    for messages in [chat::read(parts[0]), said.collect()] {
        assert_eq!(chat::read(&chat::write(&messages)), messages);
    }
}

fn check_includes(text: &str) {
    let mentions: Vec<_> = include::mentions(text).collect();
    assert!(mentions.windows(2).all(|pair| pair[0].range.end <= pair[1].range.start));
    for mention in mentions {
        let alone: Vec<_> = include::mentions(&text[mention.range]).collect();
        assert_eq!((alone.len(), &alone[0].target, &alone[0].pin), (1, &mention.target, &mention.pin));
    }
    assert!(include::unfinished_slug(text).is_none_or(|slug| text.ends_with(slug)));
}
