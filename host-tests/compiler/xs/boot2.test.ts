import { test } from "uvu";
import * as assert from "uvu/assert";
import { PicoMachine } from "../../../src/emulator/rp2040/pico-machine.ts";
import { compileProgram } from "../../emulator/support/program.ts";

const [CTRLR0, BAUDR, SPI_CTRLR0] = [0x18000000, 0x18000014, 0x180000f4];
const QUAD = [2, 0x005f0300, 0xa0002022];
const PLAIN = [4, 0x001f0300, 0x03000218];

// From RAM: ends continuous reading as the ROM would, sends `command`, and calls a copy of boot2.
const { flash } = compileProgram(`
  static unsigned copy[64], stub[32];
  static __attribute__((noinline, aligned(4))) void remap(void (*boot2)(void), unsigned command) {
    volatile unsigned* ssi = (unsigned*)0x18000000;
    ssi[2] = 0; ssi[0] = 7 << 16; ssi[2] = 1;
    ssi[24] = command; ssi[24];
    boot2();
    ASM("");
  }
  void run(void) {
    print("boot ");
    unsigned command = get();
    for (int i = 0; i < 64; i++) copy[i] = REG(0x10000000 + 4 * i);
    for (int i = 0; i < 32; i++) stub[i] = REG(((unsigned)remap & ~1) + 4 * i);
    register unsigned a __asm__("r4") = 4, b __asm__("r5") = 5, c __asm__("r6") = 6;
    ASM("" : "+r"(a), "+r"(b), "+r"(c));
    ((void (*)(unsigned, unsigned))((unsigned)stub | 1))((unsigned)copy | 1, command);
    ASM("" : "+r"(a), "+r"(b), "+r"(c));
    print_hex(a << 8 | b << 4 | c);
  }`);

async function boot(options = {}, input: number[] = []) {
  const machine = new PicoMachine(flash, options);
  let text = "";
  machine.onOutput((bytes) => (text += Buffer.from(bytes)));
  machine.write(Uint8Array.from(input));
  await machine.runFor(20);
  return { text, settings: [BAUDR, CTRLR0, SPI_CTRLR0].map((address) => machine.read32(address)) };
}

const failure = (...args) => boot(...args).then(assert.unreachable, (error) => error.message);

for (const [name, model, settings] of [
  ["a Pico's", {}, QUAD],
  ["one whose QE is clear", { id: [0xef, 0x70], quadEnable: "clear" }, QUAD],
  ["a clone's", { id: [0xba, 0x60] }, QUAD],
  ["one whose QE cannot be set", { quadEnable: "locked" }, PLAIN],
  ["a W25X", { id: [0xef, 0x30] }, PLAIN],
  ["ISSI's, without sending 35h", { id: [0x9d, 0x60] }, PLAIN],
  ["Macronix's, without sending 35h", { id: [0xc2, 0x75] }, PLAIN],
  ["Micron's, without sending 35h", { id: [0x20, 0xba] }, PLAIN],
] as const) {
  test(`maps a flash: ${name}`, async () => {
    assert.equal(await boot({ flash: model }), { text: "boot ", settings });
  });
}

test("a copy in RAM maps flash again and returns, with the caller's registers", async () => {
  assert.equal(await boot({}, [0xff]), { text: "boot 00000456 ", settings: QUAD });
});

test("the emulator catches a command that the flash would misread", async () => {
  assert.match(await failure({}, [0x9f]), /9fh while it reads continuously/);
  assert.match(await failure({ flash: { id: [0x9d, 0x60] } }, [0x35]), /ISSI in QPI mode/);
});

test("the emulator catches a flash clock or a crystal delay that the board cannot take", async () => {
  assert.match(await failure({ flash: { fastestHz: 33e6 } }), /62.5 MHz, above 33 MHz/);
  assert.match(await failure({ crystalSettlingMs: 64 }), /6.0 ms, but this board's needs 64 ms/);
});

test.run();
