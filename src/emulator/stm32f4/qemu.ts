// An STM32F4 image in QEMU, run in short slices so that the host can keep to device time.

import { setImmediate as nextTurn, setTimeout as delay } from "node:timers/promises";
import type { BoardInfo } from "../../boards/catalog.ts";
import { CNT } from "../../drivers/stm32f4/registers/timer.ts";
import { CR1, USART1_BASE } from "../../drivers/stm32f4/registers/usart.ts";
import { UserError } from "../../base/errors.ts";
import { Listeners } from "../../base/listeners.ts";
import type { Machine, MachineEvent, MachineOptions } from "../machine.ts";
import { Pacer } from "../pacer.ts";
import { NS_PER_MS, NS_PER_US } from "../scheduler.ts";
import { QemuProcess } from "./qemu-process.ts";

/** QEMU's timers count nanoseconds of device time from reset, enabled or not. */
const TIM4_COUNT = 0x40000800 + CNT.offset;
/** Each instruction takes 2^3 ns, about what one does at 168 MHz, however busy the host is. */
const INSTRUCTION_TIME = "shift=3,sleep=on";
const LONGEST_SLICE_MS = 10;
/** QEMU stops the clock of a core that sleeps with no timer set. After this long, we move it. */
const STALLED_AFTER_SLICES = 200;
const DEFAULT_BAUD_RATE = 115200;
const BITS_PER_BYTE = 10;

class QemuMachine implements Machine {
  private readonly outputs = new Listeners<Uint8Array>();
  private readonly events = new Listeners<MachineEvent>();
  private readonly qemu: QemuProcess;
  private readonly pacer: Pacer;
  private readonly input: Uint8Array[] = [];
  private timeNs = 0;
  private lastCount = 0;
  private stalledSlices = 0;
  private wantsReset = false;
  private closed = false;

  constructor(
    imagePath: string,
    private readonly options: MachineOptions,
  ) {
    this.pacer = new Pacer(options.realTime ?? false);
    this.qemu = new QemuProcess(
      [
        ...["-machine", "netduinoplus2", "-icount", INSTRUCTION_TIME, "-kernel", imagePath],
        // A reset pauses QEMU, so that it is reported at its time and after the output before it.
        ...["-action", "reboot=shutdown,shutdown=pause"],
      ],
      {
        onOutput: (bytes) => this.outputs.emit(bytes),
        onEvent: (name) => (this.wantsReset ||= name === "SHUTDOWN"),
      },
    );
  }

  get timeUs(): number {
    return Math.floor(this.timeNs / NS_PER_US);
  }

  async connect(): Promise<void> {
    await this.qemu.execute("qmp_capabilities");
  }

  write(bytes: Uint8Array): void {
    this.input.push(Uint8Array.from(bytes));
  }

  onOutput(listener: (bytes: Uint8Array) => void): () => void {
    return this.outputs.add(listener);
  }

  onEvent(listener: (event: MachineEvent) => void): () => void {
    return this.events.add(listener);
  }

  async runFor(ms: number, stop?: AbortSignal): Promise<void> {
    const endNs = this.timeNs + ms * NS_PER_MS;
    try {
      while (this.timeNs < endNs && !stop?.aborted && !this.closed) {
        // A busy core runs up to four times faster than the chip.
        const leftMs = (endNs - this.timeNs) / NS_PER_MS;
        await this.runSlice(Math.max(1, Math.min(LONGEST_SLICE_MS, leftMs / 4)));
        await this.pacer.pace(this.timeUs);
      }
    } catch (error) {
      if (!this.closed) throw error;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.qemu.close();
  }

  private async runSlice(wallMs: number): Promise<void> {
    await this.feedInput(wallMs);
    await this.qemu.execute("cont");
    await delay(wallMs);
    await this.qemu.execute("stop");

    const count = await this.qemu.read32(TIM4_COUNT);
    const passedNs = (count - this.lastCount) >>> 0;
    this.lastCount = count;
    this.stalledSlices = passedNs === 0 ? this.stalledSlices + 1 : 0;
    this.timeNs += this.stalledSlices > STALLED_AFTER_SLICES ? wallMs * NS_PER_MS : passedNs;
    // What the slice sent is in the pipe by now; let it reach the listeners.
    await nextTurn();
    if (this.wantsReset) await this.reset();
  }

  private async reset(): Promise<void> {
    await this.qemu.execute("set-action", { reboot: "reset" });
    await this.qemu.execute("system_reset");
    await this.qemu.execute("set-action", { reboot: "shutdown" });
    this.wantsReset = false;
    this.lastCount = 0;
    this.events.emit({ event: "reset", reason: "software", timeUs: this.timeUs });
  }

  /** QEMU's USART has no baud rate, and drops what comes before the receiver is on. */
  private async feedInput(ms: number): Promise<void> {
    if (this.input.length === 0) return;
    if (((await this.qemu.read32(USART1_BASE + CR1.offset)) & CR1.RE) === 0) return;
    const baudRate = this.options.baudRate ?? DEFAULT_BAUD_RATE;
    let room = Math.ceil((baudRate / BITS_PER_BYTE) * (ms / 1000));
    while (room > 0 && this.input.length > 0) {
      const bytes = this.input[0].subarray(0, room);
      this.qemu.write(bytes);
      room -= bytes.length;
      this.input[0] = this.input[0].subarray(bytes.length);
      if (this.input[0].length === 0) this.input.shift();
    }
  }
}

/** Powers up QEMU's Netduino Plus 2 with a .bin or .elf image. Nothing runs before `runFor`. */
export async function bootQemu(
  board: BoardInfo,
  imagePath: string,
  options: MachineOptions = {},
): Promise<Machine> {
  if (options.vcdPath !== undefined) {
    throw new UserError(`QEMU models no pins of ${board.name}, so it cannot write a VCD file.`);
  }
  const machine = new QemuMachine(imagePath, options);
  try {
    await machine.connect();
  } catch (error) {
    await machine.close();
    throw error;
  }
  return machine;
}
