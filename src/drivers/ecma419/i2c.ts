import { Status } from "../../core/status.ts";
import { Deadline } from "../../io/deadline.ts";
import type { I2cOptions } from "../../io/i2c/i2c-controller.ts";
import { I2cFailure, Initiator } from "../../io/i2c/initiator.ts";
import { Message } from "../../io/i2c/message.ts";
import { claimPins, releasePins, type PinOwner } from "../../io/pin-claims.ts";
import { open, pinNames, type I2cClass, type PinSpecifier, type PortSpecifier } from "./classes.ts";

export interface Ecma419I2cOptions extends I2cOptions {
  readonly io: I2cClass;
  readonly data: PinSpecifier;
  readonly clock: PinSpecifier;
  readonly port?: PortSpecifier;
}

/** The typings omit these two. `writeRead` is the Moddable SDK's own. */
type Target = InstanceType<I2cClass> & {
  close(): void;
  writeRead?(bytes: Uint8Array, buffer: Uint8Array, stopBetween: boolean): unknown;
};

const NAME = "an I2C bus";
const STANDARD_MODE_HZ = 100_000;
const HIGH_SPEED_MODE_HZ = 3_400_000;

/** An `Initiator` on ECMA-419's I2C, of which each instance serves one seven-bit address. */
export class Ecma419I2c extends Initiator {
  private readonly owner: PinOwner;
  private readonly deadline: Deadline = new Deadline();
  private frequencyHz: number;
  private enabled: boolean = false;
  /** Kept from the last transfer, with what it was made for. */
  private target: Target | undefined = undefined;
  private targetAddress: number = 0;
  private targetTimeoutMs: number = 0;

  constructor(private readonly options: Ecma419I2cOptions) {
    super({ noStart: true });
    this.owner = { name: NAME, pins: pinNames([options.data, options.clock]) };
    this.frequencyHz = options.frequencyHz ?? STANDARD_MODE_HZ;
  }

  override enable(): Status {
    if (this.enabled) return Status.Ok;
    if (!isFrequency(this.frequencyHz)) return Status.InvalidArgument;
    const status = claimPins(this.owner);
    if (status !== Status.Ok) return status;
    // Making an instance sends nothing, and shows whether the host takes these pins.
    this.enabled = this.targetFor(0, 1) !== undefined;
    if (this.enabled) return Status.Ok;
    releasePins(this.owner);
    return Status.FailedPrecondition;
  }

  override disable(): Status {
    this.closeTarget();
    this.enabled = false;
    releasePins(this.owner);
    return Status.Ok;
  }

  override setFrequency(frequencyHz: number): Status {
    if (!isFrequency(frequencyHz)) return Status.InvalidArgument;
    this.closeTarget();
    this.frequencyHz = frequencyHz;
    return Status.Ok;
  }

  protected doTransferFor(messages: readonly Message[], timeoutMs: number): Status {
    this.deadline.start(Math.ceil(timeoutMs * 1000));
    if (!this.enabled) return Status.FailedPrecondition;
    const { address } = messages[0];
    for (const message of messages) {
      if (message.bytes.length === 0) return Status.InvalidArgument;
      if (!message.isContinuation && !message.address.equals(address)) return Status.Unimplemented;
    }

    const target = this.targetFor(address.value, Math.max(1, Math.ceil(timeoutMs)));
    if (target === undefined) return this.conclude(I2cFailure.ControllerError);
    let failure: I2cFailure;
    try {
      failure = this.run(target, joinContinuations(messages));
    } catch {
      // A host's error does not say what went wrong. A missing part is by far the likeliest.
      failure = this.deadline.expired() ? I2cFailure.Timeout : I2cFailure.AddressNack;
    }
    // The transaction may have been left open.
    if (failure === I2cFailure.Timeout) this.closeTarget();
    return this.conclude(failure);
  }

  private run(target: Target, messages: readonly Message[]): I2cFailure {
    // The ESP32's class ignores `stop`, so only this gives it a repeated START.
    if (target.writeRead && messages.length === 2 && !messages[0].isRead && messages[1].isRead) {
      target.writeRead(messages[0].bytes, messages[1].bytes, false);
      return I2cFailure.None;
    }
    for (let i = 0; i < messages.length; i++) {
      if (i > 0 && this.deadline.expired()) return I2cFailure.Timeout;
      const { bytes, isRead } = messages[i];
      const isLast = i === messages.length - 1;
      if (isRead) target.read(bytes, isLast);
      else target.write(bytes, isLast);
    }
    return I2cFailure.None;
  }

  private targetFor(address: number, timeoutMs: number): Target | undefined {
    if (address !== this.targetAddress || timeoutMs !== this.targetTimeoutMs) this.closeTarget();
    if (this.target === undefined) {
      const { io, data, clock, port } = this.options;
      const options = { data, clock, port, address, hz: this.frequencyHz, timeout: timeoutMs };
      this.target = open(NAME, io, options) as Target | undefined;
      this.targetAddress = address;
      this.targetTimeoutMs = timeoutMs;
    }
    return this.target;
  }

  private closeTarget(): void {
    this.target?.close();
    this.target = undefined;
  }
}

function isFrequency(hz: number): boolean {
  return hz > 0 && hz <= HIGH_SPEED_MODE_HZ && (hz | 0) === hz;
}

/** Every write of ECMA-419 begins with a START, so a continuation joins the write before it. */
function joinContinuations(messages: readonly Message[]): Message[] {
  const joined: Message[] = [];
  for (let first = 0, end = 1; first < messages.length; first = end++) {
    let size = messages[first].bytes.length;
    while (end < messages.length && messages[end].isContinuation) {
      size += messages[end++].bytes.length;
    }
    if (end === first + 1) {
      joined.push(messages[first]);
      continue;
    }
    const bytes = new Uint8Array(size);
    for (let i = end - 1; i >= first; i--) {
      size -= messages[i].bytes.length;
      bytes.set(messages[i].bytes, size);
    }
    joined.push(Message.write(messages[first].address, bytes));
  }
  return joined;
}
