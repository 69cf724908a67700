// Which build the device runs, and so which debug information can be trusted.
import { symbolize, type DebugInfo } from "../../formats/debug-info.ts";
import { formatToken } from "../../formats/tokens/database.ts";
import type { LogRecord, OtherBuildEvent } from "../../formats/records.ts";

const idOf = (info: DebugInfo): string => formatToken(info.buildId >>> 0);

export class Builds {
  private known: readonly DebugInfo[] = [];
  /** From the last boot message. */
  private deviceBuild: string | undefined;
  private running: DebugInfo | undefined;
  private lines = new Map<number, number>();

  /** Returns an event if the device runs none of them. */
  setKnown(known: readonly DebugInfo[]): OtherBuildEvent | undefined {
    const wasOther = this.known.length > 0 && !this.running;
    this.known = known;
    const event = this.choose();
    return wasOther ? undefined : event;
  }

  /** Returns an event if that is none of the known builds. */
  setDeviceBuild(buildId: string): OtherBuildEvent | undefined {
    this.deviceBuild = buildId;
    return this.choose();
  }

  /** Adds the line of the log call, and turns the addresses of a crash into places. */
  locate(record: LogRecord, token: number | undefined): LogRecord {
    if (!this.running) return record;
    const line = token === undefined ? undefined : this.lines.get(token | 0);
    if (line !== undefined) record.line ??= line;
    return symbolize(this.running, record);
  }

  private choose(): OtherBuildEvent | undefined {
    const { known, deviceBuild } = this;
    const running = known.find((info) => !deviceBuild || idOf(info) === deviceBuild);
    if (running !== this.running) {
      const lines = Object.entries(running?.logLines ?? {});
      this.lines = new Map(lines.map(([token, line]) => [parseInt(token, 16) | 0, line]));
      this.running = running;
    }
    if (running || !deviceBuild || known.length === 0) return undefined;
    return { event: "other-build", deviceBuild, databaseBuild: idOf(known[0]) };
  }
}
