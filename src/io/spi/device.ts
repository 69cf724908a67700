import { Status } from "../../core/status.ts";
import type { DigitalOut } from "../digital-io/digital-io.ts";
import { EnableReminder } from "../enable-reminder.ts";
import type { SpiInitiator, SpiMode } from "./initiator.ts";

export interface SpiConfig {
  /** The most that the part allows. The bus runs at the fastest rate that it has up to this. */
  readonly frequencyHz: number;
  /** 0 by default. */
  readonly mode?: SpiMode;
  /** 8 by default. The high bit goes first. */
  readonly bitsPerWord?: 8 | 16;
}

const HIGHEST_HZ = 0x7fffffff;

/** One part on a bus, with its own chip select, rate and mode. */
export class SpiDevice {
  private readonly requestedHz: number;
  private readonly mode: SpiMode;
  private readonly bitsPerWord: number;
  private readonly nothing: Uint8Array = new Uint8Array(0);
  private readonly reminder: EnableReminder;
  private enabled: boolean = false;
  private isSelected: boolean = false;
  private awaited: number = 0;

  /** `chipSelect` is made active for each transfer: most parts need `Polarity.ActiveLow`. */
  constructor(
    readonly initiator: SpiInitiator,
    private readonly chipSelect: DigitalOut,
    config: SpiConfig,
  ) {
    const { frequencyHz, mode = 0, bitsPerWord = 8 } = config;
    const isValid = frequencyHz >= 1 && (mode & 3) === mode && [8, 16].indexOf(bitsPerWord) >= 0;
    // `enable` refuses a rate of 0.
    this.requestedHz = isValid ? Math.floor(Math.min(frequencyHz, HIGHEST_HZ)) : 0;
    this.mode = isValid ? mode : 0;
    this.bitsPerWord = isValid ? bitsPerWord : 8;
    this.reminder = new EnableReminder({ name: "an SPI device", pins: ["SPI"] });
  }

  /** Enables the chip select and the bus. InvalidArgument for a config that the bus cannot do. */
  enable(): Status {
    this.reminder.dismiss();
    if (this.enabled) return Status.Ok;
    if (this.frequencyHz() === 0) return Status.InvalidArgument;
    let status = this.chipSelect.enable();
    if (status === Status.Ok) status = this.chipSelect.setStateInactive();
    if (status === Status.Ok) status = this.initiator.enable();
    this.enabled = status === Status.Ok;
    return status;
  }

  /** Lets go of the chip select. The bus stays enabled, for its other devices. */
  disable(): Status {
    if (this.awaited > 0) return Status.Unavailable;
    if (this.isSelected) void this.deselect(Status.Ok);
    this.enabled = false;
    return this.chipSelect.disable();
  }

  /** The rate that its transfers have. */
  frequencyHz(): number {
    return this.requestedHz > 0 ? this.initiator.nearestFrequencyHz(this.requestedHz) : 0;
  }

  /**
   * Selects the part, and sends `bytes` while it fills `buffer`, for as long as the longer of the
   * two. Zeros follow the end of `bytes`. Unavailable while the bus is in use.
   * @native
   */
  writeRead(bytes: Uint8Array, buffer: Uint8Array): Status {
    if (this.awaited > 0) return Status.Unavailable;
    if (this.isSelected) return this.initiator.writeRead(bytes, buffer);
    const status = this.select();
    return status === Status.Ok ? this.deselect(this.initiator.writeRead(bytes, buffer)) : status;
  }

  /** @native */
  write(bytes: Uint8Array): Status {
    return this.writeRead(bytes, this.nothing);
  }

  /** @native */
  read(buffer: Uint8Array): Status {
    return this.writeRead(this.nothing, buffer);
  }

  /**
   * As `writeRead`, while the event loop goes on. Awaited transfers on one bus take turns. Leave
   * both arrays alone until it resolves.
   */
  writeReadAsync(bytes: Uint8Array, buffer: Uint8Array): Promise<Status> {
    this.awaited++;
    return new Promise((resolve, reject) => {
      this.initiator.takeTurn(() => this.transfer(bytes, buffer, resolve, reject));
    });
  }

  writeAsync(bytes: Uint8Array): Promise<Status> {
    return this.writeReadAsync(bytes, this.nothing);
  }

  readAsync(buffer: Uint8Array): Promise<Status> {
    return this.writeReadAsync(this.nothing, buffer);
  }

  /**
   * Keeps the part selected, and the bus its own, until `endTransaction`.
   * @native
   */
  beginTransaction(): Status {
    if (this.awaited > 0) return Status.Unavailable;
    return this.isSelected ? Status.FailedPrecondition : this.select();
  }

  /** @native */
  endTransaction(): Status {
    if (this.awaited > 0) return Status.Unavailable;
    return this.isSelected ? this.deselect(Status.Ok) : Status.FailedPrecondition;
  }

  private transfer(
    bytes: Uint8Array,
    buffer: Uint8Array,
    resolve: (status: Status) => void,
    reject: (error: unknown) => void,
  ): void {
    const isInTransaction = this.isSelected;
    const ended = (status: Status): void => {
      this.awaited--;
      resolve(this.isSelected && !isInTransaction ? this.deselect(status) : status);
      this.initiator.endTurn();
    };
    const failed = (error: unknown): void => {
      reject(error);
      ended(Status.Unknown);
    };
    try {
      const status = isInTransaction ? Status.Ok : this.select();
      if (status === Status.Ok) this.initiator.startTransfer(bytes, buffer, ended, failed);
      else ended(status);
    } catch (error) {
      failed(error);
    }
  }

  /** @native */
  private select(): Status {
    if (!this.enabled) return this.reminder.refuse();
    if (!this.initiator.tryLock()) return Status.Unavailable;
    // The clock has to be at rest before the part looks at it.
    let status = this.initiator.configure(this.requestedHz, this.mode, this.bitsPerWord);
    if (status === Status.Ok) status = this.chipSelect.setStateActive();
    this.isSelected = status === Status.Ok;
    if (!this.isSelected) this.initiator.unlock();
    return status;
  }

  /**
   * @returns `outcome`, or the chip select's own failure.
   * @native
   */
  private deselect(outcome: Status): Status {
    const status = this.chipSelect.setStateInactive();
    this.isSelected = false;
    this.initiator.unlock();
    return outcome === Status.Ok ? status : outcome;
  }
}
