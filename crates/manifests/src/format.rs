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
        _ if has_line(&["module ", "require "]) => "go.mod",
        _ if has_line(&["apply plugin", "implementation ", "implementation("]) => "build.gradle",
        _ if has_line(&["plugins", "dependencies", "buildscript"]) && text.contains('{') => "build.gradle",
        '"' => return None,
        _ if text.contains(" = ") => return None,
        _ => "requirements.txt",
    })
}
