import { UserError } from "../../base/errors.ts";
import { Violation } from "../machine.ts";
import {
  ERASED,
  erasing,
  FLASH_PAGE_BYTES,
  FLASH_SECTOR_BYTES,
  type FlashOperation,
  interrupt,
  programming,
} from "../parts/nor-flash.ts";
import { type Alarm, NS_PER_MS, type Scheduler } from "../scheduler.ts";

/** The flash chip on a board. The default is a Pico's W25Q16JV. */
export interface FlashModel {
  /** A power of two. */
  readonly bytes?: number;
  /** The maker and the memory type, as command 9Fh gives them. */
  readonly id?: readonly [maker: number, type: number];
  /** The QE bit at power-on. A "locked" one is clear and stays so. */
  readonly quadEnable?: "set" | "clear" | "locked";
  /** The fastest clock at which the board's wiring carries quad reads. */
  readonly fastestHz?: number;
  /** Its own 8 bytes, as 16 hex digits. */
  readonly uniqueId?: string;
  /** How long a sector's erase, and a page's programming, take. */
  readonly eraseMs?: number;
  readonly programMs?: number;
}

export const PICO_FLASH: Required<FlashModel> = {
  bytes: 2 * 1024 * 1024,
  id: [0xef, 0x40],
  quadEnable: "set",
  fastestHz: 133e6,
  uniqueId: "E66038B7135A2C2F",
  eraseMs: 45,
  programMs: 0.4,
};

const WRITE_STATUS = 0x01;
export const PAGE_PROGRAM = 0x02;
export const READ_DATA = 0x03;
export const READ_STATUS = 0x05;
export const WRITE_ENABLE = 0x06;
export const SECTOR_ERASE = 0x20;
const READ_STATUS_2 = 0x35;
const READ_UNIQUE_ID = 0x4b;
const VOLATILE_WRITE_ENABLE = 0x50;
const READ_ID = 0x9f;
export const BUSY = 0x01;
const WRITE_ENABLED = 0x02;
const QUAD_ENABLE = 0x02;
/** What is sent to end continuous reading, by the boot ROM among others. */
const MODE_RESETS = [0x00, 0xff];
/** By JEDEC code: those to whose chips 35h means "enter QPI". */
const QPI_MAKERS: Readonly<Record<number, string | undefined>> = {
  0x20: "Micron",
  0x9d: "ISSI",
  0xc2: "Macronix",
};

const nameOf = (opcode: number): string => `${opcode.toString(16).padStart(2, "0")}h`;

/** A serial NOR flash, as far as commands sent one byte at a time reach it. */
export class FlashChip {
  readonly model: Required<FlashModel>;
  readonly content: Uint8Array;
  quadEnabled = false;
  /** It takes every transfer for an address, with no command before it. */
  readsContinuously = false;
  private command: number[] = [];
  private previousOpcode: number | undefined;

  private isWriteEnabled = false;
  private busy: { operation: FlashOperation; startNs: number; lengthNs: number } | undefined;
  private readonly finishing: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    model: FlashModel = {},
  ) {
    this.model = { ...PICO_FLASH, ...model };
    this.content = new Uint8Array(this.model.bytes).fill(ERASED);
    this.finishing = scheduler.alarm(() => this.finish());
    this.powerOn();
  }

  get isBusy(): boolean {
    return this.busy !== undefined;
  }

  /** Writes `image` over what the chip held `before`, erasing only the sectors that it takes. */
  load(image: Uint8Array, before?: Uint8Array): void {
    const { content } = this;
    if (before && before.length !== content.length) {
      const sizes = `${before.length} bytes, but this board's flash has ${content.length}`;
      throw new UserError(`The flash content to start from has ${sizes}`);
    }
    if (before) content.set(before);
    content.fill(ERASED, 0, Math.ceil(image.length / FLASH_SECTOR_BYTES) * FLASH_SECTOR_BYTES);
    content.set(image);
  }

  /** A reset of the RP2040 does not reach the flash; only this does, and it cuts a write short. */
  powerOn(): void {
    if (this.busy) {
      const { operation, startNs, lengthNs } = this.busy;
      const elapsedNs = this.scheduler.nowNs - startNs;
      interrupt(this.content, operation, elapsedNs / lengthNs, Math.round(elapsedNs));
    }
    this.busy = undefined;
    this.quadEnabled = this.model.quadEnable === "set";
    this.readsContinuously = this.isWriteEnabled = false;
    this.command = [];
    this.previousOpcode = undefined;
  }

  /** Ends an erase or a write now. After a reset, the boot ROM waits for that. */
  finish(): void {
    if (this.busy) this.content.set(this.busy.operation.outcome, this.busy.operation.start);
    this.busy = undefined;
  }

  exchange(byte: number): number {
    const position = this.command.push(byte) - 1;
    if (position === 0) this.begin(byte);
    const [opcode] = this.command;
    const { content, model } = this;
    if (position === 0) return 0;
    if (opcode === READ_ID) return [...model.id, Math.log2(content.length)][position - 1] ?? 0;
    if (opcode === READ_STATUS_2) return this.quadEnabled ? QUAD_ENABLE : 0;
    if (opcode === READ_STATUS) return this.busy ? BUSY : this.isWriteEnabled ? WRITE_ENABLED : 0;
    if (opcode === READ_UNIQUE_ID) return Buffer.from(model.uniqueId, "hex")[position - 5] ?? 0;
    if (opcode !== READ_DATA || position < 4) return 0;
    return content[(this.address() + position - 4) % content.length];
  }

  /** Chip select has risen, which is when a write takes effect. */
  deselect(): void {
    if (this.command.length === 0) return;
    const [opcode, , status2] = this.command;
    const isWritable =
      this.previousOpcode === VOLATILE_WRITE_ENABLE && this.model.quadEnable !== "locked";
    if (opcode === WRITE_STATUS && this.command.length === 3 && isWritable) {
      this.quadEnabled = (status2 & QUAD_ENABLE) !== 0;
    }
    if (opcode === WRITE_ENABLE) this.isWriteEnabled = true;
    if (opcode === SECTOR_ERASE || opcode === PAGE_PROGRAM) this.startWriting(opcode);
    this.previousOpcode = opcode;
    this.command = [];
  }

  private address(): number {
    const [, high, middle, low] = this.command;
    return ((high << 16) | (middle << 8) | low) % this.content.length;
  }

  private startWriting(opcode: number): void {
    const at = this.address();
    const data = Uint8Array.from(this.command.slice(4));
    const refuse = (problem: string): never => {
      throw new Violation("bad-sequence", `The flash was sent ${nameOf(opcode)} ${problem}`);
    };
    if (!this.isWriteEnabled) refuse("without 06h before it, and ignores that");
    const isErase = opcode === SECTOR_ERASE;
    if (isErase ? this.command.length !== 4 : data.length === 0) refuse("with a wrong length");
    if (!isErase && (at % FLASH_PAGE_BYTES) + data.length > FLASH_PAGE_BYTES) {
      refuse("with bytes past the end of the page, which wrap to its start");
    }
    const operation = isErase
      ? erasing(at - (at % FLASH_SECTOR_BYTES))
      : programming(this.content, at, data);
    const lengthNs = (isErase ? this.model.eraseMs : this.model.programMs) * NS_PER_MS;
    this.isWriteEnabled = false;
    this.busy = { operation, startNs: this.scheduler.nowNs, lengthNs };
    this.finishing.after(lengthNs);
  }

  private begin(opcode: number): void {
    const name = nameOf(opcode);
    if (this.busy && opcode !== READ_STATUS && opcode !== READ_STATUS_2) {
      throw new Violation(
        "bad-sequence",
        `The flash was sent ${name} while it is busy, and ignores that. Poll 05h until it is not`,
      );
    }
    if (this.readsContinuously && !MODE_RESETS.includes(opcode)) {
      throw new Violation(
        "bad-sequence",
        `The flash was sent ${name} while it reads continuously, and takes that for an address. ` +
          "Call the boot ROM's flash_exit_xip first",
      );
    }
    if (opcode === 0xff) this.readsContinuously = false;
    const maker = QPI_MAKERS[this.model.id[0]];
    if (opcode === READ_STATUS_2 && maker) {
      throw new Violation(
        "bad-sequence",
        `The flash was sent ${name}, which puts one by ${maker} in QPI mode, where it answers no ` +
          "serial command. Read its JEDEC ID first",
      );
    }
  }
}
