//! What people and tools keep for themselves in a folder. An import skips it, and the Import page does not send the bulk of it.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clutter {
    VersionControl,
    Dependencies,
    Settings,
    Bin,
    /// An archiver's, or a file manager's.
    Leftovers,
}

/// Folders whose name anyone might choose, each with the files beside it or in it that show it to be a tool's.
const MARKED: [(&str, &[&str]); 4] = [
    ("vendor", &["composer.json", "go.mod", "Gemfile", "Cargo.toml"]),
    ("target", &["Cargo.toml", "pom.xml"]),
    ("venv", &["venv/pyvenv.cfg"]),
    ("env", &["env/pyvenv.cfg"]),
];

impl Clutter {
    /// The first part of `path` that is clutter, with all that leads to it. `exists` tells of other paths.
    pub fn find(path: &str, exists: impl Fn(&str) -> bool) -> Option<(&str, Self)> {
        let mut start = 0;
        path.split('/').find_map(|name| {
            let parent = &path[..start];
            start += name.len() + 1;
            let is_marked = |(known, markers): &(&str, &[&str])| {
                *known == name && markers.iter().any(|marker| exists(&format!("{parent}{marker}")))
            };
            let clutter = Self::named(name).or_else(|| MARKED.iter().any(is_marked).then_some(Self::Dependencies))?;
            Some((&path[..start - 1], clutter))
        })
    }

    fn named(name: &str) -> Option<Self> {
        match name {
            ".git" | ".hg" | ".svn" | ".jj" | ".bzr" => Some(Self::VersionControl),
            "node_modules" | "bower_components" | "site-packages" | "__pycache__" | ".venv" | ".tox" | ".yarn"
            | ".pnpm-store" | ".gradle" | ".terraform" | ".next" | ".cache" | ".pytest_cache" | ".mypy_cache" => {
                Some(Self::Dependencies)
            }
            ".obsidian" | ".vscode" | ".idea" | ".vs" | ".devcontainer" | ".smart-env" | ".claude-plugin" => {
                Some(Self::Settings)
            }
            ".trash" | "$RECYCLE.BIN" | ".stversions" => Some(Self::Bin),
            "__MACOSX" | ".DS_Store" | "Thumbs.db" | "desktop.ini" => Some(Self::Leftovers),
            _ if name.starts_with(".Trash") => Some(Self::Bin),
            _ if name.starts_with("._") || name.starts_with("~$") => Some(Self::Leftovers),
            _ => None,
        }
    }

    /// Whether it can be far larger than all the rest, and is no part even of a skill.
    pub fn is_bulky(self) -> bool {
        matches!(self, Self::VersionControl | Self::Dependencies)
    }

    /// Whether a skill that is read from someone's folder leaves it out.
    pub fn is_never_in_a_skill(self) -> bool {
        self.is_bulky() || self == Self::Leftovers
    }
}

/// Whether a file or a folder of this name holds one person's own instructions or settings, or credentials.
/// A `.env.example` and its like hold no values, and are meant for everyone.
pub fn is_private(name: &str) -> bool {
    const NAMES: [&str; 17] = [
        ".aws",
        ".dev.vars",
        ".envrc",
        ".git-credentials",
        ".gnupg",
        ".netrc",
        ".npmrc",
        ".pgpass",
        ".pypirc",
        ".secrets",
        ".ssh",
        "agents.override.md",
        "credentials.json",
        "id_dsa",
        "id_ecdsa",
        "id_ed25519",
        "id_rsa",
    ];
    const FOR_EVERYONE: [&str; 6] = ["defaults", "dist", "example", "sample", "template", "tpl"];
    let name = name.to_ascii_lowercase();
    let endings: Vec<&str> = name.split('.').skip(1).collect();
    let is_env = name.starts_with(".env.") || name.ends_with(".env");
    let is_local = endings.len() > 1 && endings.contains(&"local");
    let is_key = matches!(endings.last(), Some(&("key" | "p12" | "pfx")));
    let is_for_everyone = name.split('.').any(|part| FOR_EVERYONE.contains(&part));
    NAMES.contains(&name.as_str()) || ((is_env || is_local || is_key) && !is_for_everyone)
}

/// Whether our Markdown export could have written `path`, under a collection or a segment with the slug of `clutter`.
pub fn may_be_exported(path: &str, clutter: &str) -> bool {
    let from_clutter = &path[clutter.rfind('/').map_or(0, |slash| slash + 1)..];
    let stem = ["/SKILL.md", ".pl.md", ".md"].iter().find_map(|ending| from_clutter.strip_suffix(ending));
    let is_slug = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_alphanumeric())
            && part.bytes().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || b"-_".contains(&c))
    };
    stem.is_some_and(|stem| stem.split('/').count() <= 3 && stem.split('/').all(is_slug))
}
