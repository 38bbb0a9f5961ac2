//! The page numbers that a long list links to.

/// The first, the last and those near the current one. `None` is a gap.
pub fn offered_pages(current: i64, last: i64) -> Vec<Option<i64>> {
    let near = (current - 2).max(1)..=(current + 2).min(last);
    let mut offered: Vec<Option<i64>> = Vec::new();
    let mut previous = 0;
    for number in [1].into_iter().chain(near).chain([last]) {
        if number > previous + 1 {
            offered.push(None);
        }
        if number > previous {
            offered.push(Some(number));
        }
        previous = number;
    }
    offered
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pages_far_from_the_current_one_are_gaps() {
        let offered = |current, last| {
            offered_pages(current, last)
                .iter()
                .map(|number| number.map_or("…".to_owned(), |number| number.to_string()))
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(
            [offered(1, 2), offered(1, 9), offered(4, 7), offered(6, 11)],
            ["1 2", "1 2 3 … 9", "1 2 3 4 5 6 7", "1 … 4 5 6 7 8 … 11"]
        );
    }
}
