import { Option, type Command } from "commander";
import { messageOf } from "../base/errors.ts";
import { onInterrupt } from "../base/interrupt.ts";
import type { WebConsole } from "../host/web/web-console.ts";
import { addBuildOptions, buildFromCli, type BuildFlags } from "./build-options.ts";
import { parseDuration } from "./duration.ts";
import { addKeyOptions, addLogOptions } from "./log-options.ts";
import type { SessionOptions } from "./run-session.ts";
import { addWebOptions, withWebConsole, type WebFlags } from "./web-options.ts";

interface RunFlags extends BuildFlags, SessionOptions, WebFlags {
  readonly watch?: boolean;
  readonly keepFlash?: string;
}

function interruptSignal(): AbortSignal {
  const stop = new AbortController();
  onInterrupt(() => stop.abort());
  return stop.signal;
}

async function run(entry: string | undefined, flags: RunFlags, web?: WebConsole): Promise<void> {
  const { runSession } = await import("./run-session.ts");
  const { KeptFlash } = await import("./kept-flash.ts");
  const options = { ...flags, keptFlash: new KeptFlash(flags.keepFlash) };
  const build = async (): ReturnType<typeof buildFromCli> => {
    web?.setStatus({ phase: "busy", text: "Building" });
    try {
      return await buildFromCli(entry, flags);
    } catch (error) {
      web?.setStatus({ phase: "failed", text: "The build failed", detail: messageOf(error) });
      throw error;
    }
  };
  // Until there is something to close, Ctrl-C ends the process at once.
  if (!flags.watch) return runSession(await build(), options, interruptSignal(), web);

  const { rebuildOnSave } = await import("./run-watch.ts");
  await rebuildOnSave(
    entry,
    build,
    (built, signal) => runSession(built, options, signal, web),
    interruptSignal(),
  );
}

export function register(program: Command): void {
  const command = program
    .command("run")
    .description("build firmware, boot it in the emulator and show its logs")
    .argument("[entry]", "the firmware's main module (default: from purslane.json)")
    .option("--for <time>", "stop after this much device time, such as 2s", parseDuration)
    .option("--profile", "when the run ends, print where the cycles went")
    .option("--watch", "rebuild and restart when a source file is saved")
    .option("--pty [path]", "expose the console as a serial port, at this path if given")
    .option("--keep-flash <file>", "keep the flash, and so what is stored in it, between runs")
    .option("--vcd <file>", "record every pin for PulseView or GTKWave")
    .addOption(
      new Option("--vcd-step <ns>", "that file's step (default: 100)").choices(["1", "10", "100"]),
    );
  addWebOptions(addKeyOptions(addLogOptions(addBuildOptions(command)))).action(
    (entry: string | undefined, flags: RunFlags) =>
      withWebConsole(flags, (web) => run(entry, flags, web)),
  );
}
