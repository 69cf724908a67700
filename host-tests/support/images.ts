import { sealBoot2 } from "../../src/formats/boot2.ts";
import { encodeUf2 } from "../../src/formats/uf2.ts";

/** The least that passes for firmware: a vector table, then a pattern. */
export function stm32Image({ stack = 0x20020000, reset = 0x08000101, size = 4096 } = {}) {
  const bytes = Buffer.alloc(size, "firmware");
  bytes.writeUInt32LE(stack, 0);
  bytes.writeUInt32LE(reset, 4);
  return bytes;
}

export function picoImage({ stack = 0x20042000, reset = 0x10000201, size = 64 * 1024 } = {}) {
  const boot2 = sealBoot2(Uint8Array.of(1, 2, 3));
  return Buffer.concat([boot2, stm32Image({ stack, reset, size: size - boot2.length })]);
}

export const picoUf2 = (options = {}) => Buffer.from(encodeUf2(picoImage(options)));

export const INFO_UF2 = "UF2 Bootloader v3.0\r\nModel: Raspberry Pi RP2\r\nBoard-ID: RPI-RP2\r\n";
