// The token databases and the debug information beside them, kept up to date as builds replace them.
import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { loadDebugInfo } from "../../formats/debug-info-file.ts";
import type { DebugInfo } from "../../formats/debug-info.ts";
import { messageOf } from "../../base/errors.ts";
import { warn } from "../../base/terminal.ts";
import { TokenDatabase } from "../../formats/tokens/database.ts";
import { Detokenizer } from "../tokens/detokenizer.ts";
import { ReloadingDetokenizer } from "../tokens/reloading.ts";
import { resolveSources } from "../../formats/tokens/sources.ts";

const DEBUG_INFO_NAME = "firmware.debug.json";

export class Databases {
  readonly detokenizer: Detokenizer;
  /** Replaced, never changed. */
  debugInfo: readonly DebugInfo[] = [];

  private files: ReloadingDetokenizer | undefined;
  /** The defaults that did not exist when last looked for. */
  private awaited: readonly string[] = [];
  private readonly debugPaths: readonly string[];
  private debugStamp = "";
  private lateFailure: string | undefined;

  /** Without `specs`, each of `defaults` is used from the moment it exists. */
  constructor(
    specs: readonly string[],
    private readonly defaults: readonly string[],
    prefix?: string,
  ) {
    this.detokenizer = new Detokenizer(new TokenDatabase(), { prefix });
    const present = specs.length > 0 ? specs : this.loadDefaults();
    if (specs.length > 0) this.load(specs);
    if (present.length === 0) {
      warn(`there is no ${defaults.join(" or ")}; to decode tokens, build first or pass --db`);
    } else if (this.detokenizer.database.size === 0) {
      warn(`${present.join(", ")} holds no tokens`);
    }
    const paths = specs.length > 0 ? resolveSources(specs).map(({ path }) => path) : defaults;
    this.debugPaths = [...new Set(paths.map((path) => resolve(dirname(path), DEBUG_INFO_NAME)))];
    this.refreshDebugInfo();
  }

  /** Reloads what has changed. A file that cannot be read is reported, and decoding goes on. */
  refresh(): void {
    this.files?.reloadIfChanged();
    if (this.awaited.some((path) => existsSync(path))) this.loadLate();
    this.refreshDebugInfo();
  }

  close(): void {
    this.files?.close();
  }

  private load(specs: readonly string[]): void {
    const files = new ReloadingDetokenizer(specs, {
      onReload: (database) => (this.detokenizer.database = database),
      onError: (error) => warn(`keeping the old token database: ${error.message}`),
    });
    this.files?.close();
    this.files = files;
    this.detokenizer.database = files.database;
  }

  /** Returns those that exist. */
  private loadDefaults(): string[] {
    const present = this.defaults.filter((path) => existsSync(path));
    this.load(present);
    this.awaited = this.defaults.filter((path) => !present.includes(path));
    return present;
  }

  private loadLate(): void {
    try {
      this.loadDefaults();
    } catch (error) {
      if (messageOf(error) !== this.lateFailure) warn(messageOf(error));
      this.lateFailure = messageOf(error);
    }
  }

  private refreshDebugInfo(): void {
    const stats = this.debugPaths.map((path) => statSync(path, { throwIfNoEntry: false }));
    const stamp = stats.map((file) => file && `${file.ino} ${file.size} ${file.ctimeMs}`).join();
    if (stamp === this.debugStamp) return;
    this.debugStamp = stamp;
    this.debugInfo = this.debugPaths.flatMap((path, index) => {
      try {
        return stats[index] ? loadDebugInfo(path) : [];
      } catch (error) {
        warn(`going on without line numbers: ${messageOf(error)}`);
        return [];
      }
    });
  }
}
