import { Status } from "../../core/status.ts";
import { Deadline } from "../deadline.ts";
import { claimPins, releasePins, type PinOwner } from "../pin-claims.ts";
import { awaitIdleBus, recoverBus, type BusPins } from "./bus-recovery.ts";
import { I2cFailure, Initiator, type InitiatorFeatures } from "./initiator.ts";
import type { Message } from "./message.ts";

export interface I2cOptions {
  /** 100 kHz by default. */
  readonly frequencyHz?: number;
}

export interface I2cPort extends PinOwner, InitiatorFeatures {
  /** Whether one transaction may address several targets. If not, that is Unimplemented. */
  readonly mixedAddresses?: boolean;
}

const STANDARD_MODE_HZ = 100_000;

/** An initiator on a chip's own controller. A driver adds only the register work. */
export abstract class I2cController extends Initiator implements BusPins {
  /** Runs from the start of the current call. */
  protected readonly deadline: Deadline = new Deadline();
  private frequencyHz: number;
  private enabled: boolean = false;
  private recoveries: number = 0;

  constructor(
    private readonly port: I2cPort,
    options: I2cOptions,
  ) {
    super(port);
    this.frequencyHz = options.frequencyHz ?? STANDARD_MODE_HZ;
  }

  abstract readSda(): boolean;
  abstract readScl(): boolean;
  abstract setManual(isManual: boolean): void;
  abstract driveSda(isHigh: boolean): void;
  abstract driveScl(isHigh: boolean): void;
  protected abstract supportsFrequency(frequencyHz: number): boolean;
  /** Resets and sets up the controller and its pins. Called again after a recovery or a timeout. */
  protected abstract startController(frequencyHz: number): Status;
  protected abstract stopController(): void;
  /** Runs checked, non-empty messages on an idle bus, and gives up once `deadline` has expired. */
  protected abstract runTransfer(messages: readonly Message[]): I2cFailure;

  override enable(): Status {
    if (this.enabled) return Status.Ok;
    if (!this.canRunAt(this.frequencyHz)) return Status.InvalidArgument;
    const status = claimPins(this.port);
    return status === Status.Ok ? this.restart() : status;
  }

  override disable(): Status {
    if (this.enabled) this.stopController();
    this.enabled = false;
    releasePins(this.port);
    return Status.Ok;
  }

  override setFrequency(frequencyHz: number): Status {
    if (!this.canRunAt(frequencyHz)) return Status.InvalidArgument;
    this.frequencyHz = frequencyHz;
    return this.enabled ? this.restart() : Status.Ok;
  }

  /** How often SDA was found held low and clocked free. */
  busRecoveries(): number {
    return this.recoveries;
  }

  protected doTransferFor(messages: readonly Message[], timeoutMs: number): Status {
    this.deadline.start(Math.ceil(timeoutMs * 1000));
    if (!this.enabled) return Status.FailedPrecondition;
    for (let i = 0; i < messages.length; i++) {
      const message = messages[i];
      // Not every controller can send an address alone, so none does.
      if (message.bytes.length === 0) return Status.InvalidArgument;
      const isSameTarget = message.isContinuation || message.address.equals(messages[0].address);
      if (!isSameTarget && !this.port.mixedAddresses) return Status.Unimplemented;
    }

    const busFailure = this.prepareBus();
    if (busFailure !== I2cFailure.None) return this.conclude(busFailure);
    const failure = this.runTransfer(messages);
    // A controller that was cut off in mid-byte would carry that into the next transfer.
    if (failure === I2cFailure.Timeout || failure === I2cFailure.ControllerError) {
      void this.restart();
    }
    return this.conclude(failure);
  }

  private prepareBus(): I2cFailure {
    let failure = awaitIdleBus(this, this.deadline);
    if (failure !== I2cFailure.BusStuck) return failure;
    failure = recoverBus(this, this.deadline);
    if (failure === I2cFailure.None) this.recoveries++;
    return this.restart() === Status.Ok ? failure : I2cFailure.ControllerError;
  }

  private canRunAt(frequencyHz: number): boolean {
    const isCount = frequencyHz > 0 && (frequencyHz | 0) === frequencyHz;
    return isCount && this.supportsFrequency(frequencyHz);
  }

  private restart(): Status {
    const status = this.startController(this.frequencyHz);
    this.enabled = status === Status.Ok;
    if (!this.enabled) releasePins(this.port);
    return status;
  }
}
