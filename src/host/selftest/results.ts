// Starts the selftest's firmware, and reads its results from its logs.
import { isLog, type MonitorRecord } from "../../formats/records.ts";
import { describeEvent } from "../monitor/lines.ts";

export interface SuiteResult {
  readonly suite: string;
  readonly passed: number;
  readonly failures: readonly string[];
}

/** After these, the results are not whole. */
const LOSSES = ["dropped", "damaged-frame", "unknown-token", "other-build", "boot", "disconnected"];

export class Results {
  readonly suites: SuiteResult[] = [];
  readonly cycles = new Map<string, number>();
  readonly missingJumpers: number[] = [];
  /** Why the run stopped short. */
  problem: string | undefined;
  isDone = false;
  hasBegun = false;
  private failures: string[] = [];

  /** @param send is given the firmware's command whenever that is ready for it. */
  constructor(
    private readonly send: (bytes: Uint8Array) => void,
    private readonly command: "all" | "benchmarks",
  ) {}

  get isOver(): boolean {
    return this.isDone || this.problem !== undefined;
  }

  take(record: MonitorRecord): void {
    if (this.isOver) return;
    if (isLog(record)) {
      if (record.level === "FATAL") this.stop(`the firmware crashed: ${record.message}`);
      else this.takeMessage(record.message);
    } else if (this.hasBegun && record.event !== "text" && LOSSES.includes(record.event)) {
      // Before that, the port may still carry the last firmware's logs.
      this.stop(record.event === "boot" ? "the board restarted" : describeEvent(record));
    }
  }

  stop(problem: string): void {
    this.problem ??= [problem, ...this.failures].join("\n");
  }

  private takeMessage(message: string): void {
    let match: RegExpExecArray | null;
    if (message === "selftest ready") {
      this.send(Uint8Array.of(this.command.charCodeAt(0)));
    } else if (message === "selftest begun") {
      this.hasBegun = true;
    } else if (message === "selftest done") {
      this.isDone = true;
    } else if ((match = /^selftest cycles (\d+): (.*)/.exec(message))) {
      this.cycles.set(match[2], Number(match[1]));
    } else if ((match = /^selftest lacks jumper (\d+)/.exec(message))) {
      this.missingJumpers.push(Number(match[1]));
    } else if ((match = /^contract .*? failed: (.*)/s.exec(message))) {
      this.failures.push(match[1]);
    } else if ((match = /^contract (.*): (\d+) passed, \d+ failed$/.exec(message))) {
      this.suites.push({ suite: match[1], passed: Number(match[2]), failures: this.failures });
      this.failures = [];
    }
  }
}
