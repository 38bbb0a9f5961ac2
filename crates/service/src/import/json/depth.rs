//! Bounds the nesting of JSON. The parser's own bound is too low for the deepest config inside our export.

use std::io::{self, Read};

use crate::import::record::STORED_CONFIG_DEPTH;

/// An export has five levels around a config.
const DEEPEST: usize = STORED_CONFIG_DEPTH + 5;

pub struct Bounded<R> {
    json: R,
    depth: usize,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    Outside,
    InString,
    AfterBackslash,
}

impl<R> Bounded<R> {
    pub fn new(json: R) -> Self {
        Self { json, depth: 0, place: Place::Outside }
    }
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.json.read(buffer)?;
        for byte in &buffer[..length] {
            if self.depth > DEEPEST {
                break;
            }
            match (self.place, byte) {
                (Place::Outside, b'[' | b'{') => self.depth += 1,
                (Place::Outside, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                (Place::Outside, b'"') | (Place::AfterBackslash, _) => self.place = Place::InString,
                (Place::InString, b'"') => self.place = Place::Outside,
                (Place::InString, b'\\') => self.place = Place::AfterBackslash,
                _ => {}
            }
        }
        // It goes on failing, or a caller that tries again would be given the rest.
        if self.depth > DEEPEST {
            Err(io::Error::other(format!("it is nested over {DEEPEST} levels deep")))
        } else {
            Ok(length)
        }
    }
}
