import { Status } from "../../core/status.ts";
import type { Float, Uint32 } from "../../core/types.ts";
import { micros } from "../clock.ts";
import { Deadline } from "../deadline.ts";
import { maskInterrupts, restoreInterrupts } from "../interrupts.ts";
import { EnableReminder } from "../enable-reminder.ts";
import { claimPins, releasePins, type PinOwner } from "../pin-claims.ts";
import type { Address } from "./address.ts";
import { AwaitedTransfers } from "./awaited-transfers.ts";
import { BackgroundTransfer } from "./background-transfer.ts";
import { awaitIdleBus, recoverBus, type BusPins } from "./bus-recovery.ts";
import {
  checkTransfer,
  I2cFailure,
  Initiator,
  isTimeout,
  type InitiatorFeatures,
} from "./initiator.ts";
import type { Message } from "./message.ts";
import {
  SEGMENT_FIRST,
  SEGMENT_LAST,
  SEGMENT_READ,
  SEGMENT_TEN_BIT,
  segmentFlags,
  UNDER_WAY,
  type I2cSteps,
} from "./steps.ts";

export interface I2cOptions {
  /** 100 kHz by default. */
  readonly frequencyHz?: number;
}

export interface I2cPort extends PinOwner, InitiatorFeatures {
  /** Whether one transaction may address several targets. If not, that is Unimplemented. */
  readonly mixedAddresses?: boolean;
  /** The interrupts that `I2cSteps.armInterrupt` turns on. */
  readonly irqs: readonly number[];
}

const STANDARD_MODE_HZ = 100_000;

/**
 * An initiator on a chip's own controller, which takes ten-bit addresses and continuations.
 * A driver adds only the register work.
 */
export abstract class I2cController extends Initiator implements BusPins {
  /** @internal Of the transaction that has the controller. */
  readonly deadline: Deadline = new Deadline();
  /** @internal */
  readonly steps: I2cSteps;
  private readonly reminder: EnableReminder;
  private readonly mixesAddresses: boolean;
  /** Native code sees only the transfer that is under way; the queue is interpreted. */
  protected background: BackgroundTransfer | undefined = undefined;
  private awaited: AwaitedTransfers | undefined = undefined;
  private frequencyHz: number;
  private enabled: boolean = false;
  /** A call is using the controller. Only a handler that interrupted it can find this set. */
  private isSeized: boolean = false;
  private recoveries: Uint32 = 0;

  constructor(
    private readonly port: I2cPort,
    options: I2cOptions,
    createSteps: (deadline: Deadline) => I2cSteps,
  ) {
    super(port);
    this.frequencyHz = options.frequencyHz ?? STANDARD_MODE_HZ;
    this.mixesAddresses = port.mixedAddresses === true;
    this.reminder = new EnableReminder(port);
    this.steps = createSteps(this.deadline);
  }

  abstract readSda(): boolean;
  abstract readScl(): boolean;
  abstract setManual(isManual: boolean): void;
  abstract driveSda(isHigh: boolean): void;
  abstract driveScl(isHigh: boolean): void;
  protected abstract supportsFrequency(frequencyHz: number): boolean;
  /** Works out the timing, sets up the pins, and resets the controller. */
  protected abstract startController(frequencyHz: number): Status;
  /** Resets it to what `startController` chose, after a recovery or a timeout. False if it failed. */
  protected abstract resetController(): boolean;
  protected abstract stopController(): void;

  override enable(): Status {
    if (this.enabled) return Status.Ok;
    this.reminder.dismiss();
    if (!this.canRunAt(this.frequencyHz)) return Status.InvalidArgument;
    const status = claimPins(this.port);
    return status === Status.Ok ? this.start() : status;
  }

  override disable(): Status {
    const wasEnabled = this.enabled;
    this.enabled = false;
    this.awaited?.cancelAll();
    if (wasEnabled) this.stopController();
    releasePins(this.port);
    return Status.Ok;
  }

  /** FailedPrecondition while an awaited transfer is pending. */
  override setFrequency(frequencyHz: number): Status {
    if (!this.canRunAt(frequencyHz)) return Status.InvalidArgument;
    if (this.awaited?.isPending()) return Status.FailedPrecondition;
    this.frequencyHz = frequencyHz;
    return this.enabled ? this.start() : Status.Ok;
  }

  /** How often SDA was found held low and clocked free. */
  busRecoveries(): number {
    return this.recoveries;
  }

  /** @native */
  override writeReadFor(
    address: Address,
    bytes: Uint8Array,
    buffer: Uint8Array,
    timeoutMs: Float,
  ): Status {
    void this.conclude(I2cFailure.None);
    if (!isTimeout(timeoutMs) || (bytes.length | buffer.length) === 0)
      return Status.InvalidArgument;
    return this.writeRead(address, bytes, buffer, Math.ceil(timeoutMs * 1000) | 0);
  }

  override transferAsync(messages: readonly Message[], timeoutMs: number): Promise<Status> {
    let status = checkTransfer(this.features, messages, timeoutMs);
    if (status === Status.Ok) status = this.checkSegments(messages);
    if (status === Status.Ok) {
      this.background ??= new BackgroundTransfer(this);
      this.awaited ??= new AwaitedTransfers(this, this.background, this.port.irqs);
      return this.awaited.add(messages, timeoutMs);
    }
    void this.conclude(I2cFailure.None);
    return Promise.resolve(status);
  }

  /**
   * @internal Takes the controller, starts the deadline, and waits for an idle bus.
   * After Ok, the caller must `letGo` of it.
   * @native
   */
  seize(timeoutUs: number): Status {
    if (!this.enabled) return this.reminder.refuse();
    const state = maskInterrupts();
    const wasSeized = this.isSeized;
    this.isSeized = true;
    restoreInterrupts(state);
    if (wasSeized) return Status.Unavailable;

    const startUs = micros();
    const background = this.background;
    let failure = I2cFailure.Timeout;
    if (background === undefined || background.outwait(startUs, timeoutUs)) {
      this.deadline.startAt(startUs, timeoutUs);
      failure = this.prepareBus();
    }
    if (failure === I2cFailure.None) return Status.Ok;
    this.letGo();
    return this.conclude(failure);
  }

  /** @internal */
  letGo(): void {
    this.isSeized = false;
  }

  /** @internal Ends a transaction, and leaves the controller ready for the next. */
  closeTransaction(failure: I2cFailure): I2cFailure {
    const outcome = this.steps.endTransaction(failure);
    // A controller that was cut off in mid-byte would carry that into the next transfer.
    if (outcome === I2cFailure.Timeout || outcome === I2cFailure.ControllerError) {
      this.resetController();
    }
    return outcome;
  }

  /** @internal */
  statusOfAwaited(failure: I2cFailure): Status {
    return this.conclude(failure);
  }

  protected doTransferFor(messages: readonly Message[], timeoutMs: Float): Status {
    let status = this.checkSegments(messages);
    if (status === Status.Ok) status = this.seize(Math.ceil(timeoutMs * 1000) | 0);
    if (status !== Status.Ok) return status;
    let failure = I2cFailure.None;
    for (let i = 0; i < messages.length && failure === I2cFailure.None; i++) {
      const message = messages[i];
      failure = this.runSegment(message.address.value, segmentFlags(messages, i), message.bytes);
    }
    return this.end(failure);
  }

  private checkSegments(messages: readonly Message[]): Status {
    if (!this.enabled) return this.reminder.refuse();
    for (let i = 0; i < messages.length; i++) {
      const message = messages[i];
      // Not every controller can send an address alone, so none does.
      if (message.bytes.length === 0) return Status.InvalidArgument;
      const isSameTarget = message.isContinuation || message.address.equals(messages[0].address);
      if (!isSameTarget && !this.mixesAddresses) return Status.Unimplemented;
    }
    return Status.Ok;
  }

  private writeRead(
    address: Address,
    bytes: Uint8Array,
    buffer: Uint8Array,
    timeoutUs: number,
  ): Status {
    const status = this.seize(timeoutUs);
    if (status !== Status.Ok) return status;
    const width = address.isTenBit ? SEGMENT_TEN_BIT : 0;
    const writes = bytes.length > 0;
    const reads = buffer.length > 0;
    let failure = I2cFailure.None;
    if (writes) {
      failure = this.runSegment(
        address.value,
        width | SEGMENT_FIRST | (reads ? 0 : SEGMENT_LAST),
        bytes,
      );
    }
    if (reads && failure === I2cFailure.None) {
      const flags = width | SEGMENT_READ | SEGMENT_LAST | (writes ? 0 : SEGMENT_FIRST);
      failure = this.runSegment(address.value, flags, buffer);
    }
    return this.end(failure);
  }

  /** @native */
  private runSegment(address: number, flags: number, bytes: Uint8Array): I2cFailure {
    const steps = this.steps;
    const failure = steps.beginSegment(address, flags);
    if (failure !== I2cFailure.None) return failure;
    for (;;) {
      // Asked first, so that time spent in an interrupt cannot fail a step that is done.
      const isLate = this.deadline.expired();
      const outcome = steps.moveSegment(bytes, 0, bytes.length);
      if (outcome !== UNDER_WAY) return outcome;
      if (isLate) return I2cFailure.Timeout;
    }
  }

  /** @native */
  private end(failure: I2cFailure): Status {
    const outcome = this.closeTransaction(failure);
    this.letGo();
    return this.conclude(outcome);
  }

  private prepareBus(): I2cFailure {
    let failure = awaitIdleBus(this, this.deadline);
    if (failure !== I2cFailure.BusStuck) return failure;
    failure = recoverBus(this, this.deadline);
    if (failure === I2cFailure.None) this.recoveries = (this.recoveries + 1) >>> 0;
    return this.resetController() ? failure : I2cFailure.ControllerError;
  }

  private canRunAt(frequencyHz: number): boolean {
    const isCount = frequencyHz > 0 && (frequencyHz | 0) === frequencyHz;
    return isCount && this.supportsFrequency(frequencyHz);
  }

  private start(): Status {
    // No handler may begin a transfer on a controller that is half set up.
    this.enabled = false;
    const status = this.startController(this.frequencyHz);
    this.enabled = status === Status.Ok;
    if (!this.enabled) releasePins(this.port);
    return status;
  }
}
