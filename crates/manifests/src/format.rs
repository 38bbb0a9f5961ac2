//! Which reader a manifest needs.

use domain::manifest::Format;

use crate::{Dependencies, Ecosystem, gemfile, go, gradle, json, python, toml_files, xml};

pub fn read(format: Format, text: &str) -> (Ecosystem, Dependencies) {
    match format {
        Format::PackageJson => (Ecosystem::Npm, json::package(text)),
        Format::ComposerJson => (Ecosystem::Composer, json::composer(text)),
        Format::Pyproject => (Ecosystem::Pypi, python::pyproject(text)),
        Format::Requirements => (Ecosystem::Pypi, python::requirements(text)),
        Format::CargoToml => (Ecosystem::Cargo, toml_files::cargo(text)),
        Format::GoMod => (Ecosystem::Go, go::read(text)),
        Format::Pom => (Ecosystem::Maven, xml::pom(text)),
        Format::GradleBuild => (Ecosystem::Maven, gradle::read(text)),
        Format::GradleCatalog => (Ecosystem::Maven, toml_files::gradle_catalog(text)),
        Format::Gemfile => (Ecosystem::Gem, gemfile::read(text)),
        Format::Csproj => (Ecosystem::Nuget, xml::csproj(text)),
    }
}

/// The usual name of a manifest with this text, which may be only a part of one.
pub fn guessed_name(text: &str) -> Option<&'static str> {
    let has_line =
        |starts: &[&str]| text.lines().any(|line| starts.iter().any(|start| line.trim_start().starts_with(start)));
    Some(match text.trim_start().chars().next()? {
        '{' | '/' if json::is_composers(text) => "composer.json",
        '{' => "package.json",
        '/' if json::package(text).is_ok() => "package.json",
        '<' if text.contains("<project") || text.contains("<artifactId") => "pom.xml",
        '<' => "project.csproj",
        _ if has_line(&["[project", "[tool.", "[dependency-groups", "[build-system"]) => "pyproject.toml",
        _ if has_line(&["[libraries]", "[plugins]"]) => "libs.versions.toml",
        _ if has_line(&["[package]", "[workspace", "[dependencies", "[dev-dependencies"]) => "Cargo.toml",
        _ if has_line(&["gem '", "gem \"", "gem(", "gemspec"]) => "Gemfile",
        _ if text.lines().any(is_of_go) => "go.mod",
        _ if text.lines().any(is_of_gradle) => "build.gradle",
        _ if text.lines().any(opens_gradle_block) => "build.gradle",
        '"' => return None,
        _ if text.contains(" = ") => return None,
        _ if is_mostly_requirements(text) => "requirements.txt",
        _ => return None,
    })
}

fn is_of_go(line: &str) -> bool {
    match line.split("//").next().unwrap_or_default().split_whitespace().collect::<Vec<&str>>()[..] {
        ["module", _] | ["require", "("] => true,
        ["require", _, version] => version.starts_with('v'),
        _ => false,
    }
}

fn is_of_gradle(line: &str) -> bool {
    let starts = ["(", "'", "\"", "libs.", "group:", "name:", "platform(", "project("];
    let is_dependency = |rest: &str| starts.iter().any(|start| rest.trim_start().starts_with(start));
    line.trim_start().starts_with("apply plugin")
        || line.trim_start().strip_prefix("implementation").is_some_and(is_dependency)
}

fn opens_gradle_block(line: &str) -> bool {
    line.split_once('{').is_some_and(|(name, _)| ["plugins", "dependencies", "buildscript"].contains(&name.trim()))
}

/// In prose a word follows the first word of a line, and in a requirement a version or nothing does.
fn is_mostly_requirements(text: &str) -> bool {
    let is_requirement = |line: &&str| {
        let is_option = line.strip_prefix('-').is_some_and(|rest| !rest.starts_with(' '));
        let rest = line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "._-".contains(c)).trim_start();
        is_option
            || rest.is_empty()
            || rest.starts_with(['[', '<', '>', '=', '!', '~', ';', '@', '(', '#', '+', '/', '\\'])
    };
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (requirements, others): (Vec<&str>, Vec<&str>) = lines.partition(is_requirement);
    requirements.len() > others.len()
}

#[cfg(test)]
mod tests {
    #[test]
    fn prose_is_taken_for_no_manifest() {
        for prose in [
            "We use React and Postgres.",
            "# Notes\n- flask is nice\n- so is django",
            "implementation of the plan\ndependencies are listed in {braces}",
            "module one is about sales\nrequire a review first",
        ] {
            assert_eq!(super::guessed_name(prose), None, "{prose}");
        }
    }
}
