//! A file that is pulled for another editor does the same there, or the pull says what it could not carry over.

use domain::{Word, editors::Editor};

use super::Library;

#[tokio::test]
async fn a_subagent_is_limited_in_every_editor_that_has_them_and_is_never_a_command() {
    let library = Library::of(&[
        (
            ".claude/agents/taste.md",
            "---\nname: taste\ndescription: Tastes\ntools: Read, Grep, mcp__x\nmodel: haiku\ncolor: red\n---\nSip.\n",
        ),
        (".cursor/agents/look.md", "---\ndescription: Looks\nreadonly: true\n---\nPeer.\n"),
    ])
    .await;
    for Editor { word, subagents, .. } in Editor::ALL {
        let warnings = library.pull(word, word).await;
        let pulled = library.files(word);
        let (path, limit) = match *word {
            "claude" => (".claude/agents/taste.md", "tools: Read, Grep, mcp__x\n"),
            "cline" => (".cline/agents/taste.yaml", "tools:\n  - read_files\n  - search_codebase\n---"),
            "codex" => (".codex/agents/taste.toml", "sandbox_mode = \"read-only\"\ndeveloper_instructions"),
            "copilot" => (".github/agents/taste.agent.md", "tools:\n  - read\n  - search\n---"),
            "cursor" => (".cursor/agents/taste.md", "readonly: true\n"),
            "gemini" => (".gemini/agents/taste.md", "tools:\n  - read_file\n  - grep_search\n---"),
            "junie" => (".junie/agents/taste.md", "tools:\n  - Read\n  - Grep\n---"),
            "opencode" => (
                ".opencode/agents/taste.md",
                "permission:\n  \"*\": deny\n  read: allow\n  grep: allow\nmode: subagent\n",
            ),
            "roo" => (".roomodes", "roleDefinition: Sip.\n    groups:\n      - read\n"),
            "windsurf" => (".devin/agents/taste/AGENT.md", "allowed-tools:\n  - read\n  - grep\n---"),
            _ => {
                assert!(subagents.is_none() && pulled.is_empty(), "{word}: {pulled:?}");
                assert!(warnings.contains("the subagent taste is left out"), "{word}: {warnings}");
                continue;
            }
        };
        assert!(pulled[path].contains(limit), "{word}: {}", pulled[path]);
        assert_eq!(pulled[path].contains("haiku") || pulled[path].contains("color"), *word == "claude", "{word}");
        assert_eq!(warnings.contains("`model`") && warnings.contains("tools"), *word != "claude", "{word}: {warnings}");
    }
    assert!(
        library.files("claude")[".claude/agents/look.md"].contains("tools: Read, Grep, Glob, WebFetch, WebSearch\n")
    );
}

#[tokio::test]
async fn a_rule_applies_no_more_widely_than_it_did() {
    let library = Library::of(&[
        (".cursor/rules/asked.mdc", "---\nalwaysApply: false\n---\nWhisper.\n"),
        (".cursor/rules/fitting.mdc", "---\ndescription: In December\n---\nFreeze.\n"),
        (".claude/rules/typed.md", "---\npaths:\n  - \"{a,b}/*.{ts,tsx}\"\n---\nType it.\n"),
        ("web/.cursor/rules/inner.mdc", "---\nalwaysApply: true\n---\nInside.\n"),
        ("web/.cursor/rules/styles.mdc", "---\nglobs: *.css\n---\nStyle it.\n"),
    ])
    .await;
    let listed = "a/*.ts,a/*.tsx,b/*.ts,b/*.tsx";
    for (editor, path, says) in [
        ("claude", ".claude/rules/asked.md", "Apply this only when you are asked to.\n\nWhisper."),
        ("cline", ".clinerules/fitting.md", "Apply this only where it is relevant: In December"),
        ("claude", ".claude/rules/inner.md", "paths:\n  - web/**\n"),
        ("claude", ".claude/rules/styles.md", "paths:\n  - web/**/*.css\n"),
        ("cursor", ".cursor/rules/typed.mdc", &format!("globs: {listed}\n")),
        ("copilot", ".github/instructions/typed.instructions.md", &format!("applyTo: \"{listed}\"\n")),
        ("windsurf", ".windsurf/rules/typed.md", &format!("globs: {listed}\n")),
    ] {
        assert_eq!(library.pull(editor, editor).await, "");
        assert!(library.files(editor)[path].contains(says), "{}", library.files(editor)[path]);
    }
    // Claude Code's own file cannot say this with its keys.
    library.edit("typed", serde_json::json!({ "globs": [], "markdown_body": "x".repeat(12_000) })).await;
    library.pull("claude", "claude").await;
    assert!(library.files("claude")[".claude/rules/typed.md"].starts_with("Apply this only when"));
    assert!(library.pull("windsurf", "windsurf").await.contains("at most 12000"));
}

#[tokio::test]
async fn a_command_is_put_into_each_editors_words() {
    let library = Library::of(&[
        (".claude/commands/git/sum.md", "Sum up !`git log` for $ARGUMENTS, and say Hi!`x`\n"),
        (".gemini/commands/list.toml", "prompt = 'List !{ls} in {{args}}'\n"),
        (".github/prompts/find.prompt.md", "---\nagent: ask\nmodel: GPT-5 (copilot)\n---\nWHERE id = $1 OR \\$2\n"),
    ])
    .await;
    for (editor, path, text, warning) in [
        (
            "claude",
            ".claude/commands/find.md",
            "---\ndisable-model-invocation: true\n---\nWHERE id = \\$1 OR \\$2\n",
            "`agent`; `model`",
        ),
        ("claude", ".claude/commands/list.md", "List !`ls` in $ARGUMENTS", ""),
        ("gemini", ".gemini/commands/git/sum.toml", "Sum up !{git log} for {{args}}, and say Hi!`x`", ""),
        ("opencode", ".opencode/commands/git/sum.md", "Sum up !`git log` for $ARGUMENTS", "taken for an argument"),
        (
            "junie",
            ".junie/commands/git-sum.md",
            "allowPromptArgument: true\n---\nSum up !`git log` for $prompt",
            "a shell command",
        ),
        ("codex", ".agents/skills/git-sum/SKILL.md", "---\nname: git-sum\ndescription: Sum\n---\n", "a shell command"),
        ("codex", ".agents/skills/git-sum/agents/openai.yaml", "allow_implicit_invocation: false", ""),
    ] {
        let warnings = library.pull(editor, editor).await;
        assert!(library.files(editor)[path].contains(text), "{}", library.files(editor)[path]);
        assert!(warnings.contains(warning), "{editor}: {warnings}");
    }
    assert!(!library.path("codex/AGENTS.md").exists());
}

#[tokio::test]
async fn links_and_imports_lead_to_their_files_from_the_new_place_or_are_named() {
    const TEXT: &str = "[a](./a.md#top) [b](docs/b.md) [c](https://x.example/c.md) `[d](d.md)` @types/node @a.md.\n";
    let given = [("package.json", "{}"), ("docs/b.md", "B"), ("oven/a.md", "A"), ("oven/AGENTS.md", TEXT)];
    let library = Library::of(&given).await;
    assert_eq!(library.pull("claude", "shop").await, "");
    let moved = TEXT.replace("./a.md", "../../oven/a.md").replace("@a.md", "@../../oven/a.md");
    assert!(library.files("shop")[".claude/rules/oven-agents.md"].ends_with(&moved), "{:?}", library.files("shop"));
    library.write(
        "cursor",
        &[(".cursor/rules/see.mdc", "---\nalwaysApply: true\n---\n[b](mdc:docs/b.md) [c](docs/c.md)\n")],
    );
    library.import("cursor").await;
    assert_eq!(library.pull("claude", "shop").await, "");
    assert_eq!(library.files("shop")[".claude/rules/see.md"], "[b](../../docs/b.md) [c](docs/c.md)\n");
    assert!(library.pull("claude", "empty").await.contains("./a.md, which leads to no file here"));
}

#[tokio::test]
async fn no_tool_that_was_denied_is_given() {
    let agents = [
        (
            ".claude/agents/a.md",
            "disallowedTools: Write, Edit, Bash(rm:*), WebFetch, WebSearch",
            "read_file grep_search glob",
        ),
        (".claude/agents/b.md", "tools: Read, Bash\ndisallowedTools: Bash", "read_file"),
        (".github/agents/c.agent.md", "tools: []", "read_file"),
        (".opencode/agents/d.md", "permission:\n  '*': deny\n  grep: allow\n  bash: ask", "grep_search"),
    ];
    let library = Library::new().await;
    for (path, keys, _) in agents {
        library.write("shop", &[(path, &format!("---\ndescription: x\n{keys}\n---\nText\n"))]);
    }
    library.import("shop").await;
    assert!(library.pull("gemini", "out").await.contains("that it may not read files"));
    let tools = |text: String| Vec::from_iter(text.lines().filter_map(|line| line.strip_prefix("  - "))).join(" ");
    assert_eq!(Vec::from_iter(library.files("out").into_values().map(tools)), agents.map(|agent| agent.2));
}

#[tokio::test]
async fn what_only_its_own_editor_would_do_is_named_and_a_skill_finds_its_files() {
    let skill = "---\nname: go\ndescription: Goes\ndisable-model-invocation: true\ncontext: fork\n---\nRun .claude/skills/go/go.sh with $ARGUMENTS\n";
    let library = Library::of(&[
        (".claude/skills/go/SKILL.md", skill),
        (".claude/commands/text.md", "Never write !{ls}\n"),
        (".github/prompts/ask.prompt.md", "Ask ${input:who}, and say !`hi`\n"),
        ("app/[id]/a,b/CLAUDE.md", "Inside.\n"),
    ])
    .await;
    for (editor, named) in [
        ("gemini", &["`context`; `disable-model-invocation`", "$ARGUMENTS, which stays", "Gemini acts on it"][..]),
        ("claude", &["Copilot's variables", "it is run there"]),
        ("codex", &["`context`; $ARGUMENTS"]),
    ] {
        let warnings = library.pull(editor, editor).await;
        assert!(named.iter().all(|what| warnings.contains(what)), "{editor}: {warnings}");
    }
    let codex = library.files("codex");
    assert_eq!(codex[".agents/skills/go/SKILL.md"], skill.replace(".claude", ".agents"));
    assert!(
        codex.contains_key(".agents/skills/go/agents/openai.yaml") && codex["AGENTS.md"].contains("`app/?id?/a?b/**`")
    );
}

#[tokio::test]
async fn a_command_that_becomes_a_skill_makes_way_for_the_skill_of_its_name() {
    let library =
        Library::of(&[(".claude/commands/go.md", "Command\n"), (".claude/skills/go/SKILL.md", "Skill\n")]).await;
    library.pull("zed", "zed").await;
    let pulled = library.files("zed");
    assert!(pulled[".agents/skills/go/SKILL.md"].ends_with("Skill\n"), "{pulled:?}");
    assert!(pulled[".agents/skills/go-command/SKILL.md"].ends_with("Command\n"), "{pulled:?}");
}
