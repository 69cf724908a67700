// `purslane init`.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { globSync } from "tinyglobby";
import writeFileAtomic from "write-file-atomic";
import { UserError } from "../base/errors.ts";
import { PACKAGE_ROOT } from "../base/package-root.ts";

const TEMPLATE = join(PACKAGE_ROOT, "templates/project");
const INSTALL_TIMEOUT_MS = 10 * 60_000;

interface Manifest {
  readonly dependencies: Record<string, string>;
  readonly devDependencies: Record<string, string>;
}

function packageJson(folder: string): string {
  const ours = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")) as Manifest;
  const versions = { ...ours.dependencies, ...ours.devDependencies };
  const tools = ["@types/node", "tsx", "typescript", "uvu"].map((name) => [name, versions[name]]);
  // The copy that is running, which may have come from a tarball or from git and not a registry.
  const source = relative(folder, realpathSync(PACKAGE_ROOT)).split(sep).join("/");
  const manifest = {
    name:
      basename(folder)
        .toLowerCase()
        .replace(/[^a-z0-9-]+/g, "-")
        .replace(/^-|-$/g, "") || "firmware",
    private: true,
    type: "module",
    scripts: {
      build: "purslane build",
      start: "purslane run --for 2s",
      check: "purslane check",
      test: "purslane check && tsc -p test && tsx node_modules/uvu/bin.js test -i timers.d.ts",
    },
    devDependencies: { purslane: `file:${source}`, ...Object.fromEntries(tools) },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/** Writes nothing unless it can write everything without replacing a file. */
export function createProject(target: string): void {
  mkdirSync(target, { recursive: true });
  const folder = realpathSync(resolve(target));
  const files = new Map([["package.json", packageJson(folder)]]);
  for (const name of globSync("**", { cwd: TEMPLATE, dot: true })) {
    // npm leaves a .gitignore out of a package.
    files.set(
      name.replace(/^gitignore$/, ".gitignore"),
      readFileSync(join(TEMPLATE, name), "utf8"),
    );
  }

  const taken = [...files.keys()].filter((name) => existsSync(join(folder, name)));
  if (taken.length > 0) {
    throw new UserError(`${target} already has ${taken.join(", ")}; choose a new folder`);
  }
  for (const [name, text] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileAtomic.sync(join(folder, name), text);
  }
}

export function installPackages(folder: string): void {
  const { status, error } = spawnSync(
    "npm",
    ["install", "--ignore-scripts", "--no-audit", "--no-fund"],
    {
      cwd: folder,
      stdio: ["ignore", process.stderr, process.stderr],
      timeout: INSTALL_TIMEOUT_MS,
      // npm is a batch file on Windows.
      shell: process.platform === "win32",
    },
  );
  if (status === 0) return;
  const cause = error ? `: ${error.message}` : "";
  throw new UserError(
    `the project is made, but \`npm install\` failed${cause}; run it again in ${folder}`,
  );
}
