// What a pull writes, read by programs that others wrote.
import { execFileSync } from "node:child_process";
import { readFileSync, renameSync } from "node:fs";
import { join, resolve } from "node:path";
import { importRepository, writeFiles, writeRepository } from "../support/repository";
import { expect, test } from "../support/test";

const RULESYNC = resolve("node_modules/.bin/rulesync");
const SKILLS_REF = resolve(".venv/bin/agentskills");

test("the reference reader of Agent Skills finds a pulled skill valid, and reads what its author wrote", ({ shelf }) => {
  importRepository(shelf);
  const folder = join(shelf.pull("codex"), ".agents/skills/fill-forms");
  execFileSync(SKILLS_REF, ["validate", folder]);
  expect(JSON.parse(execFileSync(SKILLS_REF, ["read-properties", folder], { encoding: "utf8" }))).toEqual({
    name: "fill-forms",
    description: "Fills in paper forms --- rule #4: all of them.",
    license: "MIT",
    metadata: { owner: "office" },
  });
});

for (const [format, target] of [["cursor", "cursor"], ["copilot", "copilot"], ["claude", "claudecode"], ["cline", "cline"], ["roo", "roo"]]) {
  test(`rulesync reads the rule, the command and the skill of a pull for ${format}`, ({ shelf }) => {
    // In no editor's folder they are converted for each. An editor's own file would come back as it is, invalid YAML too.
    const source = writeRepository(shelf);
    for (const kind of ["commands", "skills"]) renameSync(join(source, ".claude", kind), join(source, kind));
    shelf.run("import", source, "--org", "10xdevs", "--collection", "imported", "--publish");
    const folder = shelf.pull(format, "--collection", "imported");
    execFileSync(RULESYNC, ["import", "--targets", target, "--features", "rules,commands,skills"], { cwd: folder, stdio: "pipe" });
    const read = (path: string) => readFileSync(join(folder, ".rulesync", path), "utf8");
    const scope = format === "roo" ? /only to files that match `\*\*\/\*\.ts`/ : /^globs:\n {2}- '\*\*\/\*\.ts'\n {2}- server\/\*\*\/\*\.js$/m;
    expect(read("rules/handlers.md")).toMatch(scope);
    expect(read("commands/fix-ticket.md")).toContain("Fix ticket $1. Notes: $ARGUMENTS");
    expect(read("skills/fill-forms/references/fields.md")).toContain("Dates are day first.");
  });
}

test("the reference reader finds the skill valid that a command becomes for Codex", ({ shelf }) => {
  importRepository(shelf);
  const folder = join(shelf.pull("codex"), ".agents/skills/fix-ticket");
  execFileSync(SKILLS_REF, ["validate", folder]);
  expect(JSON.parse(execFileSync(SKILLS_REF, ["read-properties", folder], { encoding: "utf8" }))).toMatchObject({ name: "fix-ticket" });
});

const SUBAGENT = "---\nname: taste\ndescription: Tastes each batch\ntools: Read, Grep\nmodel: haiku\n---\nTaste it.\n";
const SUBAGENT_READERS = [
  ["cline", "cline", "read_files"], ["codex", "codexcli", "read-only"], ["copilot", "copilot", "- search"],
  ["cursor", "cursor", "readonly: true"], ["junie", "junie", "- Grep"], ["opencode", "opencode", "grep: allow"],
  ["roo", "roo", "- read"], ["windsurf", "devin", "- grep"],
];

for (const [format, target, limit] of SUBAGENT_READERS) {
  test(`rulesync reads a subagent that was converted for ${format}, with its limit and without its model`, ({ shelf }) => {
    shelf.run("import", writeFiles(join(shelf.folder, "shop"), { ".claude/agents/taste.md": SUBAGENT }), "--org", "10xdevs", "--publish");
    const folder = shelf.pull(format, "--collection", "imported");
    execFileSync(RULESYNC, ["import", "--targets", target, "--features", "subagents"], { cwd: folder, stdio: "pipe" });
    const read = readFileSync(join(folder, ".rulesync/subagents/taste.md"), "utf8");
    for (const part of ["Tastes each batch", "Taste it.", limit]) expect(read).toContain(part);
    expect(read).not.toContain("haiku");
  });
}
