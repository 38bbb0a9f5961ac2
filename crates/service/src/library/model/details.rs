//! What a save or an import gives of a version's details, and its checks.

use domain::{
    Details, Error, FieldErrors, PromptKind, Result, limits, phrase,
    skill::{self, SkillFile},
    split_globs, text,
};
use editors::front_matter;

/// What is left out stays as it is, unless it belongs to a kind that the prompt no longer has.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct DetailsInput {
    pub kind: Option<PromptKind>,
    pub front_matter: Option<String>,
    pub globs: Option<Vec<String>>,
    pub always_apply: Option<bool>,
    pub detect: Option<Vec<String>>,
    /// All of them. Their content must be stored already.
    pub files: Option<Vec<SkillFile>>,
}

impl From<Details> for DetailsInput {
    fn from(details: Details) -> Self {
        Self {
            kind: Some(details.kind),
            front_matter: Some(details.front_matter),
            globs: Some(details.globs),
            always_apply: Some(details.always_apply),
            detect: Some(details.detect),
            files: Some(details.files),
        }
    }
}

impl DetailsInput {
    /// The same in the form that is stored.
    pub(crate) fn checked(&self) -> Result<Self> {
        let mut problems = FieldErrors::default();
        let files = |files: &[SkillFile]| {
            let mut files = files.to_vec();
            files.sort_by(|a, b| a.path.cmp(&b.path));
            skill::check_files(&files).map(|()| files)
        };
        let checked = Self {
            front_matter: problems.check_given(self.front_matter.as_deref(), front_matter::checked)?,
            globs: problems.check_given(self.globs.as_deref(), |globs| list("globs", globs))?,
            detect: problems.check_given(self.detect.as_deref(), |names| list("detect", names))?,
            files: problems.check_given(self.files.as_deref(), files)?,
            kind: self.kind,
            always_apply: self.always_apply,
        };
        problems.finish().map(|()| checked)
    }

    /// It must be [`Self::checked`].
    pub(crate) fn over(&self, current: &Details) -> Result<Details> {
        let kind = self.kind.unwrap_or(current.kind);
        let blank = Details::default();
        let inherited = if kind == current.kind { current } else { &blank };
        let details = Details {
            kind,
            front_matter: self.front_matter.as_ref().unwrap_or(&current.front_matter).clone(),
            globs: self.globs.as_ref().unwrap_or(&inherited.globs).clone(),
            always_apply: self.always_apply.unwrap_or(inherited.always_apply),
            detect: self.detect.as_ref().unwrap_or(&inherited.detect).clone(),
            files: self.files.as_ref().unwrap_or(&inherited.files).clone(),
        };
        let fields = [
            ("globs", !details.globs.is_empty(), kind.has_scope(), PromptKind::Rule),
            ("always_apply", details.always_apply, kind.has_scope(), PromptKind::Rule),
            ("detect", !details.detect.is_empty(), kind.has_scope(), PromptKind::Rule),
            ("files", !details.files.is_empty(), kind.has_files(), PromptKind::Skill),
        ];
        match fields.into_iter().find(|(_, is_set, is_allowed, _)| *is_set && !is_allowed) {
            Some((field, .., owner)) => Err(Error::invalid(field, phrase!(errors.only_for_kind, kind = owner))),
            None => Ok(details),
        }
    }

    /// Whether `stored` has all that this says.
    pub(crate) fn is_in(&self, stored: &Details) -> bool {
        self.over(stored).is_ok_and(|details| details == *stored)
    }
}

fn list(field: &str, given: &[String]) -> Result<Vec<String>> {
    let items: Vec<String> =
        given.iter().flat_map(|item| split_globs(item)).take(limits::RULE_LIST_ITEMS + 1).collect();
    if items.len() > limits::RULE_LIST_ITEMS {
        return Err(Error::invalid(field, phrase!(errors.too_many_items, most = limits::RULE_LIST_ITEMS)));
    }
    items.iter().map(|item| text::line(field, item, limits::RULE_LIST_CHARS)).collect()
}
