//! Joining an organization with no invite, by a proven address in one of its domains.

use std::collections::HashMap;

use domain::{Email, Error, OrgId, Reference, Result, Role, UserId, limits, phrase};
use store::{Conn, sql};

use super::{
    members,
    organizations::{self, Organization},
};
use crate::{Owner, User, access, base::secret};

impl Owner {
    /// The domains that each organization is open to.
    pub async fn domains(&self) -> Result<HashMap<OrgId, Vec<String>>> {
        let select = sql!("SELECT organization_id, domain FROM organization_domains ORDER BY domain");
        let mut domains: HashMap<OrgId, Vec<String>> = HashMap::new();
        for (org, domain) in select.all(&mut self.0.service.db.read_as_system().await?).await? {
            domains.entry(org).or_default().push(domain);
        }
        Ok(domains)
    }

    /// Replaces the organization's domains with `list`, which has commas or spaces between them. People who joined
    /// stay.
    pub async fn open_to_domains(&self, org: &Reference, list: &str) -> Result<()> {
        let domains = parse("domains", list)?;
        let mut tx = self.0.service.db.write_as_system().await?;
        let id = organizations::find(&mut tx, org).await?.id;
        access::lock_organization(&mut tx, id).await?;
        sql!("DELETE FROM organization_domains WHERE organization_id = $1", id).execute(&mut tx).await?;
        for domain in domains {
            let insert =
                "INSERT INTO organization_domains (organization_id, domain) VALUES ($1, $2) ON CONFLICT DO NOTHING";
            sql!(insert, id, domain).execute(&mut tx).await?;
        }
        tx.commit().await
    }
}

impl User {
    /// The organizations that this person is not in, and may join by their address.
    pub async fn open_organizations(&self) -> Result<Vec<Organization>> {
        open_to(&mut self.service.db.read_as_system().await?, self.id(), self.email()).await
    }

    pub async fn join_by_domain(&self, org: &Reference) -> Result<Organization> {
        let mut tx = self.begin_as_system().await?;
        let organization = organizations::find(&mut tx, org).await?;
        match join(&mut tx, &organization, self.id(), self.email()).await? {
            true => tx.commit().await.map(|()| organization),
            false => Err(access::no_such_organization()),
        }
    }
}

/// Puts a new account into every organization that is open to its domain. An older account is only offered them, or it
/// would be put back into one that it had left.
pub(crate) async fn join_all(tx: &mut Conn, user: UserId, email: &Email) -> Result<()> {
    for organization in open_to(tx, user, email).await? {
        join(tx, &organization, user, email).await?;
    }
    Ok(())
}

/// Gives whether it is still open to them under its lock.
async fn join(tx: &mut Conn, organization: &Organization, user: UserId, email: &Email) -> Result<bool> {
    access::lock_organization(tx, organization.id).await?;
    let is_open = open_to(tx, user, email).await?.iter().any(|open| open.id == organization.id);
    if is_open {
        members::add(tx, organization.id, user, Role::Member, Some(user)).await?;
    }
    Ok(is_open)
}

async fn open_to(conn: &mut Conn, user: UserId, email: &Email) -> Result<Vec<Organization>> {
    let select = "SELECT o.* FROM organization_domains d JOIN organizations o ON o.id = d.organization_id
                  WHERE d.domain = $2 AND EXISTS (SELECT 1 FROM users WHERE id = $1 AND confirmed_at IS NOT NULL)
                  AND NOT EXISTS (SELECT 1 FROM memberships WHERE organization_id = o.id AND user_id = $1)
                  AND NOT EXISTS (SELECT 1 FROM removals WHERE organization_id = o.id AND email_hash = $3) ORDER BY o.id";
    sql!(select, user, domain_of(email), secret::hash(email.as_str())).all(conn).await
}

pub(crate) fn domain_of(email: &Email) -> &str {
    email.as_str().rsplit('@').next().unwrap_or_default()
}

/// Each is what an address would have after its `@`.
pub(crate) fn parse(field: &str, list: &str) -> Result<Vec<String>> {
    let checked = |given: &str| {
        let address =
            Email::parse(&format!("a@{}", given.trim_start_matches('@'))).ok().filter(|_| !given.contains('*'));
        let wrong = || Error::invalid(field, phrase!(domains.wrong, domain = format!("{given:.100}")));
        address.map(|address| domain_of(&address).to_owned()).ok_or_else(wrong)
    };
    let given: Vec<&str> =
        list.split([',', ';', ' ', '\n', '\r']).filter(|part| !part.is_empty()).take(limits::DOMAINS + 1).collect();
    if given.len() > limits::DOMAINS {
        return Err(Error::invalid(field, phrase!(domains.too_many, most = limits::DOMAINS)));
    }
    given.into_iter().map(checked).collect()
}
