import { closeSync, mkdirSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, UserError } from "../base/errors.ts";
import type { Scheduler } from "./scheduler.ts";
import type { Net } from "./wires/net.ts";

/** PulseView holds a sample for every step, so a finer one would fill its memory in seconds. */
const DEFAULT_STEP_NS = 100;
const BUFFER_CHARACTERS = 64 * 1024;
const FIRST_IDENTIFIER = "A".charCodeAt(0);

export interface RecordedSignal {
  readonly name: string;
  readonly net: Net;
}

/** In `run --vcd main.ts`, the flag takes the program for its file. */
function holdsOtherData(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const head = Buffer.alloc(64);
  const file = openSync(path, "r");
  try {
    const text = head.toString("latin1", 0, readSync(file, head));
    return text !== "" && !/^\s*\$(version|date|timescale|comment)\b/.test(text);
  } finally {
    closeSync(file);
  }
}

/** Streams the levels of up to 60 wires to a Value Change Dump, as a logic analyser would. */
export class VcdRecorder {
  private file: number | undefined;
  private buffer: string;
  private lastStep = 0;

  constructor(
    path: string,
    private readonly scheduler: Scheduler,
    signals: readonly RecordedSignal[],
    private readonly stepNs = DEFAULT_STEP_NS,
  ) {
    if (![1, 10, 100].includes(stepNs)) {
      throw new UserError(`A VCD file's step is 1, 10 or 100 ns, not ${stepNs}`);
    }
    try {
      mkdirSync(dirname(path), { recursive: true });
      if (holdsOtherData(path)) throw new Error(`${path} exists and is not a VCD file`);
      this.file = openSync(path, "w");
    } catch (error) {
      throw new UserError(`Cannot write the VCD file: ${messageOf(error)}`, { cause: error });
    }
    const id = (index: number): string => String.fromCharCode(FIRST_IDENTIFIER + index);
    this.buffer = [
      "$version Purslane $end",
      `$timescale ${stepNs} ns $end`,
      "$scope module board $end",
      ...signals.map(({ name }, index) => `$var wire 1 ${id(index)} ${name} $end`),
      "$upscope $end",
      "$enddefinitions $end",
      "#0",
      ...signals.map(({ net }, index) => `${Number(net.level)}${id(index)}`),
      "",
    ].join("\n");
    signals.forEach(({ net }, index) => {
      net.onChange((level) => this.record(`${Number(level)}${id(index)}\n`));
    });
  }

  close(): void {
    if (this.file === undefined) return;
    // A decoder needs the time after the last edge to finish its byte.
    this.record("");
    writeFileSync(this.file, this.buffer);
    closeSync(this.file);
    this.file = undefined;
  }

  private record(change: string): void {
    if (this.file === undefined) return;
    const step = Math.floor(this.scheduler.nowNs / this.stepNs);
    if (step > this.lastStep) this.buffer += `#${step}\n`;
    this.lastStep = step;
    this.buffer += change;
    if (this.buffer.length < BUFFER_CHARACTERS) return;
    writeFileSync(this.file, this.buffer);
    this.buffer = "";
  }
}
