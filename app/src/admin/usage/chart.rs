//! Daily counts as stacked bars, in SVG.

use domain::Timestamp;
use service::usage::Counts;

pub const NAMES: [&str; 4] = ["Views", "Copies", "Downloads", "API fetches"];
const CLASSES: [&str; 4] = ["views", "copies", "downloads", "fetches"];

/// In the order of [`NAMES`].
pub fn series(counts: &Counts) -> [i64; 4] {
    [counts.views, counts.copies, counts.downloads, counts.fetches]
}

/// One unit of the drawing's height is one use, and ten of its width are a day.
pub fn html(days: &[(Timestamp, Counts)]) -> String {
    let busiest: i64 = days.iter().map(|(_, counts)| series(counts).iter().sum()).max().unwrap_or_default();
    let (width, height) = (10 * days.len(), busiest.max(1));
    let mut bars = String::new();
    for (index, (day, counts)) in days.iter().enumerate() {
        let (x, mut top) = (10 * index + 1, height);
        for ((count, name), class) in
            series(counts).into_iter().zip(NAMES).zip(CLASSES).filter(|((count, _), _)| *count > 0)
        {
            top -= count;
            let tooltip = format!("{}. {name}: {count}", day.date(Default::default()));
            bars.push_str(&format!(
                r#"<rect class="{class}" x="{x}" y="{top}" width="8" height="{count}"><title>{tooltip}</title></rect>"#
            ));
        }
    }
    let legend: String =
        NAMES.iter().zip(CLASSES).map(|(name, class)| format!(r#"<span class="{class}">{name}</span>"#)).collect();
    let [first, last] =
        [days.first(), days.last()].map(|day| day.map(|(day, _)| day.date(Default::default())).unwrap_or_default());
    format!(
        r#"<figure class="chart"><figcaption><span>Most uses in a day: {busiest}</span>{legend}</figcaption>
<svg role="img" aria-label="Uses on each of the last 30 days" viewBox="0 0 {width} {height}" preserveAspectRatio="none">{bars}</svg>
<p><span>{first}</span><span>{last}</span></p></figure>"#
    )
}
