//! Which features are on for whoever is asking.

use domain::{
    Error, Result, UserId, Word,
    flags::{Flag, FlagRole, Rule},
    phrase,
};

use crate::Service;

/// A column that holds every stored rule, so that the query for a sign-in brings them along.
pub(crate) const RULES_COLUMN: &str = "(SELECT string_agg(name || '=' || rule, ' ') FROM flags) AS rules";

/// The flags that are on for one visitor.
#[derive(Clone, Debug, Default)]
pub struct Flags(Vec<Flag>);

impl Flags {
    pub fn is_on(&self, flag: Flag) -> bool {
        self.0.contains(&flag)
    }

    /// A feature that is off is not there.
    pub fn require(&self, flag: Flag) -> Result<()> {
        if self.is_on(flag) { Ok(()) } else { Err(Error::not_found(phrase!(errors.nothing_here))) }
    }
}

pub struct FlagSetting {
    pub flag: Flag,
    pub rule: Rule,
    /// What the environment says instead.
    pub overridden: Option<bool>,
}

impl Service {
    /// With no `rules`, only the environment switches a flag off.
    pub fn evaluate_flags(&self, rules: Option<&str>, person: Option<(UserId, &[FlagRole])>) -> Flags {
        let is_on =
            |setting: &FlagSetting| setting.overridden.unwrap_or_else(|| setting.rule.allows(setting.flag, person));
        Flags(self.flag_settings(rules).filter(is_on).map(|setting| setting.flag).collect())
    }

    pub(crate) fn flag_settings(&self, rules: Option<&str>) -> impl Iterator<Item = FlagSetting> {
        Flag::ALL.iter().map(move |flag| {
            let mut stored = rules.unwrap_or_default().split(' ').filter_map(|pair| pair.split_once('='));
            FlagSetting {
                flag: *flag,
                rule: stored
                    .find(|(name, _)| *name == flag.as_str())
                    .and_then(|(_, rule)| Rule::parse(rule))
                    .unwrap_or_default(),
                overridden: self.policy.flag_overrides.iter().find(|(known, _)| known == flag).map(|(_, is_on)| *is_on),
            }
        })
    }
}
