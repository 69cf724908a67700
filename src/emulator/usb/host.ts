import { Listeners } from "../../base/listeners.ts";
import { NS_PER_MS, type Scheduler } from "../scheduler.ts";
import { type Script, UsbBus } from "./bus.ts";
import type { UsbDevicePort } from "./device-port.ts";
import { Enumeration, NoAnswer, type UsbIdentity, type UsbSystem } from "./enumeration.ts";
import { SerialDriver } from "./serial-driver.ts";
import { broken, type ControlRequest, type Outcome } from "./transfers.ts";

export interface UsbHostOptions {
  /** Whose order of requests to follow. Linux's by default. */
  readonly system?: UsbSystem;
  /** With false, the board has power but no host until `plug`. */
  readonly plugged?: boolean;
  /** With false, no program opens the serial port until `open`. */
  readonly open?: boolean;
}

/** A real host waits 100 ms first. The other waits are the least that USB 2.0 allows (7.1.7). */
const DEBOUNCE_NS = 1 * NS_PER_MS;
const RESET_NS = 10 * NS_PER_MS;
const RECOVERY_NS = 10 * NS_PER_MS;
const RETRY_NS = 200 * NS_PER_MS;
const ATTEMPTS = 10;
const ADDRESSES = 127;
const BAUD_RATE = 115200;
const TOUCH_BAUD_RATE = 1200;
const ENDPOINT_REQUEST = 2;
const CLEAR_FEATURE = 1;

type Job = (session: Enumeration) => Script;

/**
 * A computer at the other end of the cable, with a program that opens the serial port whenever
 * there is one. What it is told to do happens in device time, as the board runs.
 */
export class UsbHost {
  /** What the device said of itself, while it is configured. */
  identity: UsbIdentity | undefined;
  /** How often the device was silent, so that the host began again with a bus reset. */
  retries = 0;
  /** Hears the moment that bytes arrive. */
  readonly arrivals: Listeners<Uint8Array>;
  private readonly bus: UsbBus;
  private readonly serial: SerialDriver;
  private readonly system: UsbSystem;
  private isPlugged: boolean;
  private isConnected = false;
  private wantsOpen: boolean;
  private lastAddress = 0;
  private session: Enumeration | undefined;
  private readonly jobs: Job[] = [];
  private isWorking = false;
  private chunks: Uint8Array[] = [];
  private readonly listeners = new Listeners<Uint8Array>();

  constructor(
    scheduler: Scheduler,
    private readonly device: UsbDevicePort,
    { system = "linux", plugged = true, open = true }: UsbHostOptions = {},
  ) {
    this.system = system;
    this.isPlugged = plugged;
    this.wantsOpen = open;
    this.bus = new UsbBus(scheduler, device);
    this.serial = new SerialDriver(scheduler, this.bus);
    this.arrivals = this.serial.received;
    this.arrivals.add((bytes) => this.chunks.push(bytes));
    device.changes.add(() => this.followCable());
  }

  get isOpen(): boolean {
    return this.serial.isOpen;
  }

  /** Whether the device has taken everything written. */
  get idle(): boolean {
    return !this.serial.hasUnsent;
  }

  plug(): void {
    this.isPlugged = true;
    this.followCable();
  }

  /** The board keeps its power, as if it had a supply of its own. */
  unplug(): void {
    this.isPlugged = false;
    this.followCable();
  }

  /** Resets the bus at once, even in the middle of a packet, and enumerates again. */
  resetBus(): void {
    this.forgetDevice();
    if (this.isConnected) this.work(0);
  }

  suspend(): void {
    this.bus.stopFrames();
  }

  resume(): void {
    if (this.isConnected) this.bus.startFrames();
  }

  open(): void {
    this.wantsOpen = true;
    this.queue((session) => this.settlePort(session));
  }

  close(): void {
    this.wantsOpen = false;
    this.queue((session) => this.settlePort(session));
  }

  /** With false, the port stays open but nothing takes the device's bytes. */
  setReading(reads: boolean): void {
    this.serial.setReading(reads);
  }

  /** Sets 1200 baud, which asks a board to reboot to its boot loader. */
  touch(): void {
    this.queue((session) => session.setLineCoding(TOUCH_BAUD_RATE));
  }

  /** Makes a request of your own once the device is configured. Bulk transfers pause meanwhile. */
  control(request: ControlRequest, done: (outcome: Outcome) => void): void {
    this.queue((session) => this.makeRequest(session, request, done));
  }

  /** Queues bytes, which leave once the port is open and as fast as the device takes them. */
  write(data: Uint8Array | string): void {
    const bytes = typeof data === "string" ? new TextEncoder().encode(data) : Uint8Array.from(data);
    this.serial.write(bytes);
  }

  /** Takes the bytes that have arrived and that no listener has had. */
  read(): Uint8Array {
    const bytes = new Uint8Array(Buffer.concat(this.chunks));
    this.chunks = [];
    return bytes;
  }

  onData(listener: (bytes: Uint8Array) => void): () => void {
    return this.listeners.add(listener);
  }

  /** Hands what has arrived to the listeners, if there are any. */
  flush(): void {
    if (this.chunks.length > 0 && !this.listeners.empty) this.listeners.emit(this.read());
  }

  private followCable(): void {
    const isConnected = this.isPlugged && this.device.isAttached;
    if (isConnected === this.isConnected) return;
    this.isConnected = isConnected;
    this.forgetDevice();
    if (isConnected) this.work(DEBOUNCE_NS);
  }

  private forgetDevice(): void {
    this.bus.clear();
    this.serial.close();
    this.identity = this.session = undefined;
    this.isWorking = false;
  }

  private queue(job: Job): void {
    this.jobs.push(job);
    if (this.isConnected && !this.isWorking) this.work(0);
  }

  private work(delayNs: number): void {
    this.isWorking = true;
    this.bus.run(this.doJobs(delayNs));
  }

  /** Endpoint 0 has one request at a time, so all that uses it goes through here. */
  private *doJobs(delayNs: number): Script {
    yield delayNs;
    for (let attempt = 1; !this.session || this.jobs.length > 0;) {
      try {
        if (!this.session) yield* this.enumerate();
        else yield* (this.jobs.shift() as Job)(this.session);
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
        if (attempt++ === ATTEMPTS) throw broken(`${error.message}; the host has given up`);
        this.retries++;
        this.serial.close();
        this.identity = this.session = undefined;
        yield RETRY_NS;
      }
    }
    this.isWorking = false;
  }

  private *enumerate(): Script {
    this.lastAddress = (this.lastAddress % ADDRESSES) + 1;
    const session = new Enumeration(this.lastAddress, () => this.driveReset());
    yield* session[this.system]();
    this.serial.connect(session.address, session.configuration);
    this.session = session;
    this.identity = session.identity;
    yield* this.settlePort(session);
  }

  private *driveReset(): Script {
    this.bus.stopFrames();
    this.device.busReset();
    yield RESET_NS;
    this.bus.startFrames();
    yield RECOVERY_NS;
  }

  private *settlePort(session: Enumeration): Script {
    if (this.wantsOpen === this.isOpen) return;
    if (this.isOpen) {
      yield* session.setLines(false);
      this.serial.close();
    } else {
      yield* session.setLines(true);
      this.serial.open();
      yield* session.setLineCoding(BAUD_RATE);
    }
  }

  private *makeRequest(
    session: Enumeration,
    request: ControlRequest,
    done: (outcome: Outcome) => void,
  ): Script {
    this.serial.stopTransfers();
    const outcome = yield* session.control(request);
    const clearsHalt =
      request.requestType === ENDPOINT_REQUEST && request.request === CLEAR_FEATURE;
    if (clearsHalt && typeof outcome !== "string") this.serial.resetToggle(request.index ?? 0);
    this.serial.startTransfers();
    done(outcome);
  }
}
