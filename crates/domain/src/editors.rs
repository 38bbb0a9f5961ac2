//! Where each AI editor keeps its prompts, rules, skills and subagents in a repository, and in what format.

use strum::VariantArray;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Editor {
    /// What `pull --format` calls it.
    pub word: &'static str,
    pub name: &'static str,
    /// With none, they are offered in `rules_file`.
    pub prompts: Option<Folder<PromptStyle>>,
    /// With none, they stand in `rules_file`.
    pub rules: Option<Folder<RuleStyle>>,
    /// For all the rules of a repository in one.
    pub rules_file: &'static str,
    /// Of these it reads only the first that exists.
    pub reads_first_of: &'static [&'static str],
    /// A file of its settings, and the line there without which it does not read `rules_file`.
    pub set_up: Option<(&'static str, &'static str)>,
    pub skills: &'static str,
    /// With `false` it does not look for skills, so `rules_file` tells of them.
    pub finds_skills: bool,
    /// With none, it has no subagents.
    pub subagents: Option<Folder<SubagentStyle>>,
    /// Where else it reads instructions. A file that was imported from one of these goes back there.
    pub other_places: &'static [Place],
    /// Other editors' folders of skills and subagents that it reads too.
    pub borrows: &'static [&'static str],
    /// Whether a command's folders are a part of its name.
    pub has_command_folders: bool,
    /// Whether `@path` in a rule takes that file in.
    pub follows_imports: bool,
    /// For one file of rules.
    pub limit: Option<Limit>,
    /// For each of its places in a repository that has one, the place in a person's home folder.
    pub home: &'static [(&'static str, &'static str)],
}

/// One file for each item, under its name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Folder<Style> {
    pub path: &'static str,
    pub ending: &'static str,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PromptStyle {
    /// The body alone.
    Plain,
    /// With front matter that always has a description.
    Copilot,
    /// With front matter if there is any to write. Arguments are `$ARGUMENTS`.
    Command,
    /// The same, with shell commands and numbered arguments. The model may call it unless it says otherwise.
    Claude,
    /// The same as `Command`, with shell commands and numbered arguments.
    OpenCode,
    /// The same as `Command`, but arguments are `$prompt`.
    Junie,
    /// TOML. Arguments are `{{args}}`.
    Gemini,
    /// A skill that only a person may call.
    Skill,
    /// The same, which Codex is told in a file beside it.
    CodexSkill,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SubagentStyle {
    Claude,
    Cline,
    Codex,
    Copilot,
    Cursor,
    Gemini,
    Junie,
    OpenCode,
    /// All in one file, as custom modes.
    Roo,
    Windsurf,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// A file of rules for the folder that it is in.
    RulesFile(&'static str),
    /// The same, but only at the repository's root.
    RootRulesFile(&'static str),
    /// How the paths of a folder's files start.
    Folder(&'static str),
}

/// How a rule says when it applies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RuleStyle {
    /// `globs`, unquoted with commas, and `alwaysApply`.
    Cursor,
    /// `applyTo`, which is `**` for always.
    Copilot,
    /// A list of `paths`. With none it always applies, so a sentence says when it should.
    Paths,
    /// `trigger`, and `globs` with commas.
    Windsurf,
    /// It always applies, so a sentence says when it should.
    Prose,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// It drops the rest without a word.
    Bytes(usize),
    Characters(usize),
    /// Its makers advise against more.
    Lines(usize),
}

const fn folder<Style>(path: &'static str, ending: &'static str, style: Style) -> Option<Folder<Style>> {
    Some(Folder { path, ending, style })
}

const AGENTS_FILE: Place = Place::RulesFile("AGENTS.md");
const ROOT_AGENTS_FILE: Place = Place::RootRulesFile("AGENTS.md");

/// What many tools read. The other rows say how they differ from it.
const AGENTS_MD: Editor = Editor {
    word: "agents-md",
    name: "AGENTS.md",
    prompts: None,
    rules: None,
    rules_file: "AGENTS.md",
    reads_first_of: &[],
    set_up: None,
    skills: ".agents/skills",
    finds_skills: true,
    subagents: None,
    other_places: &[],
    borrows: &[],
    has_command_folders: false,
    follows_imports: false,
    limit: None,
    home: &[(".agents/skills", ".agents/skills")],
};

const EDITORS: &[Editor] = &[
    Editor {
        word: "cursor",
        name: "Cursor",
        prompts: folder(".cursor/commands", ".md", PromptStyle::Plain),
        rules: folder(".cursor/rules", ".mdc", RuleStyle::Cursor),
        rules_file: ".cursor/rules/rules.mdc",
        skills: ".cursor/skills",
        subagents: folder(".cursor/agents", ".md", SubagentStyle::Cursor),
        other_places: &[AGENTS_FILE, Place::RootRulesFile(".cursorrules")],
        borrows: &[".agents/skills", ".claude/skills", ".codex/skills", ".claude/agents"],
        limit: Some(Limit::Lines(500)),
        home: &[
            (".cursor/commands", ".cursor/commands"),
            (".cursor/skills", ".cursor/skills"),
            (".cursor/agents", ".cursor/agents"),
        ],
        ..AGENTS_MD
    },
    Editor {
        word: "copilot",
        name: "GitHub Copilot",
        prompts: folder(".github/prompts", ".prompt.md", PromptStyle::Copilot),
        rules: folder(".github/instructions", ".instructions.md", RuleStyle::Copilot),
        rules_file: ".github/copilot-instructions.md",
        skills: ".github/skills",
        subagents: folder(".github/agents", ".agent.md", SubagentStyle::Copilot),
        other_places: &[AGENTS_FILE, Place::Folder(".github/chatmodes/")],
        borrows: &[".agents/skills", ".claude/skills"],
        limit: Some(Limit::Lines(1_000)),
        home: &[
            (".github/instructions", ".copilot/instructions"),
            (".github/skills", ".copilot/skills"),
            (".github/agents", ".copilot/agents"),
        ],
        ..AGENTS_MD
    },
    Editor {
        word: "claude",
        name: "Claude Code",
        prompts: folder(".claude/commands", ".md", PromptStyle::Claude),
        rules: folder(".claude/rules", ".md", RuleStyle::Paths),
        rules_file: "CLAUDE.md",
        skills: ".claude/skills",
        subagents: folder(".claude/agents", ".md", SubagentStyle::Claude),
        other_places: &[Place::RulesFile("CLAUDE.md"), Place::RulesFile(".claude/CLAUDE.md")],
        has_command_folders: true,
        follows_imports: true,
        limit: Some(Limit::Lines(200)),
        home: &[
            (".claude/commands", ".claude/commands"),
            (".claude/rules", ".claude/rules"),
            (".claude/skills", ".claude/skills"),
            (".claude/agents", ".claude/agents"),
        ],
        ..AGENTS_MD
    },
    Editor {
        word: "windsurf",
        name: "Windsurf",
        prompts: folder(".windsurf/workflows", ".md", PromptStyle::Command),
        rules: folder(".windsurf/rules", ".md", RuleStyle::Windsurf),
        rules_file: ".windsurf/rules/rules.md",
        skills: ".windsurf/skills",
        subagents: folder(".devin/agents", "/AGENT.md", SubagentStyle::Windsurf),
        other_places: &[
            AGENTS_FILE,
            Place::RootRulesFile(".windsurfrules"),
            Place::Folder(".devin/rules/"),
            Place::Folder(".devin/workflows/"),
            Place::Folder(".devin/skills/"),
        ],
        borrows: &[".agents/skills"],
        limit: Some(Limit::Characters(12_000)),
        home: &[
            (".windsurf/rules", ".devin/rules"),
            (".windsurf/skills", ".config/devin/skills"),
            (".devin/agents", ".config/devin/agents"),
        ],
        ..AGENTS_MD
    },
    Editor {
        word: "cline",
        name: "Cline",
        prompts: folder(".clinerules/workflows", ".md", PromptStyle::Command),
        rules: folder(".clinerules", ".md", RuleStyle::Paths),
        rules_file: ".clinerules/rules.md",
        skills: ".cline/skills",
        subagents: folder(".cline/agents", ".yaml", SubagentStyle::Cline),
        other_places: &[ROOT_AGENTS_FILE, Place::RootRulesFile(".clinerules"), Place::Folder(".cline/rules/")],
        borrows: &[".agents/skills", ".claude/skills"],
        home: &[
            (".clinerules/workflows", "Documents/Cline/Workflows"),
            (".clinerules", "Documents/Cline/Rules"),
            (".cline/skills", ".cline/skills"),
            (".cline/agents", ".cline/agents"),
        ],
        ..AGENTS_MD
    },
    Editor {
        word: "roo",
        name: "Roo Code",
        prompts: folder(".roo/commands", ".md", PromptStyle::Command),
        rules: folder(".roo/rules", ".md", RuleStyle::Prose),
        rules_file: ".roo/rules/rules.md",
        skills: ".roo/skills",
        subagents: folder(".roomodes", "", SubagentStyle::Roo),
        other_places: &[ROOT_AGENTS_FILE, Place::RootRulesFile(".roorules"), Place::Folder(".roo/rules-")],
        borrows: &[".agents/skills"],
        home: &[(".roo/commands", ".roo/commands"), (".roo/rules", ".roo/rules"), (".roo/skills", ".roo/skills")],
        ..AGENTS_MD
    },
    Editor {
        word: "junie",
        name: "Junie",
        prompts: folder(".junie/commands", ".md", PromptStyle::Junie),
        rules_file: ".junie/guidelines.md",
        reads_first_of: &[".junie/AGENTS.md", "AGENTS.md", ".junie/guidelines.md"],
        skills: ".junie/skills",
        subagents: folder(".junie/agents", ".md", SubagentStyle::Junie),
        other_places: &[
            Place::RootRulesFile(".junie/AGENTS.md"),
            Place::RootRulesFile(".junie/playbook.md"),
            Place::Folder(".junie/rules/"),
        ],
        home: &[
            (".junie/guidelines.md", ".junie/AGENTS.md"),
            (".junie/commands", ".junie/commands"),
            (".junie/skills", ".junie/skills"),
            (".junie/agents", ".junie/agents"),
        ],
        ..AGENTS_MD
    },
    Editor {
        word: "aider",
        name: "Aider",
        rules_file: "CONVENTIONS.md",
        set_up: Some((".aider.conf.yml", "read: CONVENTIONS.md")),
        finds_skills: false,
        home: &[],
        ..AGENTS_MD
    },
    Editor {
        word: "zed",
        name: "Zed",
        prompts: folder(".agents/skills", "/SKILL.md", PromptStyle::Skill),
        rules_file: ".rules",
        reads_first_of: &[
            ".rules",
            ".cursorrules",
            ".windsurfrules",
            ".clinerules",
            ".github/copilot-instructions.md",
            "AGENT.md",
            "AGENTS.md",
            "CLAUDE.md",
            "GEMINI.md",
        ],
        home: &[(".rules", ".config/zed/AGENTS.md"), (".agents/skills", ".agents/skills")],
        ..AGENTS_MD
    },
    Editor {
        word: "gemini",
        name: "Gemini CLI",
        prompts: folder(".gemini/commands", ".toml", PromptStyle::Gemini),
        rules_file: "GEMINI.md",
        skills: ".gemini/skills",
        subagents: folder(".gemini/agents", ".md", SubagentStyle::Gemini),
        other_places: &[Place::RulesFile("GEMINI.md")],
        borrows: &[".agents/skills"],
        has_command_folders: true,
        follows_imports: true,
        home: &[
            ("GEMINI.md", ".gemini/GEMINI.md"),
            (".gemini/commands", ".gemini/commands"),
            (".gemini/skills", ".gemini/skills"),
            (".gemini/agents", ".gemini/agents"),
        ],
        ..AGENTS_MD
    },
    Editor { other_places: &[AGENTS_FILE], limit: Some(Limit::Bytes(32 * 1024)), ..AGENTS_MD },
    Editor {
        word: "codex",
        name: "Codex",
        prompts: folder(".agents/skills", "/SKILL.md", PromptStyle::CodexSkill),
        subagents: folder(".codex/agents", ".toml", SubagentStyle::Codex),
        other_places: &[AGENTS_FILE, Place::Folder(".codex/skills/"), Place::Folder(".codex/prompts/")],
        limit: Some(Limit::Bytes(32 * 1024)),
        home: &[
            ("AGENTS.md", ".codex/AGENTS.md"),
            (".agents/skills", ".agents/skills"),
            (".codex/agents", ".codex/agents"),
        ],
        ..AGENTS_MD
    },
    Editor {
        word: "opencode",
        name: "OpenCode",
        prompts: folder(".opencode/commands", ".md", PromptStyle::OpenCode),
        skills: ".opencode/skills",
        subagents: folder(".opencode/agents", ".md", SubagentStyle::OpenCode),
        other_places: &[
            AGENTS_FILE,
            Place::Folder(".opencode/command/"),
            Place::Folder(".opencode/skill/"),
            Place::Folder(".opencode/agent/"),
        ],
        borrows: &[".agents/skills", ".claude/skills"],
        has_command_folders: true,
        home: &[("AGENTS.md", ".config/opencode/AGENTS.md"), (".opencode", ".config/opencode")],
        ..AGENTS_MD
    },
    Editor {
        word: "markdown",
        name: "Markdown",
        prompts: folder("prompts", ".md", PromptStyle::Plain),
        rules: folder("rules", ".md", RuleStyle::Cursor),
        rules_file: "rules/rules.md",
        skills: "skills",
        home: &[],
        ..AGENTS_MD
    },
];

// With these two an editor is a `Word`.
impl VariantArray for Editor {
    const VARIANTS: &[Self] = EDITORS;
}

impl From<Editor> for &str {
    fn from(editor: Editor) -> Self {
        editor.word
    }
}

impl<Style> Folder<Style> {
    pub fn file(&self, name: &str) -> String {
        format!("{}/{name}{}", self.path, self.ending)
    }
}

impl Editor {
    /// Whether `rules_file` has a name that the editor fixes, so that people keep their own text in it too.
    pub fn shares_rules_file(&self) -> bool {
        self.rules.is_none_or(|folder| !self.rules_file.starts_with(folder.path))
    }

    /// Each file that it takes, by its name alone, for the rules of a whole repository.
    pub fn rules_files(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.reads_first_of.iter().copied().chain(self.shares_rules_file().then_some(self.rules_file))
    }

    /// Where in a home folder it reads what a repository would have at `path`.
    pub fn path_at_home(&self, path: &str) -> Option<String> {
        self.home.iter().find_map(|(in_repository, at_home)| moved(path, in_repository, at_home))
    }

    /// The reverse of [`Self::path_at_home`].
    pub fn path_in_repository(&self, at_home: &str) -> Option<String> {
        self.home.iter().find_map(|(in_repository, place)| moved(at_home, place, in_repository))
    }

    /// The folders in which it looks for anything.
    pub fn folders(&self) -> impl Iterator<Item = &'static str> + use<> {
        let (prompts, rules) = (self.prompts.map(|folder| folder.path), self.rules.map(|folder| folder.path));
        [prompts, rules, Some(self.skills), self.subagents.map(|folder| folder.path)].into_iter().flatten()
    }
}

fn moved(path: &str, from: &str, to: &str) -> Option<String> {
    path.strip_prefix(from).filter(|rest| rest.is_empty() || rest.starts_with('/')).map(|rest| format!("{to}{rest}"))
}

impl Limit {
    pub fn is_passed_by(self, text: &str) -> bool {
        match self {
            Self::Bytes(most) => text.len() > most,
            Self::Characters(most) => text.chars().count() > most,
            Self::Lines(most) => text.lines().count() > most,
        }
    }
}
