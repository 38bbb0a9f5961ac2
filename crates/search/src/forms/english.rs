//! English forms, by Snowball's stems.

use frostem::{Algorithm, Stemmer};

const ROOT_LETTERS: usize = 4;
/// What Snowball leaves on the stems of `writer`, `novelist`, `summarise`, `analyze` and their like.
const ENDINGS: [&str; 12] = ["ier", "er", "or", "ian", "ist", "ism", "is", "ysi", "yst", "ys", "yz", "e"];

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    /// As `teaching` is of `teach`.
    Form,
    /// As `teacher` is. Snowball leaves these apart, and prompts are often titled by who does the work.
    Kin,
}

pub struct Family {
    stemmer: Stemmer,
    stem: String,
}

impl Family {
    /// `None` for a word that cannot be English.
    pub fn of(word: &str) -> Option<Self> {
        let stemmer = Stemmer::new(Algorithm::English);
        let can_be_english = word.len() >= 3 && word.bytes().all(|byte| byte.is_ascii_lowercase());
        can_be_english.then(|| Self { stem: stemmer.stem(word).into_owned(), stemmer })
    }

    /// What its members begin with. A stem's last letter may not be in them: `happi`, `use`, `sensibl`.
    pub fn beginning(&self) -> &str {
        let root = root(&self.stem);
        root.strip_suffix(['e', 'i', 'l', 'y']).filter(|rest| rest.len() >= 2).unwrap_or(root)
    }

    pub fn relation(&self, word: &str) -> Option<Relation> {
        let stem = self.stemmer.stem(word);
        if stem == self.stem {
            return Some(Relation::Form);
        }
        (root(&stem) == root(&self.stem)).then_some(Relation::Kin)
    }
}

fn root(stem: &str) -> &str {
    let without = |ending: &str| stem.strip_suffix(ending).filter(|rest| !rest.ends_with('e'));
    // `history` is of `historian`'s root, but `story` is not of `store`'s.
    let without_y = || without("i").filter(|rest| rest.len() > ROOT_LETTERS);
    let cut = ENDINGS.into_iter().find_map(without).or_else(without_y).unwrap_or(stem);
    let single = match cut.as_bytes() {
        [.., one, other] if one == other && b"bdgmnpt".contains(one) => &cut[..cut.len() - 1],
        _ => cut,
    };
    if single.len() >= ROOT_LETTERS { single } else { stem }
}
