//! Puts a suggestion's changes into a text that has changed too. It goes by lines, as Git does.

use domain::Result;
use similar::{MergeResolution, TextMerge};

use super::Fields;
use crate::base::queue::TEXT_WORK;

const OURS: &str = "library";
const THEIRS: &str = "suggestion";
/// The merge has no time limit, and can take the square of this.
const MOST_LINES: usize = 10_000;

/// A field in which both sides changed the same lines.
#[derive(Clone, Debug)]
pub struct Clash {
    pub field: String,
    pub base: String,
    pub ours: String,
    pub theirs: String,
    /// Our text, with each of the suggestion's changes that clashes with nothing.
    pub(super) what_fits: String,
}

pub struct Merged {
    /// A field with a clash has both sides between markers, or the suggestion's side if the field holds only one line.
    pub fields: Fields,
    pub clashes: Vec<Clash>,
}

/// `base` and `ours` have every field, and `theirs` may lack some.
pub async fn fields(mut base: Fields, ours: Fields, theirs: Fields) -> Result<Merged> {
    let is_changed_twice = |(field, theirs): (&String, &String)| {
        let [base, ours] = [&base, &ours].map(|side| side.get(field));
        ours != base && ![base, ours].contains(&Some(theirs))
    };
    let is_slow = theirs.iter().any(is_changed_twice);
    let merge = move || {
        let mut merged = Merged { fields: ours, clashes: Vec::new() };
        for (field, theirs) in theirs {
            let (Some(base), Some(ours)) = (base.remove(&field), merged.fields.remove(&field)) else { continue };
            let text = lines(&base, &ours, &theirs).unwrap_or_else(|Clashing { marked, what_fits }| {
                let shown = if field.starts_with("markdown_body") { marked } else { theirs.clone() };
                merged.clashes.push(Clash { field: field.clone(), base, ours, theirs, what_fits });
                shown
            });
            merged.fields.insert(field, text);
        }
        merged
    };
    if is_slow { TEXT_WORK.run(merge).await } else { Ok(merge()) }
}

#[derive(Debug)]
struct Clashing {
    marked: String,
    what_fits: String,
}

fn lines(base: &str, ours: &str, theirs: &str) -> Result<String, Clashing> {
    if ours == base || ours == theirs {
        return Ok(theirs.to_owned());
    }
    if theirs == base {
        return Ok(ours.to_owned());
    }
    if [base, ours, theirs].iter().any(|text| text.matches(['\n', '\r']).nth(MOST_LINES).is_some()) {
        let marked = format!("<<<<<<< {OURS}\n{ours}\n=======\n{theirs}\n>>>>>>> {THEIRS}");
        return Err(Clashing { marked, what_fits: ours.to_owned() });
    }
    // Or adding a line would count as a change to the last one.
    let [base, ours, theirs] = [base, ours, theirs].map(|text| format!("{text}\n"));
    let mut merge = TextMerge::from_lines(&base, &ours, &theirs);
    let mut what_fits = String::new();
    for region in merge.regions() {
        match region.resolution() {
            MergeResolution::Theirs => {
                what_fits.extend(region.theirs_range().filter_map(|line| merge.theirs_line(line)))
            }
            _ => what_fits.extend(region.ours_range().filter_map(|line| merge.ours_line(line))),
        }
    }
    let [marked, what_fits] = [merge.labels("", OURS, THEIRS).to_string(), what_fits]
        .map(|text| text.strip_suffix('\n').unwrap_or(&text).to_owned());
    if merge.is_conflicted() { Err(Clashing { marked, what_fits }) } else { Ok(what_fits) }
}

impl Clash {
    /// Whether `text` has any marker more often than either side has it of its own.
    pub(super) fn is_marked_in(&self, text: &str) -> bool {
        ["<<<<<<<", "=======", ">>>>>>>"].into_iter().any(|marker| {
            let [ours, theirs, given] = [&self.ours, &self.theirs, text].map(|text| text.matches(marker).count());
            given > ours.max(theirs)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_to_other_lines_are_both_kept() {
        assert_eq!(lines("a\nb\nc", "A\nb\nc", "a\nb\nc\nd").unwrap(), "A\nb\nc\nd");
        assert_eq!(lines("a\nb\nc\n", "a\nb\nC\n", "b\nc\n").unwrap(), "b\nC\n");
    }

    #[test]
    fn a_clash_shows_both_sides_between_markers_that_are_known_again() {
        let long = "x\n".repeat(MOST_LINES + 1);
        for rest in ["", &long] {
            let marked =
                lines(&format!("a\n{rest}"), &format!("ours\n{rest}"), &format!("theirs\n{rest}")).unwrap_err().marked;
            assert!(
                clash("ours", "theirs").is_marked_in(&marked)
                    && marked.contains("ours\n")
                    && marked.contains("theirs\n")
            );
        }
    }

    fn clash(ours: &str, theirs: &str) -> Clash {
        let [field, base, what_fits] = Default::default();
        Clash { field, base, ours: ours.into(), theirs: theirs.into(), what_fits }
    }

    #[test]
    fn any_marker_that_is_left_is_found_but_not_one_that_a_side_wrote() {
        for left in ["a\n=======\nb", "<<<<<<<\na", "a >>>>>>> suggestion", "  <<<<<<< library a"] {
            assert!(clash("a", "b").is_marked_in(left), "{left}");
        }
        let about_git = "<<<<<<< HEAD\n=======\n>>>>>>> main";
        assert!(!clash(about_git, "b").is_marked_in(about_git));
        assert!(clash(about_git, about_git).is_marked_in(&format!("{about_git}\n=======")));
    }
}
