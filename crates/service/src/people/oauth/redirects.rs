//! The addresses in a client's requests.

use url::{Host, Url};

const LONGEST: usize = 2_000;
/// Any other scheme than these and the web's is taken for an app's own, as Cursor's is.
const BROWSERS_SCHEMES: [&str; 9] = ["about", "blob", "data", "file", "ftp", "javascript", "vbscript", "ws", "wss"];

/// `uri` if a code may be sent there.
pub fn usable(uri: &str) -> Option<Url> {
    let url =
        Url::parse(uri).ok().filter(|_| uri.len() <= LONGEST && uri.bytes().all(|byte| byte.is_ascii_graphic()))?;
    let is_safe = if url.scheme() == "http" { is_loopback(&url) } else { !BROWSERS_SCHEMES.contains(&url.scheme()) };
    (is_safe && url.fragment().is_none() && url.username().is_empty() && url.password().is_none()).then_some(url)
}

/// Exactly, except that a program on the person's own computer takes whatever port is free.
pub fn matches(registered: &str, given: &str) -> bool {
    let without_port = |uri: &str| {
        let mut url = usable(uri).filter(|url| url.scheme() == "http")?;
        url.set_port(None).ok().map(|()| url)
    };
    registered == given || without_port(registered).is_some_and(|url| Some(url) == without_port(given))
}

/// Whether `resource` is the MCP server at `mcp_url`, whatever its filters. Older clients name none.
pub fn is_our_resource(resource: Option<&str>, mcp_url: &str) -> bool {
    let is_ours = |(given, ours): (Url, Url)| {
        given.origin() == ours.origin() && ["", ours.path()].contains(&given.path().trim_end_matches('/'))
    };
    resource.is_none_or(|resource| Url::parse(resource).ok().zip(Url::parse(mcp_url).ok()).is_some_and(is_ours))
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        name => name == Some(Host::Domain("localhost")),
    }
}
