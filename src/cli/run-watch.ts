// `purslane run --watch`.

import { unwatchFile, watchFile } from "node:fs";
import { join } from "node:path";
import { once } from "node:events";
import type { BuildResult } from "../compiler/build.ts";
import { BuildError } from "../compiler/problems.ts";
import { resolveSettings, SETTINGS_FILE } from "../compiler/settings.ts";
import { UserError } from "../base/errors.ts";
import { reportError, warn } from "../base/terminal.ts";

/** Polling also sees editors that save by renaming, and files that do not exist yet. */
const POLL_MS = 200;

/** Builds and runs, and starts again on each save. A failure waits for the next save. */
export async function rebuildOnSave(
  entry: string | undefined,
  build: () => Promise<BuildResult>,
  run: (built: BuildResult, stop: AbortSignal) => Promise<void>,
  quit: AbortSignal,
): Promise<void> {
  const settings = resolveSettings({ entry });
  const watched = new Set<string>();
  let saved = new AbortController();
  const watch = (paths: readonly string[]): void => {
    for (const path of paths.filter((each) => !watched.has(each))) {
      watched.add(path);
      watchFile(path, { interval: POLL_MS }, (now, before) => {
        if (now.mtimeMs !== before.mtimeMs) saved.abort();
      });
    }
  };

  watch([settings.entry, join(settings.root, SETTINGS_FILE)]);
  try {
    while (!quit.aborted) {
      saved = new AbortController();
      const stop = AbortSignal.any([quit, saved.signal]);
      try {
        const built = await build();
        watch(built.inputs);
        await run(built, stop);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        if (error instanceof BuildError) watch(error.inputs);
        reportError(error);
      }
      if (!stop.aborted) {
        warn("waiting for a file to be saved");
        await once(stop, "abort");
      }
      if (!quit.aborted) warn("rebuilding");
    }
  } finally {
    for (const path of watched) unwatchFile(path);
  }
}
