// What `purslane run` finds out by looking into the emulated chip.

import { join, relative } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { UserError } from "../base/errors.ts";
import { safeJson, warn } from "../base/terminal.ts";
import type { BuildResult } from "../compiler/build.ts";
import type { Machine } from "../emulator/machine.ts";
import type { PicoMachine } from "../emulator/rp2040/pico-machine.ts";
import { toCpuProfile } from "../host/profile/cpuprofile.ts";
import { watchEventLoop } from "../host/profile/held-loop.ts";
import { PlaceFinder } from "../host/profile/places.ts";
import { Profiler } from "../host/profile/profiler.ts";
import { formatProfile, summarize } from "../host/profile/report.ts";
import { SourceFunctions } from "../host/profile/source-functions.ts";
import type { LogOptions } from "./log-options.ts";

export interface ProfileOptions extends LogOptions {
  readonly profile?: boolean;
}

/** Starts watching. Returns what prints the profile, if one was asked for. */
export function observe(
  machine: Machine,
  built: BuildResult,
  { profile, json }: ProfileOptions,
): (() => void) | undefined {
  const pico = machine as PicoMachine;
  const finder = built.board.emulator === "rp2040js" ? PlaceFinder.of(pico, built) : undefined;
  if (finder) watchEventLoop(pico, finder, warn);
  if (!profile) return undefined;
  if (!finder)
    throw new UserError(
      `QEMU counts no cycles, so --profile needs an RP2040 board, not ${built.board.name}`,
    );
  // Now, since under --watch the run ends when the source has changed.
  const source = new SourceFunctions(built.settings);
  const profiler = new Profiler(pico, finder);
  return () => {
    profiler.stop();
    const path = relative(".", join(built.outDir, "firmware.cpuprofile"));
    writeFileAtomic.sync(path, JSON.stringify(toCpuProfile(profiler, source, built.settings.root)));
    const summary = summarize(profiler, source, path);
    process.stdout.write(json ? `${safeJson(summary)}\n` : formatProfile(summary));
  };
}
