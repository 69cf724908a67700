import { Violation } from "../machine.ts";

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
}

export const PICO_FLASH: Required<FlashModel> = {
  bytes: 2 * 1024 * 1024,
  id: [0xef, 0x40],
  quadEnable: "set",
  fastestHz: 133e6,
};

const WRITE_STATUS = 0x01;
export const READ_DATA = 0x03;
const READ_STATUS_2 = 0x35;
const VOLATILE_WRITE_ENABLE = 0x50;
const READ_ID = 0x9f;
const QUAD_ENABLE = 0x02;
/** What is sent to end continuous reading, by the boot ROM among others. */
const MODE_RESETS = [0x00, 0xff];
/** By JEDEC code: those to whose chips 35h means "enter QPI". */
const QPI_MAKERS: Readonly<Record<number, string | undefined>> = {
  0x20: "Micron",
  0x9d: "ISSI",
  0xc2: "Macronix",
};

/** A serial NOR flash, as far as commands sent one byte at a time reach it. */
export class FlashChip {
  readonly model: Required<FlashModel>;
  readonly content: Uint8Array;
  quadEnabled = false;
  /** It takes every transfer for an address, with no command before it. */
  readsContinuously = false;
  private command: number[] = [];
  private previousOpcode: number | undefined;

  constructor(model: FlashModel = {}) {
    this.model = { ...PICO_FLASH, ...model };
    this.content = new Uint8Array(this.model.bytes).fill(0xff);
    this.powerOn();
  }

  /** A reset of the RP2040 does not reach the flash; only this does. */
  powerOn(): void {
    this.quadEnabled = this.model.quadEnable === "set";
    this.readsContinuously = false;
    this.command = [];
    this.previousOpcode = undefined;
  }

  exchange(byte: number): number {
    const position = this.command.push(byte) - 1;
    if (position === 0) this.begin(byte);
    const [opcode, high, middle, low] = this.command;
    const { content, model } = this;
    if (position === 0) return 0;
    if (opcode === READ_ID) return [...model.id, Math.log2(content.length)][position - 1] ?? 0;
    if (opcode === READ_STATUS_2) return this.quadEnabled ? QUAD_ENABLE : 0;
    if (opcode !== READ_DATA || position < 4) return 0;
    return content[(((high << 16) | (middle << 8) | low) + position - 4) % content.length];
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
    this.previousOpcode = opcode;
    this.command = [];
  }

  private begin(opcode: number): void {
    const name = `${opcode.toString(16).padStart(2, "0")}h`;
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
