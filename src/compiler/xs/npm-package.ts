// Files out of a package on npm that is too large, or too seldom needed, to be a dependency.
import { createHash } from "node:crypto";
import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { messageOf, UserError } from "../../base/errors.ts";
import { runTool } from "./process.ts";

const DEADLINE_MS = 5 * 60 * 1000;

export interface NpmPackage {
  /** With an exact version. */
  readonly name: string;
  readonly integrity: string;
  /** What it holds, for messages. */
  readonly purpose: string;
  /** The paths to keep, and how many folders to take off the front of each. */
  readonly files: RegExp;
  readonly strip: number;
}

/** @param folder must be empty. */
export async function unpackFromNpm(wanted: NpmPackage, folder: string): Promise<void> {
  const { name, integrity, purpose, files, strip } = wanted;
  // On Windows npm is a batch file. None of these arguments needs quoting.
  const options = { cwd: folder, shell: process.platform === "win32", timeout: DEADLINE_MS };
  await runTool("npm", ["pack", name, "--ignore-scripts"], options).catch((error: unknown) => {
    throw new UserError(`cannot fetch ${purpose} (${name}): ${messageOf(error)}`);
  });
  const archive = (await readdir(folder)).find((entry) => entry.endsWith(".tgz"));
  if (!archive) throw new UserError(`npm pack ${name} wrote no file`);
  const file = join(folder, archive);
  const digest = createHash("sha512")
    .update(await readFile(file))
    .digest("base64");
  if (`sha512-${digest}` !== integrity) {
    throw new UserError(`${name} from your npm registry fails its integrity check; not using it`);
  }
  const { extract } = await import("tar");
  await extract({ file, cwd: folder, strip, filter: (path) => files.test(path) });
  await rm(file);
}
