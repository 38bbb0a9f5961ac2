//! Polish forms. Snowball's stemmer needs the accents, which people leave out, so the endings are listed here.
//!
//! Without accents one cannot tell where a stem ends. So a word has several, and two words that share one are forms.

use std::collections::BTreeSet;

const STEM_LETTERS: usize = 3;

/// Of nouns, adjectives and verbs.
const ENDINGS: &str = "a e i o u y ia ie ii io iu em iem om iom ow iow owi owie ami iami mi ach iach \
    ego iego emu iemu ej iej ym im ych ich ymi imi \
    ac ec ic yc iec am asz amy acie esz emy ecie isz imy icie ysz ymy ycie cie my z ij yj";

/// What stands between a stem and its ending in tenses, participles and verbal nouns.
const INFIXES: &str = "acj ow owac owal owan uj ujac aj ajac al il yl an en ien on";

/// How a stem's end is written before some endings, and how it is written otherwise: `raporcie`, `raport`.
const CHANGES: [(&str, &str); 16] = [
    ("scie", "st"),
    ("sci", "st"),
    ("cie", "t"),
    ("ci", "t"),
    ("dzie", "d"),
    ("rze", "r"),
    ("rzy", "r"),
    ("ce", "k"),
    ("cy", "k"),
    ("dze", "g"),
    ("ek", "k"),
    ("iec", "c"),
    ("ec", "c"),
    ("ad", "ed"),
    ("iac", "iec"),
    ("zen", "zn"),
];

pub struct Family(BTreeSet<String>);

impl Family {
    /// `None` for a word that cannot be Polish.
    pub fn of(word: &str) -> Option<Self> {
        (word.len() >= STEM_LETTERS && word.bytes().all(|byte| byte.is_ascii_lowercase())).then(|| Self(stems(word)))
    }

    /// Each member begins with one of these.
    pub fn beginnings(&self) -> BTreeSet<String> {
        let mut beginnings = self.0.clone();
        for stem in &self.0 {
            beginnings.extend(CHANGES.iter().filter_map(|(changed, plain)| with_end(stem, plain, changed)));
        }
        beginnings
    }

    pub fn has(&self, word: &str) -> bool {
        !self.0.is_disjoint(&stems(word))
    }
}

fn stems(word: &str) -> BTreeSet<String> {
    let roots = without_one_of(word, ENDINGS).flat_map(|stem| without_one_of(stem, INFIXES)).map(str::to_owned);
    let changed = CHANGES.iter().filter_map(|(changed, plain)| with_end(word, changed, plain));
    roots.chain(changed).filter(|stem| stem.len() >= STEM_LETTERS).collect()
}

/// The word itself too.
fn without_one_of<'a>(word: &'a str, ends: &'static str) -> impl Iterator<Item = &'a str> {
    ends.split(' ').filter_map(|end| word.strip_suffix(end)).chain([word])
}

fn with_end(word: &str, old: &str, new: &str) -> Option<String> {
    word.strip_suffix(old).map(|rest| format!("{rest}{new}"))
}

/// For Polish that was entered as a prompt's only text. It has one such letter in twenty.
pub fn looks_polish<'a>(parts: impl IntoIterator<Item = &'a str>) -> bool {
    let mut bytes = 0;
    let mut polish_letters = 0;
    for part in parts {
        bytes += part.len();
        polish_letters += part.chars().filter(|c| !c.is_ascii() && "ąćęłńśźżĄĆĘŁŃŚŹŻ".contains(*c)).count();
    }
    polish_letters * 70 > bytes
}
