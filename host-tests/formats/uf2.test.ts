import { test } from "uvu";
import * as assert from "uvu/assert";
import { crc32Mpeg2, sealBoot2 } from "../../src/formats/boot2.ts";
import { decodeUf2, encodeUf2 } from "../../src/formats/uf2.ts";
import { toHex } from "../support/bytes.ts";

const flash = Uint8Array.from({ length: 20 * 256 + 3 }, (_, i) => i * 7);
flash.set(sealBoot2(Uint8Array.of(1, 2, 3)));

test("the checksum gives CRC-32/MPEG-2's check value", () => {
  assert.is(crc32Mpeg2(Buffer.from("123456789")), 0x0376e6e7);
  assert.throws(() => sealBoot2(new Uint8Array(253)), /253 bytes/);
});

test("blocks have the header that the boot ROM wants, and read back", () => {
  const file = encodeUf2(flash);
  const header = "5546320a 57515d9e 00200000 00010010 00010000 01000000 15000000 56ff8be4";
  assert.is(toHex(file.subarray(512, 544)), header.replaceAll(" ", ""));
  assert.is(toHex(file.subarray(1020, 1024)), "306fb10a");
  assert.is(toHex(decodeUf2(file)), toHex(flash) + "ff".repeat(253));
});

for (const [block, offset, value, reason] of [
  [1, 508, 0, "magic numbers"],
  [1, 8, 0, "no chip family"],
  [1, 8, 0x2001, "not for flash"],
  [1, 12, 0x10000180, "not a multiple of 256"],
  [1, 12, 0x20000000, "outside flash"],
  [1, 12, 0x10008000, "erased wrongly"],
  [16, 12, 0x10000f00, "erased wrongly"],
  [1, 16, 476, "476 bytes"],
  [1, 20, 0, "repeated"],
  [1, 24, 22, "counts 22 blocks"],
  [1, 28, 0xe48bff59, "family 0xe48bff59"],
  [0, 32, 0, "checksum of boot2"],
] as const) {
  test(`refuses: ${reason}`, () => {
    const file = Buffer.from(encodeUf2(flash));
    file.writeUInt32LE(value, block * 512 + offset);
    assert.throws(() => decodeUf2(file), new RegExp(reason));
  });
}

test("refuses a file that is empty, cut short or too large for the board", () => {
  const file = encodeUf2(flash);
  assert.throws(() => decodeUf2(new Uint8Array()), /0 bytes/);
  assert.throws(() => decodeUf2(file.subarray(0, 700)), /700 bytes/);
  assert.throws(() => decodeUf2(file.subarray(0, 1024)), /the file has 2/);
  assert.throws(() => decodeUf2(file, 4096), /outside flash/);
});

test.run();
