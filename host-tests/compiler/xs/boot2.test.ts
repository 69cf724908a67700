import { readFileSync } from "node:fs";
import { ConsoleLogger, LogLevel, RP2040 } from "rp2040js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeUf2 } from "../../../src/formats/uf2.ts";
import { linkScript } from "./bare-image.ts";

const BOOT2_IN_RAM = 0x20041f00;
const XIP_SSI = 0x18000000;
const [CTRLR0, SSIENR, BAUDR, DR0, SPI_CTRLR0] = [0x00, 0x08, 0x14, 0x60, 0xf4];

/** Runs boot2 from where the ROM puts it, beside a flash whose second status register is given. */
function runBoot2(flash: Uint8Array, status: number) {
  const chip = new RP2040();
  chip.logger = new ConsoleLogger(LogLevel.Error, true);
  chip.flash.set(flash);
  chip.sram.set(flash.subarray(0, 256), BOOT2_IN_RAM - 0x20000000);
  const registers = new Map([[SSIENR, 1]]);
  const sent: number[] = [];
  const received = [0xff, status];
  const [read, write] = [chip.readUint32.bind(chip), chip.writeUint32.bind(chip)];
  chip.readUint32 = (address) => (address === XIP_SSI + DR0 ? received.shift()! : read(address));
  chip.writeUint32 = (address, value) => {
    const offset = address - XIP_SSI;
    if (offset < 0 || offset > 0xff) return write(address, value);
    // The SSI takes data only while enabled, and settings only while disabled.
    if (offset !== SSIENR) assert.is(registers.get(SSIENR), offset === DR0 ? 1 : 0);
    if (offset === DR0) sent.push(value);
    registers.set(offset, value >>> 0);
  };
  chip.core.PC = BOOT2_IN_RAM;
  for (let i = 0; i < 200 && chip.core.PC >= BOOT2_IN_RAM; i++) chip.core.executeInstruction();
  const [stack, reset] = [read(0x10000100), read(0x10000104)];
  assert.equal([chip.core.SP, chip.core.PC | 1, chip.core.VTOR], [stack, reset, 0x10000100]);
  return { sent, settings: [SSIENR, BAUDR, CTRLR0, SPI_CTRLR0].map((r) => registers.get(r)) };
}

test("maps flash with quad reads if QE is set, and with plain reads otherwise", async () => {
  const flash = decodeUf2(readFileSync((await linkScript("")).imagePath));
  assert.equal(runBoot2(flash, 0x02), {
    sent: [0x35, 0, 0xeb, 0xa0],
    settings: [1, 2, 0x005f0300, 0xa0002022],
  });
  for (const status of [0x00, 0xff]) {
    assert.equal(runBoot2(flash, status), {
      sent: [0x35, 0],
      settings: [1, 4, 0x001f0300, 0x03000218],
    });
  }
});

test.run();
