// Flashing together with the board's console: a request to reboot before it, the monitor after.
import type { BoardInfo } from "../../boards/catalog.ts";
import { UserError } from "../../base/errors.ts";
import type { Link } from "../../base/link.ts";
import { usbConsoleOf, type UsbIds } from "../../formats/usb-console.ts";
import { LiveMonitor, type LiveOptions } from "../monitor/live.ts";
import { NoSuchPortError } from "../serial/port-errors.ts";
import type { PortInfo } from "../serial/ports.ts";
import { BoardPort } from "./board-port.ts";
import { isWsl, THIS_SYSTEM } from "./drives.ts";
import { flash, type FlashOptions } from "./flash.ts";
import { isImagePath, loadImage } from "./image.ts";
import { progressOn } from "./progress.ts";

/** For a port that only the new firmware provides. Windows sets up a driver the first time. */
const PORT_DEADLINE_MS = process.platform === "win32" ? 30_000 : 10_000;

export interface SessionOptions extends FlashOptions, LiveOptions {
  reboot: boolean;
  monitor?: boolean;
  /** Has the monitored console until it resolves. By default it is shown until Ctrl-C. */
  useConsole?(link: Link): Promise<void>;
}

function usbConsoleIn(imagePath: string, board: BoardInfo): UsbIds | undefined {
  if (board.chip !== "rp2040" || !isImagePath(imagePath)) return undefined;
  return usbConsoleOf(loadImage(imagePath, board).bytes);
}

async function noUsbPortError({ system = THIS_SYSTEM }: SessionOptions): Promise<UserError> {
  const advice = (await isWsl(system))
    ? "Windows keeps it from WSL until you run `usbipd bind --busid ID` and `usbipd attach --wsl " +
      "--auto-attach --busid ID` there, with the ID from `usbipd list`"
    : "replug the board";
  return new UserError(
    `the board is flashed, but its USB serial port has not appeared; ${advice}, ` +
      "and then run: purslane monitor",
  );
}

export async function flashAndMonitor(
  imagePath: string,
  board: BoardInfo,
  options: SessionOptions,
): Promise<void> {
  const usbIds = usbConsoleIn(imagePath, board);
  const port = new BoardPort(options, usbIds);
  const listPorts = (): Promise<PortInfo[]> => port.candidates();
  const live = options.monitor
    ? new LiveMonitor({ ...options, port: await port.lastingName(), listPorts })
    : undefined;
  let isListening = false;

  /** On a UART the first logs leave at once, so the port is opened first. USB keeps them. */
  async function beforeWriting(): Promise<void> {
    if (!live) return;
    // Under a probe the board is still there, and cannot be told from the others.
    if (usbIds && options.probe === undefined) await port.noteOtherBoards();
    if (usbIds) return;
    try {
      await live.port.open();
      isListening = true;
    } catch (error) {
      if (!(error instanceof NoSuchPortError)) throw error;
    }
  }

  const requestBootsel = options.reboot ? () => port.requestBootsel() : undefined;
  const hooks = { requestBootsel, beforeWriting };
  try {
    await flash(imagePath, board, { ...options, ...hooks }, progressOn(process.stderr));
    if (!isListening) await live?.port.open(PORT_DEADLINE_MS);
    if (live) await (options.useConsole?.(live.port) ?? live.untilInterrupted());
  } catch (error) {
    throw usbIds && error instanceof NoSuchPortError ? await noUsbPortError(options) : error;
  } finally {
    await live?.close();
  }
}
