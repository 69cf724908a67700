// A Link that outlives its port: it waits for a board that was reset or unplugged to come back.
import { setTimeout as sleep } from "node:timers/promises";
import { Listeners } from "../../base/listeners.ts";
import { UserError } from "../../base/errors.ts";
import type { Link } from "../../base/link.ts";
import { openPort } from "./open-port.ts";
import { NoSuchPortError } from "./port-errors.ts";
import { choosePort, findAgain, listPorts, type PortInfo } from "./ports.ts";
import type { SerialLink } from "./serial-link.ts";
import { isTcpPort } from "./tcp-link.ts";

const RETRY_MS = 100;
/** udev grants access a moment after a port appears, so the first refusals mean nothing. */
const QUIET_FAILURES = 20;

export interface FollowOptions {
  /** By default, the only USB serial port. */
  port?: string;
  baudRate?: number;
  onConnect?(path: string): void;
  onDisconnect?(path: string): void;
  /** Told once in each outage why the port still cannot be opened. */
  onProblem?(problem: UserError): void;
  listPorts?(): Promise<PortInfo[]>;
}

export class FollowedPort implements Link {
  readonly #options: FollowOptions;
  readonly #listPorts: () => Promise<PortInfo[]>;
  readonly #listeners = new Listeners<Uint8Array>();
  readonly #stop = new AbortController();
  #current: SerialLink | undefined;
  #following: Promise<void> | undefined;

  constructor(options: FollowOptions) {
    this.#options = options;
    this.#listPorts = options.listPorts ?? listPorts;
  }

  /** Connects for the first time, or throws the reason why it could not within `waitMs`. */
  async open(waitMs = 0): Promise<void> {
    const deadline = Date.now() + waitMs;
    while (!this.#closing) {
      try {
        const known = await this.#identify();
        const link = await this.#open(known.path);
        this.#following = this.#follow(known, link);
        return;
      } catch (error) {
        if (!(error instanceof UserError) || Date.now() >= deadline) throw error;
        await sleep(RETRY_MS);
      }
    }
  }

  onData(listener: (bytes: Uint8Array) => void): () => void {
    return this.#listeners.add(listener);
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#current?.write(bytes) ?? Promise.reject(new UserError("the port is disconnected"));
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await this.#current?.close();
    await this.#following;
  }

  get #closing(): boolean {
    return this.#stop.signal.aborted;
  }

  #open(path: string): Promise<SerialLink> {
    return openPort(path, this.#options.baudRate, this.#stop.signal);
  }

  async #identify(): Promise<PortInfo> {
    const path = this.#options.port;
    if (path !== undefined && isTcpPort(path)) return { path };
    const ports = await this.#listPorts();
    if (path === undefined) return choosePort(ports);
    // A port that the user named is followed to another name only on its serial number.
    return ports.find((port) => port.path === path && port.serialNumber) ?? { path };
  }

  async #follow(known: PortInfo, first: SerialLink): Promise<void> {
    for (let link: SerialLink | undefined = first; link; link = await this.#reopen(known)) {
      if (this.#closing) return link.close();
      this.#current = link;
      link.onData((bytes) => this.#listeners.emit(bytes));
      this.#options.onConnect?.(link.path);
      await link.closed;
      this.#current = undefined;
      if (!this.#closing) this.#options.onDisconnect?.(link.path);
    }
  }

  async #reopen(known: PortInfo): Promise<SerialLink | undefined> {
    let failures = 0;
    while (!this.#closing) {
      await sleep(RETRY_MS);
      try {
        const path = findAgain(known, known.vendorId ? await this.#listPorts() : []);
        if (path !== undefined) return await this.#open(path);
      } catch (error) {
        const worthTelling = error instanceof UserError && !(error instanceof NoSuchPortError);
        if (worthTelling && ++failures === QUIET_FAILURES) this.#options.onProblem?.(error);
      }
    }
    return undefined;
  }
}
