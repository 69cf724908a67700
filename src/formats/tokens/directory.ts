// A directory database: each change adds a file of its own, so branches merge without conflicts.
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { UserError } from "../../base/errors.ts";

const SUFFIX = ".pw_tokenizer.csv";
const GIT_TIMEOUT_MS = 60_000;

export function directoryFiles(directory: string): string[] {
  return readdirSync(directory)
    .filter((name) => name.toLowerCase().endsWith(SUFFIX) && !name.startsWith("._"))
    .sort()
    .map((name) => join(directory, name));
}

/** Such a folder is more likely a mistyped path than a database that is still empty. */
export function holdsOnlyOtherFiles(directory: string): boolean {
  const isOther = (name: string): boolean => !/^(\.|readme)/i.test(name);
  return directoryFiles(directory).length === 0 && readdirSync(directory).some(isOther);
}

export function newDirectoryFile(directory: string): string {
  return join(directory, randomBytes(16).toString("hex") + SUFFIX);
}

/** The old files go only once the new one is in place. */
export function replaceDirectory(
  directory: string,
  csv: Buffer,
  file = join(directory, `database${SUFFIX}`),
): void {
  mkdirSync(directory, { recursive: true });
  const old = directoryFiles(directory).filter((path) => path !== file);
  writeFileAtomic.sync(file, csv);
  for (const path of old) rmSync(path);
}

/** The newest untracked file, or else the newest that HEAD added if `revision` lacks HEAD. */
export function temporaryFile(directory: string, revision: string): string | undefined {
  const git = (...args: string[]): string | undefined => {
    const options = { cwd: directory, encoding: "utf8", timeout: GIT_TIMEOUT_MS } as const;
    const { status, stdout, error } = spawnSync("git", args, options);
    if (error) throw new UserError(`--discard-temporary cannot run git: ${error.message}`);
    return status === 0 ? stdout : undefined;
  };
  const files = new Set(directoryFiles(directory));
  const newestOf = (listing = ""): string | undefined =>
    listing
      .split("\0")
      .map((name) => join(directory, name))
      .filter((path) => files.has(path))
      .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs)
      .at(0);

  // Were a mistyped revision taken for an unmerged one, released strings would be discarded.
  const commit = git("rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`)?.trim();
  if (!commit)
    throw new UserError(`"${revision}" is not a commit of a Git repository at ${directory}`);

  const untracked = newestOf(git("ls-files", "-z", "--others", "--exclude-standard"));
  if (untracked || git("merge-base", "--is-ancestor", "HEAD", commit) !== undefined)
    return untracked;
  return newestOf(
    git("diff", "-z", "--name-only", "--diff-filter=A", "--relative", "HEAD~", "HEAD"),
  );
}
