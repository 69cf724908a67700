// The token databases and the debug information beside them, kept up to date as builds replace them.
import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { loadDebugInfo, type DebugInfo } from "../debug-info.ts";
import { messageOf } from "../errors.ts";
import { TokenDatabase } from "../tokens/database.ts";
import { Detokenizer } from "../tokens/detokenizer.ts";
import { ReloadingDetokenizer } from "../tokens/reloading.ts";
import { resolveSources } from "../tokens/sources.ts";

export const DEFAULT_DATABASE = "build/tokens.csv";
const DEBUG_INFO_NAME = "firmware.debug.json";

export class Databases {
  readonly detokenizer = new Detokenizer(new TokenDatabase());
  /** Replaced, never changed. */
  debugInfo: readonly DebugInfo[] = [];

  private files: ReloadingDetokenizer | undefined;
  private readonly debugPaths: readonly string[];
  private debugStamp = "";
  private lateFailure: string | undefined;

  /** Without `specs`, the default database is used from the moment it exists. */
  constructor(
    private readonly specs: readonly string[],
    private readonly warn: (text: string) => void,
  ) {
    if (specs.length > 0 || existsSync(DEFAULT_DATABASE)) this.load();
    else warn(`there is no ${DEFAULT_DATABASE}; to decode tokens, build first or pass --db`);
    const paths = specs.length > 0 ? resolveSources(specs).map((s) => s.path) : [DEFAULT_DATABASE];
    this.debugPaths = [...new Set(paths.map((path) => resolve(dirname(path), DEBUG_INFO_NAME)))];
    this.refreshDebugInfo();
  }

  /** Reloads what has changed. A file that cannot be read is reported, and decoding goes on. */
  refresh(): void {
    if (this.files) this.files.reloadIfChanged();
    else if (existsSync(DEFAULT_DATABASE)) this.loadLate();
    this.refreshDebugInfo();
  }

  close(): void {
    this.files?.close();
  }

  private load(): void {
    this.files = new ReloadingDetokenizer(this.specs.length > 0 ? this.specs : [DEFAULT_DATABASE], {
      onReload: (database) => (this.detokenizer.database = database),
      onError: (error) => this.warn(`keeping the old token database: ${error.message}`),
    });
    this.detokenizer.database = this.files.database;
  }

  private loadLate(): void {
    try {
      this.load();
    } catch (error) {
      if (messageOf(error) !== this.lateFailure) this.warn(messageOf(error));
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
        this.warn(`going on without line numbers: ${messageOf(error)}`);
        return [];
      }
    });
  }
}
