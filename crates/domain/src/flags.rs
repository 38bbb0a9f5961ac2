//! Feature flags, and the stable buckets that percentages use.

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{Error, Result, UserId, Word, phrase, serde_as_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Flag {
    PromptLibrary,
    OrgInvites,
    PersonalCollections,
    TestRuns,
    Mcp,
    RulesBuilder,
    Suggestions,
}

serde_as_word!(Flag);

impl Flag {
    /// The environment variable that overrides the owner's rule.
    pub fn variable(self) -> &'static str {
        match self {
            Self::PromptLibrary => "PROMPT_LIBRARY_ENABLED",
            Self::OrgInvites => "ORG_INVITES_ENABLED",
            Self::PersonalCollections => "PERSONAL_COLLECTIONS_ENABLED",
            Self::TestRuns => "TEST_RUNS_ENABLED",
            Self::Mcp => "MCP_ENABLED",
            Self::RulesBuilder => "RULES_BUILDER_ENABLED",
            Self::Suggestions => "SUGGESTIONS_ENABLED",
        }
    }
}

/// Someone has a role when they hold it in any of their organizations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum FlagRole {
    Member,
    Admin,
    Owner,
}

serde_as_word!(FlagRole);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "UPPERCASE")]
pub enum Variant {
    A,
    B,
}

serde_as_word!(Variant);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Rule {
    #[default]
    On,
    Off,
    Roles(Vec<FlagRole>),
    Percentage(u32),
    /// That percentage of the people who hold one of the roles.
    PercentageOfRoles(u32, Vec<FlagRole>),
}

pub fn parse_percentage(text: &str) -> Result<u32> {
    let share = text.trim().parse().ok().filter(|share| *share <= 100);
    share.ok_or_else(|| Error::invalid("percentage", phrase!(errors.number_range, least = 0, most = 100)))
}

impl Rule {
    /// Reads what `Display` writes.
    pub fn parse(stored: &str) -> Option<Self> {
        let roles = |list: &str| list.split(',').filter_map(FlagRole::parse).collect();
        match stored.split(':').collect::<Vec<&str>>()[..] {
            ["on"] => Some(Self::On),
            ["off"] => Some(Self::Off),
            ["roles", list] => Some(Self::Roles(roles(list))),
            ["percentage", share] => parse_percentage(share).ok().map(Self::Percentage),
            ["percentage", share, list] => Some(Self::PercentageOfRoles(parse_percentage(share).ok()?, roles(list))),
            _ => None,
        }
    }

    pub fn roles(&self) -> Option<&[FlagRole]> {
        match self {
            Self::Roles(roles) | Self::PercentageOfRoles(_, roles) => Some(roles),
            Self::On | Self::Off | Self::Percentage(_) => None,
        }
    }

    pub fn percentage(&self) -> Option<u32> {
        match self {
            Self::Percentage(share) | Self::PercentageOfRoles(share, _) => Some(*share),
            Self::On | Self::Off | Self::Roles(_) => None,
        }
    }

    /// Someone who is not signed in passes any rule but `Off`, since they may qualify once they are.
    pub fn allows(&self, flag: Flag, person: Option<(UserId, &[FlagRole])>) -> bool {
        let qualifies = |(user, held): (UserId, &[FlagRole])| {
            self.roles().is_none_or(|allowed| held.iter().any(|role| allowed.contains(role)))
                && self.percentage().is_none_or(|share| bucket(flag.as_str(), user) <= share)
        };
        *self != Self::Off && person.is_none_or(qualifies)
    }
}

impl std::fmt::Display for Rule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let list = |roles: &[FlagRole]| roles.iter().map(|role| role.as_str()).collect::<Vec<&str>>().join(",");
        match self {
            Self::On => f.write_str("on"),
            Self::Off => f.write_str("off"),
            Self::Roles(roles) => write!(f, "roles:{}", list(roles)),
            Self::Percentage(share) => write!(f, "percentage:{share}"),
            Self::PercentageOfRoles(share, roles) => write!(f, "percentage:{share}:{}", list(roles)),
        }
    }
}

/// From 1 to 100, and always the same for one name and user.
pub fn bucket(name: &str, user: UserId) -> u32 {
    hash(&format!("{name}-{user}")) % 100 + 1
}

pub fn variant(name: &str, user: UserId) -> Variant {
    if hash(&format!("{name}-{user}")).is_multiple_of(2) { Variant::A } else { Variant::B }
}

fn hash(text: &str) -> u32 {
    // Reading from memory cannot fail.
    murmur3::murmur3_32(&mut text.as_bytes(), 0).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn user(number: u128) -> UserId {
        uuid::Uuid::from_u128(number).into()
    }

    #[test]
    fn buckets_agree_with_another_murmur3() {
        // From Python's mmh3.
        assert_eq!([1, 2, 3].map(|n| bucket("prompt_library", user(n))), [39, 77, 60]);
        assert_eq!([1, 2, 3].map(|n| variant("prompt_library", user(n))), [Variant::A, Variant::A, Variant::B]);
    }

    #[test]
    fn a_percentage_takes_about_that_share_and_growing_it_drops_nobody() {
        let allowed =
            |share| (0..2000).filter(move |n| Rule::Percentage(share).allows(Flag::OrgInvites, Some((user(*n), &[]))));
        assert_eq!([allowed(0).count(), allowed(100).count()], [0, 2000]);
        assert!((520..680).contains(&allowed(30).count()));
        let wider: Vec<_> = allowed(31).collect();
        assert!(allowed(30).all(|n| wider.contains(&n)));
    }

    #[test]
    fn roles_and_a_percentage_must_both_let_someone_in() {
        let rule = Rule::PercentageOfRoles(50, vec![FlagRole::Admin]);
        let allows = |n, role| rule.allows(Flag::PromptLibrary, Some((user(n), &[role])));
        // Their buckets are 39 and 77.
        assert_eq!(
            [allows(1, FlagRole::Admin), allows(2, FlagRole::Admin), allows(1, FlagRole::Member)],
            [true, false, false]
        );
    }

    #[test]
    fn rules_survive_storage() {
        let roles = vec![FlagRole::Admin, FlagRole::Owner];
        let both = Rule::PercentageOfRoles(7, roles.clone());
        for rule in [Rule::On, Rule::Off, Rule::Percentage(7), Rule::Roles(roles), both] {
            assert_eq!(Rule::parse(&rule.to_string()), Some(rule));
        }
    }
}
