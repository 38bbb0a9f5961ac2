//! Compares the lines or the words of two files.

use std::time::Instant;

use similar::{
    DiffOp,
    algorithms::{Capture, Compact, Replace, myers},
};

/// Past the `deadline` it gives larger replacements. It names one algorithm, since `similar`'s own functions link them
/// all, which makes a binary a megabyte larger for each type that is compared.
pub fn operations(old: &[&str], new: &[&str], deadline: Instant) -> Vec<DiffOp> {
    let mut found = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff_deadline_raw(&mut found, old, 0..old.len(), new, 0..new.len(), Some(deadline));
    found.into_inner().into_inner().into_ops()
}
