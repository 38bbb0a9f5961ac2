//! `limit` with `offset` or `cursor`, `page` with `size`, or a `Range` header.

use axum::{
    http::{StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use domain::{Error, Result, limits};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Serialize;
use service::{
    library::{FullPage, Summary},
    paging::{Page, PageRequest},
};

use super::{
    ApiError,
    extract::{Query, extractor, query},
    json::{self, Json},
};

extractor!(Paging(RequestedPage) = |parts| requested_page(parts));

pub struct RequestedPage {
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
    /// What `q` was taken to mean, where that is not what it says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corrected: Option<String>,
}

fn requested_page(parts: &Parts) -> Result<RequestedPage> {
    let query = Query(query(parts));
    let preferences = parts.headers.get_all("prefer").into_iter().filter_map(|value| value.to_str().ok());
    let mut request = from_query(&query)?;
    request.count |= preferences
        .flat_map(|list| list.split(','))
        .any(|preference| preference.trim().eq_ignore_ascii_case("count=exact"));
    let range = parts.headers.get(header::RANGE).map(|value| value.to_str().unwrap_or_default());
    // A range in a unit that we do not know is ignored, as HTTP asks.
    let range = range.map(|range| range.strip_prefix("items=").unwrap_or(range)).filter(|range| !range.contains('='));
    if let Some(range) = range {
        let bad_range = || Error::invalid("Range", "Give the first and the last row, counted from 0, such as 10-19.");
        (request.offset, request.limit) = parse_range(range).ok_or_else(bad_range)?;
    }
    Ok(RequestedPage { request, by_range: range.is_some() })
}

fn from_query(query: &Query) -> Result<PageRequest> {
    let size = query.number("size")?;
    let limit = query.number("limit")?;
    if size.zip(limit).is_some_and(|(size, limit)| size != limit) {
        return Err(Error::invalid("size", "Give a size or a limit, not both."));
    }
    let request = PageRequest {
        offset: query.number("offset")?.unwrap_or_default(),
        cursor: query.0.optional("cursor").map(str::to_owned),
        ..PageRequest::first(size.or(limit).unwrap_or(PageRequest::default().limit))
    };
    request.check().map_err(|error| if size.is_some() { error.renamed("limit", "size") } else { error })?;
    match query.number("page")? {
        None => Ok(request),
        Some(..1) => Err(Error::invalid("page", "Use 1 or more.")),
        Some(_) if request.offset > 0 || request.cursor.is_some() => {
            Err(Error::invalid("page", "Give only one of a page, an offset and a cursor."))
        }
        Some(number) => Ok(PageRequest::numbered(number, request.limit)),
    }
}

/// The offset and the limit. A range that is open or too long is cut to the longest page.
fn parse_range(range: &str) -> Option<(i64, i64)> {
    let (first, last) = range.trim().split_once('-')?;
    let first: i64 = first.parse().ok()?;
    let last: i64 = if last.is_empty() { i64::MAX } else { last.parse().ok()? };
    (first <= last).then(|| (first, (last - first).min(limits::PAGE_ROWS - 1) + 1))
}

impl RequestedPage {
    pub fn respond<T: Serialize>(&self, Page { items, next_cursor, total, corrected }: Page<T>) -> Response {
        let rows = items.len();
        self.ranged(
            rows,
            total,
            Json(Listed { data: items, error: (), page: PageInfo { next_cursor, total, corrected } }),
        )
    }

    /// A long page is sent as it is read.
    pub async fn respond_whole<Row: Summary, T: Serialize + Send + 'static, Shaped>(
        &self,
        mut page: FullPage<Row>,
        shape: impl Fn(Row::Full) -> Shaped + Send + Sync + 'static,
    ) -> Result<Response>
    where
        Shaped: Future<Output = Result<T>> + Send + 'static,
    {
        let rows = page.remaining();
        let info =
            PageInfo { next_cursor: page.next_cursor.take(), total: page.total, corrected: page.corrected.take() };
        let portions = stream::try_unfold(page, async |mut page| {
            Ok::<_, Error>(page.next_portion().await?.map(|portion| (stream::iter(portion).map(Ok), page)))
        });
        let rest = serde_json::json!({ "error": null, "page": info });
        let (listed, count) = json::list(portions.try_flatten().and_then(shape), &rest).await?;
        Ok(self.ranged(count.unwrap_or(rows), info.total, listed))
    }

    fn ranged(&self, rows: usize, total: Option<i64>, listed: impl IntoResponse) -> Response {
        let first = self.request.offset;
        let rows = i64::try_from(rows).unwrap_or_default();
        let total = total.map_or("*".to_owned(), |total| total.to_string());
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
