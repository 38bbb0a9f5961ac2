//! What the Agent Skills specification asks of a skill, and what keeps its files inside its folder.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::{Error, Result, limits, phrase, slug, text::tag_key};

/// Holds a skill's name, description and instructions. It is written from those, so it is not among the files.
pub const MAIN_FILE: &str = "SKILL.md";
const PATH_BYTES: usize = 1_024;
/// What most file systems allow for one name.
const PART_BYTES: usize = 255;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(default)]
pub struct SkillFile {
    /// From the skill's folder, with `/` between its parts.
    pub path: String,
    pub size: u64,
    pub sha256: String,
    pub executable: bool,
}

pub fn check_name(name: &str) -> Result<()> {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit());
    if name.len() > limits::SKILL_NAME_CHARS || !name.split('-').all(is_word) {
        return Err(Error::invalid("slug", phrase!(skill.name_shape, most = limits::SKILL_NAME_CHARS)));
    }
    Ok(())
}

pub fn check_description(field: &str, description: &str) -> Result<()> {
    if !(1..=limits::SKILL_DESCRIPTION_CHARS).contains(&description.chars().count()) {
        return Err(Error::invalid(field, phrase!(skill.description_length, most = limits::SKILL_DESCRIPTION_CHARS)));
    }
    Ok(())
}

/// The nearest name that the specification allows.
pub fn name_from(text: &str) -> String {
    let mut name = slug::from_title(text, "skill");
    name.truncate(limits::SKILL_NAME_CHARS);
    name.trim_end_matches('-').to_owned()
}

/// Refuses files that are too many or too large, or that some system could not write as they are named.
pub fn check_files(files: &[SkillFile]) -> Result<()> {
    if files.len() > limits::SKILL_FILES {
        return Err(Error::invalid("files", phrase!(skill.too_many_files, most = limits::SKILL_FILES)));
    }
    if let Some(SkillFile { path, .. }) = files.iter().find(|file| file.size > limits::SKILL_FILE_BYTES) {
        return Err(Error::invalid("files", phrase!(skill.file_too_large, path)));
    }
    if files.iter().map(|file| file.size).sum::<u64>() > limits::SKILL_BYTES {
        return Err(Error::invalid("files", phrase!(skill.too_large)));
    }
    // Each file and folder, by the name that macOS or Windows would take it for.
    let mut taken: HashMap<String, (&str, bool)> = HashMap::from([(tag_key(MAIN_FILE), (MAIN_FILE, true))]);
    for SkillFile { path, .. } in files {
        check_path(path)?;
        let folders = path.match_indices('/').map(|(end, _)| (&path[..end], false));
        for (name, is_file) in folders.chain([(path.as_str(), true)]) {
            let known = taken.insert(tag_key(name), (name, is_file));
            if let Some((other, _)) = known.filter(|known| is_file || *known != (name, false)) {
                return Err(Error::invalid("files", phrase!(skill.paths_clash, path = name, other)));
            }
        }
    }
    Ok(())
}

pub fn check_path(path: &str) -> Result<()> {
    // Windows drops the dots and spaces that end a name. Git would run what a `.git` folder tells it to.
    let is_name = |part: &str| {
        let name = part.trim_end_matches(['.', ' ']);
        !name.is_empty() && part.len() <= PART_BYTES && !name.eq_ignore_ascii_case(".git")
    };
    let has_drive = path.as_bytes().get(1) == Some(&b':');
    let has_odd_character = path.contains(|c: char| c == '\\' || c.is_control());
    if path.len() > PATH_BYTES || has_drive || has_odd_character || !path.split('/').all(is_name) {
        return Err(Error::invalid("files", phrase!(skill.path_outside, path = path.escape_debug())));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(paths: &[&str]) -> Option<String> {
        let files: Vec<SkillFile> =
            paths.iter().map(|path| SkillFile { path: (*path).to_owned(), ..SkillFile::default() }).collect();
        check_files(&files).err().map(|error| error.to_string())
    }

    #[test]
    fn a_path_stays_inside_the_folder() {
        for path in [
            "",
            "/etc/x",
            "../x",
            "a/../../x",
            "a/./b",
            "a//b",
            "a/",
            r"a\..\x",
            "C:x",
            ".. /x",
            "a/.GIT/config",
            "a\nb",
        ] {
            assert!(refusal(&[path]).is_some_and(|text| text.contains("inside")), "{path:?}");
        }
        assert_eq!(refusal(&["a/b", "a/c/.gitignore", "żółw 1.md", "a/SKILL.md", "..a"]), None);
    }

    #[test]
    fn two_paths_that_some_system_takes_for_one_clash() {
        for paths in [
            &["a", "a"][..],
            &["a.md", "A.md"],
            &["a/x", "A/y"],
            &["a", "a/b"],
            &["a/b", "a"],
            &["skill.md"],
            &["ż", "z\u{307}"],
        ] {
            assert!(refusal(paths).is_some_and(|text| text.contains("same name")), "{paths:?}");
        }
    }

    #[test]
    fn any_text_gives_a_name_that_the_specification_allows() {
        for text in ["PDF Tools", "a__b", "--", "语言", &"long-".repeat(40), &format!("{}-b", "a".repeat(63))] {
            assert_eq!(check_name(&name_from(text)), Ok(()), "{text}");
        }
        for name in ["", "A", "a_b", "-a", "a-", "a--b", &"a".repeat(65)] {
            assert!(check_name(name).is_err(), "{name}");
        }
    }
}
