import { Listeners } from "../../base/listeners.ts";
import { NS_PER_MS, type Scheduler } from "../scheduler.ts";
import type { Script, UsbBus } from "./bus.ts";
import type { Endpoint, SerialConfiguration } from "./descriptors.ts";
import { broken, type Outcome, Pipe } from "./transfers.ts";

/** Linux's cdc-acm reads in transfers of two packets. */
const PACKETS_PER_READ = 2;
/** A program sets a port up after opening it, and that discards what has come meanwhile. */
const SETTING_UP_NS = 5 * NS_PER_MS;

interface Pipes {
  readonly notifications: Pipe;
  readonly bulkIn: Pipe;
  readonly bulkOut: Pipe;
}

/** The bytes of a serial port, and the bulk transfers that move them while it is open. */
export class SerialDriver {
  /** Hears each transfer from the device as it completes. */
  readonly received = new Listeners<Uint8Array>();
  private pipes: Pipes | undefined;
  private readonly unsent: Uint8Array[] = [];
  private transfer: number[] = [];
  private openedNs: number | undefined;
  private reads = true;
  private stopReader: (() => void) | undefined;
  private stopWriter: (() => void) | undefined;
  private stopListener: (() => void) | undefined;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly bus: UsbBus,
  ) {}

  get isOpen(): boolean {
    return this.openedNs !== undefined;
  }

  get hasUnsent(): boolean {
    return this.unsent.length > 0;
  }

  /** For a device that has just been configured. */
  connect(address: number, { notifications, bulkIn, bulkOut }: SerialConfiguration): void {
    const pipe = (to: Endpoint): Pipe => new Pipe(address, to.number, to.maxPacketBytes);
    this.pipes = {
      notifications: pipe(notifications),
      bulkIn: pipe(bulkIn),
      bulkOut: pipe(bulkOut),
    };
  }

  /** The device does the same for CLEAR_FEATURE(ENDPOINT_HALT). */
  resetToggle(endpointAddress: number): void {
    const { notifications, bulkIn, bulkOut } = this.pipes ?? {};
    for (const pipe of endpointAddress & 0x80 ? [notifications, bulkIn] : [bulkOut]) {
      if (pipe?.endpoint === (endpointAddress & 0xf)) pipe.toggle = 0;
    }
  }

  open(): void {
    this.openedNs = this.scheduler.nowNs;
    this.startTransfers();
  }

  close(): void {
    this.stopTransfers();
    this.openedNs = undefined;
  }

  setReading(reads: boolean): void {
    this.reads = reads;
    this.stopTransfers();
    this.startTransfers();
  }

  write(bytes: Uint8Array): void {
    if (bytes.length > 0) this.unsent.push(bytes);
    this.startTransfers();
  }

  startTransfers(): void {
    const { pipes, bus } = this;
    if (!pipes || !this.isOpen) return;
    this.stopListener ??= bus.run(this.listen(pipes.notifications));
    if (this.reads) this.stopReader ??= bus.run(this.read(pipes.bulkIn));
    if (this.hasUnsent) this.stopWriter ??= bus.run(this.send(pipes.bulkOut));
  }

  /** A transfer that is cancelled gives up what it has so far. */
  stopTransfers(): void {
    for (const stop of [this.stopListener, this.stopReader, this.stopWriter]) stop?.();
    this.stopListener = this.stopReader = this.stopWriter = undefined;
    this.endTransfer();
  }

  private *listen(pipe: Pipe): Script {
    for (;;) demand(pipe, yield* pipe.read());
  }

  private *read(pipe: Pipe): Script {
    for (;;) {
      const packet = demand(pipe, yield* pipe.read());
      const size = this.transfer.push(...packet);
      const isShort = packet.length < pipe.maxPacketBytes;
      if (isShort || size === PACKETS_PER_READ * pipe.maxPacketBytes) this.endTransfer();
    }
  }

  private endTransfer(): void {
    const bytes = Uint8Array.from(this.transfer);
    this.transfer = [];
    if (bytes.length > 0 && this.settingUpNs() === 0) this.received.emit(bytes);
  }

  private settingUpNs(): number {
    return Math.max(0, (this.openedNs ?? 0) + SETTING_UP_NS - this.scheduler.nowNs);
  }

  private *send(pipe: Pipe): Script {
    yield this.settingUpNs();
    for (const { unsent } = this; unsent.length > 0;) {
      demand(pipe, yield* pipe.write(unsent[0].subarray(0, pipe.maxPacketBytes)));
      if (unsent[0].length > pipe.maxPacketBytes)
        unsent[0] = unsent[0].subarray(pipe.maxPacketBytes);
      else unsent.shift();
    }
    this.stopWriter = undefined;
  }
}

function demand({ endpoint }: Pipe, outcome: Outcome): Uint8Array {
  if (typeof outcome !== "string") return outcome;
  throw broken(
    `EP${endpoint} of the open serial port gave ${outcome === "stall" ? "a stall" : outcome}`,
  );
}
