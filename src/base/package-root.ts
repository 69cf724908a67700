import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The same from src/ and from dist/, which mirror each other. */
export const PACKAGE_ROOT: string = fileURLToPath(new URL("../..", import.meta.url));

/** A file that ships as source: device TypeScript, the engine's port, templates. */
export function sourcePath(relative: string): string {
  return join(PACKAGE_ROOT, "src", relative);
}
