// The serial port of the board that is being flashed, which a USB console takes away and gives back.
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../base/errors.ts";
import type { UsbIds } from "../../formats/usb-console.ts";
import { FollowedPort } from "../serial/follow.ts";
import { choosePort, describePort, isSamePort, listPorts, type PortInfo } from "../serial/ports.ts";
import { openSerial } from "../serial/serial-link.ts";

/** Ours by default, and pico-sdk's, whose firmware heeds the touch too. */
const USUAL_IDS: UsbIds = { vendorId: 0x2e8a, productId: 0x000a };
const TOUCH_BAUD_RATE = 1200;
const DEPARTURE_DEADLINE_MS = 5000;
const POLL_MS = 100;

export interface BoardPortOptions {
  readonly port?: string;
  readonly baud: number;
  listPorts?(): Promise<PortInfo[]>;
}

function hasIds({ vendorId = "", productId = "" }: PortInfo, ids: UsbIds): boolean {
  return parseInt(vendorId, 16) === ids.vendorId && parseInt(productId, 16) === ids.productId;
}

export class BoardPort {
  private serialNumber: string | undefined;
  /** Other boards' ports, which were there while this board was in BOOTSEL. */
  private others: PortInfo[] = [];
  private readonly list: () => Promise<PortInfo[]>;

  /** @param ids those of the new firmware's console, if that is USB. */
  constructor(
    private readonly options: BoardPortOptions,
    private readonly ids: UsbIds | undefined,
  ) {
    this.list = options.listPorts ?? listPorts;
  }

  /** The name to monitor it by. Undefined if it is followed by serial number, as names may change. */
  async lastingName(): Promise<string | undefined> {
    const { port } = this.options;
    if (port === undefined || !this.ids) return port;
    this.serialNumber = (await this.findUsbConsole())?.serialNumber;
    return this.serialNumber === undefined ? port : undefined;
  }

  /** @returns undefined if the firmware is going to BOOTSEL; else why it is not. */
  async requestBootsel(): Promise<string | undefined> {
    try {
      const port = await this.findUsbConsole();
      if (!port) return await this.askByRpc();
      const refusal = await this.touch(port);
      // A port that the system does not describe may as well lead to a UART.
      return refusal && port.vendorId === undefined ? await this.askByRpc() : refusal;
    } catch (error) {
      if (error instanceof UserError) return error.message;
      throw error;
    }
  }

  /** For the moment before the board is written to. */
  async noteOtherBoards(): Promise<void> {
    this.others = await this.list();
  }

  /** The ports that can be the new firmware's console. */
  async candidates(): Promise<PortInfo[]> {
    const { ids, serialNumber, others } = this;
    const isNamed = this.options.port !== undefined;
    const ports = await this.list();
    if (!ids || (isNamed && serialNumber === undefined)) return ports;
    const alike = ports.filter((port) => hasIds(port, ids));
    const same = alike.filter((port) => serialNumber && port.serialNumber === serialNumber);
    if (same.length > 0) return same;
    // It was in BOOTSEL from the start, or its last firmware had another serial number.
    const isOther = (port: PortInfo): boolean =>
      others.some((other) => other.path === port.path && other.serialNumber === port.serialNumber);
    return alike.filter((port) => !isOther(port));
  }

  /** The touch would reboot an Arduino too, so an unnamed port must have the right ids. */
  private async findUsbConsole(): Promise<PortInfo | undefined> {
    const { ids, options } = this;
    const path = options.port;
    const ports = await this.list();
    const consoles = ports.filter((port) => hasIds(port, USUAL_IDS) || (ids && hasIds(port, ids)));
    if (path === undefined) return consoles.length > 0 ? choosePort(consoles) : undefined;
    const named = ports.find((port) => isSamePort(port.path, path));
    if (named) return consoles.includes(named) ? named : undefined;
    return ids && existsSync(path) ? { path } : undefined;
  }

  private async touch(port: PortInfo): Promise<string | undefined> {
    let refusal = `${describePort(port)} stayed when it was opened at ${TOUCH_BAUD_RATE} baud`;
    try {
      await (await openSerial(port.path, TOUCH_BAUD_RATE)).close();
    } catch (error) {
      // The board may leave before the port is set up, which makes opening it fail.
      if (!(error instanceof UserError)) throw error;
      refusal = error.message;
    }
    const deadline = Date.now() + DEPARTURE_DEADLINE_MS;
    while (await this.isPresent(port)) {
      if (Date.now() >= deadline) return refusal;
      await sleep(POLL_MS);
    }
    this.serialNumber = port.serialNumber;
    return undefined;
  }

  private async isPresent({ path, vendorId }: PortInfo): Promise<boolean> {
    if (vendorId === undefined) return existsSync(path);
    return (await this.list()).some((port) => port.path === path);
  }

  private async askByRpc(): Promise<string | undefined> {
    const { requestBootloader } = await import("../rpc/reboot.ts");
    const { port, baud } = this.options;
    const link = new FollowedPort({ port, baudRate: baud, listPorts: this.list });
    try {
      await link.open();
      return await requestBootloader(link);
    } finally {
      await link.close();
    }
  }
}
