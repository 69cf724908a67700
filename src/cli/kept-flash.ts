import { readFileSync, statSync } from "node:fs";
import writeFileAtomic from "write-file-atomic";
import { messageOf, UserError } from "../base/errors.ts";
import type { BoardInfo } from "../boards/catalog.ts";
import type { Machine } from "../emulator/machine.ts";
import type { PicoMachine } from "../emulator/rp2040/pico-machine.ts";

/** An emulated board's flash from one boot of `purslane run` to the next, in a file if one is named. */
export class KeptFlash {
  private content: Uint8Array | undefined;

  constructor(private readonly path?: string) {}

  load({ chip, flash, name }: BoardInfo): Uint8Array | undefined {
    const { path, content } = this;
    if (path === undefined) return content?.length === flash.bytes ? content : undefined;
    if (chip !== "rp2040") throw new UserError(`--keep-flash needs an RP2040, which ${name} lacks`);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (stats.isFile() && stats.size === flash.bytes) return readFileSync(path);
    throw new UserError(
      `${path} is not the ${flash.bytes} bytes of ${name}'s flash; name a new file`,
    );
  }

  save({ chip }: BoardInfo, machine: Machine): void {
    if (chip !== "rp2040") return;
    const { flashChip } = (machine as PicoMachine).chip;
    // The end of the run is a power cut.
    flashChip.powerOn();
    this.content = flashChip.content;
    try {
      if (this.path !== undefined) writeFileAtomic.sync(this.path, Buffer.from(this.content));
    } catch (error) {
      throw new UserError(`cannot keep the flash in ${this.path}: ${messageOf(error)}`);
    }
  }
}
