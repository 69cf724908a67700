import { statSync } from "node:fs";
import { messageOf } from "../../base/errors.ts";
import type { TokenDatabase } from "../../formats/tokens/database.ts";
import { Detokenizer, type DetokenizerOptions } from "./detokenizer.ts";
import { loadDatabases } from "../../formats/tokens/files.ts";
import { sourceFiles } from "../../formats/tokens/sources.ts";

export interface ReloadingOptions extends DetokenizerOptions {
  /** How often the files are checked. The default is 500. */
  pollMs?: number;
  onReload?: (database: TokenDatabase) => void;
  /** A changed file could not be read; the database stays as it was. */
  onError?: (error: Error) => void;
}

/**
 * A detokenizer that follows its files. It polls, because a build may delete and recreate their
 * folder, which ends a watch. Its timer does not keep the process alive.
 */
export class ReloadingDetokenizer extends Detokenizer {
  private stamp: string;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly specs: readonly string[],
    private readonly options: ReloadingOptions = {},
  ) {
    // Stamped first, so that a change during the load is seen later.
    const stamp = stampOf(specs);
    super(loadDatabases(specs), options);
    this.stamp = stamp;
    this.timer = setInterval(() => this.reloadIfChanged(), options.pollMs ?? 500).unref();
  }

  /** Checks the files now; true if the database was replaced. */
  reloadIfChanged(): boolean {
    const stamp = stampOf(this.specs);
    if (stamp === this.stamp) return false;
    this.stamp = stamp;
    try {
      this.database = loadDatabases(this.specs);
    } catch (error) {
      this.options.onError?.(error as Error);
      return false;
    }
    this.options.onReload?.(this.database);
    return true;
  }

  close(): void {
    clearInterval(this.timer);
  }
}

function stampOf(specs: readonly string[]): string {
  try {
    return sourceFiles(specs)
      .map((path) => ({ path, stats: statSync(path) }))
      .filter(({ stats }) => stats.isFile()) // A pipe can be read only once.
      .map(({ path, stats }) => `${path} ${stats.ino} ${stats.size} ${stats.ctimeMs}`)
      .join("\n");
  } catch (error) {
    return messageOf(error);
  }
}
