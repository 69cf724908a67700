// Flashing together with the board's console: a request to reboot before it, the monitor after.
import type { BoardInfo } from "../../boards/catalog.ts";
import { UserError } from "../../base/errors.ts";
import { LiveMonitor, type LiveOptions } from "../monitor/live.ts";
import { FollowedPort } from "../serial/follow.ts";
import { NoSuchPortError } from "../serial/port-errors.ts";
import { flash, type FlashOptions } from "./flash.ts";
import { progressOn } from "./progress.ts";

/** For a port that only the new firmware provides. */
const PORT_DEADLINE_MS = 5000;

export interface SessionOptions extends FlashOptions, LiveOptions {
  reboot: boolean;
  monitor?: boolean;
}

async function askForBootsel({ port, baud }: SessionOptions): Promise<string | undefined> {
  const { requestBootloader } = await import("../rpc/reboot.ts");
  const link = new FollowedPort({ port, baudRate: baud });
  try {
    await link.open();
    return await requestBootloader(link);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  } finally {
    await link.close();
  }
}

export async function flashAndMonitor(
  imagePath: string,
  board: BoardInfo,
  options: SessionOptions,
): Promise<void> {
  const live = options.monitor ? new LiveMonitor(options) : undefined;
  let isListening = false;

  /** The firmware starts the moment it is written, so the port is opened first. */
  async function listenEarly(): Promise<void> {
    try {
      await live?.port.open();
      isListening = true;
    } catch (error) {
      if (!(error instanceof NoSuchPortError)) throw error;
    }
  }

  const requestBootsel = options.reboot ? () => askForBootsel(options) : undefined;
  const hooks = { requestBootsel, beforeWriting: listenEarly };
  try {
    await flash(imagePath, board, { ...options, ...hooks }, progressOn(process.stderr));
    if (!isListening) await live?.port.open(PORT_DEADLINE_MS);
    await live?.untilInterrupted();
  } finally {
    await live?.close();
  }
}
