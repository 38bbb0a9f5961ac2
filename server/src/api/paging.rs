//! `limit` with `offset` or `cursor`, or a `Range` header.

use axum::{
    Json,
    http::{StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use domain::{Error, Result, limits};
use serde::Serialize;
use service::paging::{Page, PageRequest};

use super::{
    ApiError,
    extract::{Query, extractor, query},
};

extractor!(Paging(Wanted) = |parts| wanted(parts));

pub struct Wanted {
    pub request: PageRequest,
    by_range: bool,
}

#[derive(Serialize)]
pub struct Listed<T> {
    data: Vec<T>,
    error: (),
    page: PageInfo,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct PageInfo {
    pub next_cursor: Option<String>,
    pub total: Option<i64>,
}

fn wanted(parts: &Parts) -> Result<Wanted> {
    let query = Query(query(parts));
    let preferences = parts.headers.get_all("prefer").into_iter().filter_map(|value| value.to_str().ok());
    let mut request = PageRequest {
        limit: query.number("limit")?.unwrap_or(PageRequest::default().limit),
        offset: query.number("offset")?.unwrap_or_default(),
        cursor: query.0.optional("cursor").map(str::to_owned),
        count: preferences.flat_map(|list| list.split(',')).any(|wish| wish.trim().eq_ignore_ascii_case("count=exact")),
    };
    request.check()?;
    let range = parts.headers.get(header::RANGE).map(|value| value.to_str().unwrap_or_default());
    // A range in a unit that we do not know is ignored, as HTTP asks.
    let range = range.map(|range| range.strip_prefix("items=").unwrap_or(range)).filter(|range| !range.contains('='));
    if let Some(range) = range {
        let bad_range = || Error::invalid("Range", "Give the first and the last row, counted from 0, such as 10-19.");
        (request.offset, request.limit) = parse_range(range).ok_or_else(bad_range)?;
    }
    Ok(Wanted { request, by_range: range.is_some() })
}

/// The offset and the limit. A range that is open or too long is cut to the longest page.
fn parse_range(range: &str) -> Option<(i64, i64)> {
    let (first, last) = range.trim().split_once('-')?;
    let first: i64 = first.parse().ok()?;
    let last: i64 = if last.is_empty() { i64::MAX } else { last.parse().ok()? };
    (first <= last).then(|| (first, (last - first).min(limits::PAGE_ROWS - 1) + 1))
}

impl Wanted {
    pub fn respond<T: Serialize>(&self, page: Page<T>) -> Response {
        let (first, rows) = (self.request.offset, i64::try_from(page.items.len()).unwrap_or_default());
        let total = page.total.map_or("*".to_owned(), |total| total.to_string());
        let listed = Json(Listed {
            data: page.items,
            error: (),
            page: PageInfo { next_cursor: page.next_cursor, total: page.total },
        });
        if !self.by_range {
            return listed.into_response();
        }
        let span = if rows > 0 { format!("{first}-{}", first + rows - 1) } else { "*".to_owned() };
        let range = [(header::CONTENT_RANGE, format!("items {span}/{total}"))];
        match (rows, first) {
            (0, 0) => (range, listed).into_response(),
            (0, _) => {
                let error = ApiError(Error::invalid("Range", "This range starts past the end of the list."));
                (StatusCode::RANGE_NOT_SATISFIABLE, range, error).into_response()
            }
            _ => (StatusCode::PARTIAL_CONTENT, range, listed).into_response(),
        }
    }
}
