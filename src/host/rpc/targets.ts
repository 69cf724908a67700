// The boards that `purslane rpc` can call.
import { setTimeout as sleep } from "node:timers/promises";
import type { BuildResult } from "../../compiler/build.ts";
import { UserError } from "../../base/errors.ts";
import { choosePort, listPorts } from "../serial/ports.ts";
import { openPort } from "../serial/open-port.ts";
import type { Target } from "./command.ts";

/** An emulator on a busy machine may be far slower than the chip. */
const EMULATED_TIMEOUT_MS = 60_000;
/** Firmware that has logged nothing by then has had time to enable its console anyway. */
const BOOT_MS = 1000;
const NEVER = new Promise<never>(() => {});

function handled(lost: Promise<never>): Promise<never> {
  lost.catch(() => {});
  return lost;
}

export async function serialTarget(port: string | undefined, baudRate: number): Promise<Target> {
  const link = await openPort(port ?? choosePort(await listPorts()).path, baudRate);
  const lost = link.closed.then(() => {
    throw new UserError(`${link.path} was disconnected`);
  });
  return { link, lost: handled(lost) };
}

export async function emulatedTarget({
  board,
  engine,
  imagePath,
  settings,
}: BuildResult): Promise<Target> {
  const { bootImage, requireEmulatedEngine } = await import("../../emulator/boot.ts");
  const { MachineLink } = await import("../../emulator/link.ts");
  requireEmulatedEngine(engine);
  const machine = await bootImage(board, imagePath, { demo: true, parts: settings.parts });
  const running = new MachineLink(machine);
  let hasSpoken = false;
  machine.onOutput(() => (hasSpoken = true));
  let isClosed = false;
  return {
    link: {
      write: (bytes) => running.write(bytes),
      onData: (listener) => running.onData(listener),
      async close() {
        isClosed = true;
        await running.close();
        await machine.close();
      },
    },
    replyTimeoutMs: EMULATED_TIMEOUT_MS,
    // Bytes sent before the UART is enabled would be lost, as on a board.
    async ready() {
      while (!hasSpoken && !isClosed && machine.timeUs < BOOT_MS * 1000) await sleep(1);
    },
    lost: handled(running.finished.then(() => NEVER)),
  };
}
