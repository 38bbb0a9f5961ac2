//! Puts values into a text, or into each of a chat's messages.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use super::{Filled, InvalidChoice, Missing, Syntax, scan::Owner, syntax::Reader, variables_within_limit};
use crate::{
    Error, Result,
    chat::{self, Message},
    limits, phrase,
};

pub struct Filler<'a> {
    reader: Reader<'a>,
    values: &'a BTreeMap<String, String>,
    when_missing: Missing,
    defaults: BTreeMap<String, String>,
    invalid: Vec<InvalidChoice>,
    /// In the order of first use.
    missing: Vec<String>,
    unfilled: BTreeSet<String>,
    /// How many more bytes may be written.
    room: usize,
}

impl<'a> Filler<'a> {
    /// `whole` holds all that will be filled, so that a default in one message counts in the others.
    pub fn new(
        whole: &'a str,
        syntax: &'a Syntax,
        values: &'a BTreeMap<String, String>,
        when_missing: Missing,
    ) -> Result<Self> {
        let reader = Reader::new(syntax);
        let all = variables_within_limit(whole, &reader)
            .map_err(|_| Error::too_large("variables", phrase!(errors.too_many_variables, most = limits::VARIABLES)))?;
        let invalid = all.iter().filter_map(|variable| variable.invalid_choice(values.get(&variable.setting.name)?));
        Ok(Self {
            reader,
            values,
            when_missing,
            invalid: invalid.collect(),
            defaults: all.into_iter().filter_map(|variable| Some((variable.setting.name, variable.default?))).collect(),
            missing: Vec::new(),
            unfilled: BTreeSet::new(),
            room: limits::FILLED_BYTES,
        })
    }

    /// Also gives where the first uses stand in the filled text.
    pub fn text(&mut self, text: &str) -> Result<(String, Vec<Range<usize>>)> {
        let reader = &self.reader;
        let mut filled = String::with_capacity(text.len());
        let mut uses: Vec<Range<usize>> = Vec::new();
        let mut copied = 0;
        for slot in reader.fillable(text) {
            let given = self.values.get(slot.name).map(String::as_str);
            if given.is_none() && !reader.is_ours(&slot) {
                continue;
            }
            let value = given.or(slot.default).or(self.defaults.get(slot.name).map(String::as_str));
            let is_missing = value.is_none() && slot.owner != Owner::Argument;
            if is_missing && self.unfilled.insert(slot.name.to_owned()) {
                self.missing.push(slot.name.to_owned());
            }
            let otherwise =
                if is_missing && self.when_missing == Missing::Empty { "" } else { &text[slot.range.clone()] };
            filled.push_str(&text[copied..slot.range.start]);
            let start = filled.len();
            filled.push_str(value.unwrap_or(otherwise));
            if reader.is_ours(&slot) && uses.len() < limits::MARKED_USES {
                uses.push(start..filled.len());
            }
            copied = slot.range.end;
            if filled.len() > self.room {
                return Err(too_large());
            }
        }
        filled.push_str(&text[copied..]);
        self.room = self.room.checked_sub(filled.len()).ok_or_else(too_large)?;
        Ok((filled, uses))
    }

    /// A placeholder's value is a JSON list of messages. It never counts as missing.
    pub fn messages(&mut self, text: &str) -> Result<Vec<Message>> {
        let mut filled: Vec<Message> = Vec::new();
        for message in chat::read(text) {
            match &message {
                Message::Said { role, content } => filled.push(Message::new(*role, self.text(content)?.0)),
                Message::Placeholder { placeholder } => match self.values.get(placeholder) {
                    Some(list) => {
                        self.room = self.room.checked_sub(list.len()).ok_or_else(too_large)?;
                        let wrong = |_| Error::invalid(placeholder, phrase!(chat.placeholder_value));
                        filled.extend(serde_json::from_str::<Vec<Message>>(list).map_err(wrong)?);
                    }
                    None if self.when_missing == Missing::Empty => {}
                    None => filled.push(message),
                },
            }
        }
        Ok(filled)
    }

    pub fn finish(self, text: String, messages: Option<Vec<Message>>) -> Result<Filled> {
        if self.when_missing == Missing::Error && !self.missing.is_empty() {
            return Err(Error::invalid("variables", phrase!(errors.missing_values, names = self.missing.join(", "))));
        }
        if let Some(invalid) = self.invalid.first().filter(|_| self.when_missing == Missing::Error) {
            return Err(invalid.refusal());
        }
        Ok(Filled { text, missing: self.missing, invalid: self.invalid, messages })
    }
}

fn too_large() -> Error {
    Error::too_large("variables", phrase!(errors.filled_too_large))
}
