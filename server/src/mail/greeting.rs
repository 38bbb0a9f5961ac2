//! The name that we give in EHLO. Strict mail servers refuse one that is neither a full name nor an address literal.

use std::net::{IpAddr, Ipv4Addr};

use lettre::transport::smtp::extension::ClientId;
use url::Url;

/// The name that the operator `chose`, if any. Otherwise the `machine`'s or the public `origin`'s, if it is a full one.
pub fn name(chose: &str, machine: ClientId, origin: &str) -> ClientId {
    if !chose.is_empty() {
        return of_host(chose);
    }
    let public = Url::parse(origin).ok().and_then(|url| url.host_str().map(of_host));
    [machine].into_iter().chain(public).find(is_full).unwrap_or(ClientId::Ipv4(Ipv4Addr::LOCALHOST))
}

fn of_host(host: &str) -> ClientId {
    match host.trim_matches(['[', ']']).parse() {
        Ok(IpAddr::V4(address)) => ClientId::Ipv4(address),
        Ok(IpAddr::V6(address)) => ClientId::Ipv6(address),
        Err(_) => ClientId::Domain(host.to_owned()),
    }
}

fn is_full(id: &ClientId) -> bool {
    let ClientId::Domain(name) = id else { return true };
    let is_label = |label: &str| !label.is_empty() && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    let is_public = |top: &str| !["local", "localdomain", "localhost"].contains(&top);
    name.split('.').all(is_label) && name.rsplit_once('.').is_some_and(|(_, top)| is_public(top))
}
