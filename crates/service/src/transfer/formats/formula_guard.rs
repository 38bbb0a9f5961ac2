//! The apostrophe that keeps a spreadsheet from running a cell.

pub fn put_on(cell: &str) -> String {
    if is_formula(cell) { format!("'{cell}") } else { cell.to_owned() }
}

pub fn take_off(cell: String) -> String {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).map(str::to_owned).unwrap_or(cell)
}

/// Text that already has apostrophes before such a sign gets one more, so that the guard can always be undone.
fn is_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}
