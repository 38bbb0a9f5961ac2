//! Turns a text file into UTF-8. A byte-order mark decides its encoding, then the option, and otherwise it is UTF-8.

use std::io::{BufRead, BufReader, Seek, Write};

use domain::{
    Result,
    encodings::{ENCODINGS, EncodingSample},
    phrase,
};
use encoding_rs::{DecoderResult, Encoding, UTF_8};
use tempfile::SpooledTempFile;

use super::{Feed, Item, read_failed, spool::spool, unreadable};

const SAMPLE_BYTES: usize = 60;

pub fn to_utf8(file: SpooledTempFile, feed: &mut Feed) -> Result<SpooledTempFile> {
    let named = |label: &String| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| unreadable(phrase!(import_report.unknown_encoding, label, usual = ENCODINGS.join(", "))))
    };
    let mut decoder = feed.options.encoding.as_ref().map_or(Ok(UTF_8), named)?.new_decoder();
    let mut input = BufReader::new(file);
    let mut output = spool();
    let mut text = String::with_capacity(32 * 1024);
    let mut line = 1;
    loop {
        let bytes = input.fill_buf().map_err(read_failed)?;
        let is_last = bytes.is_empty();
        text.clear();
        let (result, taken) = decoder.decode_to_string_without_replacement(bytes, &mut text, is_last);
        let encoding = decoder.encoding().name();
        // UTF-16 with no mark, and UTF-32, decode to text that is full of these.
        if line == 1 && text.split('\n').next().is_some_and(|first| first.contains('\0')) {
            feed.send(Item::EncodingSamples(samples(bytes)))?;
            return Err(unreadable(phrase!(import_report.not_in_encoding, line, encoding)));
        }
        line += text.matches('\n').count();
        if matches!(result, DecoderResult::Malformed(..)) {
            feed.send(Item::EncodingSamples(samples(&bytes[sample_start(&bytes[..taken])..])))?;
            return Err(unreadable(phrase!(import_report.not_in_encoding, line, encoding)));
        }
        output.write_all(text.as_bytes()).map_err(read_failed)?;
        input.consume(taken);
        if is_last {
            feed.send(Item::Note(phrase!(import_report.encoding, encoding)))?;
            return output.rewind().map(|()| output).map_err(read_failed);
        }
    }
}

/// The start of the word that `read` ends in. In no encoding of ours is one of these bytes the half of a character.
fn sample_start(read: &[u8]) -> usize {
    let earliest = read.len().saturating_sub(SAMPLE_BYTES / 2);
    read[earliest..].iter().rposition(|byte| b"\n\t ,;\"".contains(byte)).map_or(earliest, |gap| earliest + gap + 1)
}

/// In each encoding that can read the start of `bytes`, so that a person can tell which is right.
fn samples(bytes: &[u8]) -> Vec<EncodingSample> {
    let sample = |name: &str| {
        let encoding = Encoding::for_label(name.as_bytes())?;
        let (text, _) = encoding.decode_without_bom_handling(&bytes[..bytes.len().min(SAMPLE_BYTES)]);
        let text = text.trim_end_matches(char::REPLACEMENT_CHARACTER).lines().next()?.trim();
        let is_readable = !text.is_empty()
            && !text.contains(|c: char| c == char::REPLACEMENT_CHARACTER || (c.is_control() && c != '\t'));
        // Nearly any bytes are valid UTF-16, but no text in it lacks a zero for long.
        let is_possible = encoding.is_ascii_compatible() || bytes.contains(&0);
        (is_readable && is_possible).then(|| EncodingSample { encoding: name.to_owned(), text: text.to_owned() })
    };
    ENCODINGS.into_iter().filter_map(sample).collect()
}
