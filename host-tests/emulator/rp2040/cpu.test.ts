import { test } from "uvu";
import * as assert from "uvu/assert";
import { sealBoot2 } from "../../../src/formats/boot2.ts";
import { hex32 } from "../../../src/base/hex.ts";
import { bootPico, PicoMachine } from "../../../src/emulator/rp2040/pico-machine.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { testIf } from "../../support/shared.ts";
import { compileProgram } from "../support/program.ts";
import { trips } from "../support/registers.ts";

// One program serves every test: it runs the case that a byte on the console names.
const { flash, imagePath } = compileProgram(`
  volatile unsigned count, order, zero;
  static void alarm_in(unsigned us) { REG(0x40054038) = 1; REG(0x40054010) = TIME + us; }
  static void* rom_function(unsigned code) {
    void* (*lookup)(unsigned, unsigned) = (void*)(unsigned)*(volatile unsigned short*)(zero + 0x18);
    return lookup(*(volatile unsigned short*)(zero + 0x14), code);
  }

  void on_interrupt(unsigned exception) {
    count++;
    order = order << 8 | exception;
    if (exception == 16 && count >= SCRATCH(1)) REG(0x40054034) = 1;
    if (exception == 42) { REG(0xe000e200) = 3 << 27; ASM("isb"); order = order << 8 | 0xff; }
  }

  void run(void) {
    count = order = zero = 0;
    print("boot ");
    if (SCRATCH(0)) { print_hex(REG(0x40058008)); print_hex(SCRATCH(0)); }
    for (;;) switch (get()) {
      case 'u': (void)REG(zero + 0x20000002); break;
      case 'h': *(volatile short*)(zero + 0x20000001) = 1; break;
      case 'm': (void)REG(0x30000000); break;
      case 'i': ASM("udf #1"); break;
      case 'n': ((void (*)(void))zero)(); print("returned"); break;
      case 'o': ASM("ldr r0, =0x20000000; mov sp, r0; push {r0}"); break;
      case 'f': REG(0x10001000) = 1; break;
      case 'l': REG(0xe000ed08) = 0; ASM("udf #1"); break;
      case 'v': REG(0xe000ed08) = 0x20000080; break;
      case 'x': REG(0x18000008) = 0; break;
      case 'r': (void)REG(0x40044000); break;
      case 'B': ((void (*)(int, int))rom_function('U' | 'B' << 8))(0, 0); break;
      case 'P': rom_function('P' | '3' << 8); break;
      case 'F': SCRATCH(0) = 7; reboot(); break;
      case 'S': SCRATCH(0) = 8; REG(0xe000ed0c) = 0x05fa0004; break;
      case 'W':
        SCRATCH(0) = 9; REG(0x40010008) = 0x1fffc; REG(0x40058004) = 20000; REG(0x40058000) = 1 << 30;
        break;
      case 'z': return;
      case 'w': REG(0x40058004) = 2000; REG(0x40058000) = 1 << 30; break;
      case 'M':
        ASM("cpsid i"); REG(0xe000e100) = 1; alarm_in(500); ASM("wfi; wfi");
        print_hex(count); ASM("cpsie i"); print_hex(count);
        break;
      case 'L':
        SCRATCH(1) = 3; REG(0xe000e100) = 1; alarm_in(5); ASM("wfi"); print_hex(count);
        break;
      case 'N':
        REG(0xe000e418) = 0xc0800000; REG(0xe000e100) = 7 << 26; REG(0xe000e200) = 1 << 26;
        ASM("isb"); print_hex(order);
        break;
      case 'T':
        REG(0xe000e014) = 124999; REG(0xe000e018) = 0; REG(0xe000e010) = 7;
        for (unsigned start = TIME; TIME - start < 5500;) {}
        print_hex(count);
        break;
      case 'C':
        REG(0x400140cc) = 5; REG(0xd0000024) = 1 << 25;
        ASM("str %0, [%1, #0x14]; nop; nop; nop; str %0, [%1, #0x18]" :: "l"(1 << 25), "l"(0xd0000000));
        break;
      case 'b': *(volatile char*)0x40058010 = 0xa5; print_hex(SCRATCH(1)); break;
    }
  }
`);

function start(input: string, options = {}, machine = new PicoMachine(flash, options)) {
  const seen = { text: "", events: [] };
  machine.onOutput((bytes) => (seen.text += Buffer.from(bytes).toString()));
  machine.onEvent((event) => seen.events.push(event));
  machine.write(Buffer.from(input));
  return Object.assign(seen, { machine, run: (ms = 20) => machine.runFor(ms) });
}

async function outputOf(input: string) {
  const board = start(input);
  await board.run();
  return board.text.replace("boot ", "").trim();
}

test("boots a UF2 through boot2, from the ring oscillator to 125 MHz", async () => {
  const board = start("", {}, await bootPico(imagePath));
  await board.run(60);
  assert.is(board.text, "boot ");
  assert.is(board.machine.chip.clocks.sysHz, 125e6);
});

testIf(process.env.PURSLANE_BOOTROM, test)("the real ROM reboots to BOOTSEL", async () => {
  const board = start("B", {}, await bootPico(imagePath));
  await board.run(200);
  assert.is(board.text, "boot ");
  assert.is(board.events.at(-1).event, "bootsel");
});

test("refuses an image or a ROM that is missing or damaged", async () => {
  const folder = scratchFolder({ "short.bin": new Uint8Array(100) });
  const failure = (...args) => bootPico(...args).catch((error) => error.message);
  assert.match(await failure(`${folder}/none.uf2`), /Cannot read the image/);
  assert.match(await failure(`${folder}/short.bin`), /not a UF2/);
  assert.match(await failure(imagePath, { bootRomPath: `${folder}/short.bin` }), /has 100 bytes/);
  await trips("boot", /checksum of boot2/, () => new PicoMachine(flash.with(9, flash[9] ^ 1)));
});

test("flash cannot be read until boot2 has set up XIP, or after that is undone", async () => {
  // ldr r0, [pc]; ldr r0, [r0]; .word 0x10000100
  const lazy = sealBoot2(Uint8Array.of(0x00, 0x48, 0x00, 0x68, 0x00, 0x01, 0x00, 0x10));
  await trips("flash-unreadable", /0x10000100.*CTRLR0.*pc 0x20041f02/, () =>
    new PicoMachine(lazy).runFor(1),
  );
  await trips("flash-unreadable", /SSI is disabled/, start("x").run);
});

for (const [input, rule, message] of [
  ["u", "unaligned-access", /unaligned 32-bit read from 0x20000002/],
  ["h", "unaligned-access", /unaligned 16-bit write to 0x20000001/],
  ["m", "hard-fault", /read from 0x30000000, where nothing is mapped/],
  ["i", "hard-fault", /undefined instruction, 0xde01/],
] as const) {
  test(`a HardFault lets the report out, then stops the run: ${message.source}`, async () => {
    const board = start(input);
    const { pc } = await trips(rule, message, board.run);
    assert.is(board.text, `boot fault ${hex32(pc).slice(2)} `);
    assert.equal(
      board.events.map((event) => [event.event, event.pc]),
      [["fault", pc]],
    );
    await trips(rule, message, board.run);
  });
}

test("a null call faults at its target, and an overflowed stack still reaches the handler", async () => {
  const [call, overflow] = [start("n"), start("o")];
  await trips("hard-fault", /jump to 0x00000000.*\(pc 0x1000/, call.run);
  assert.is(call.text, "boot fault 00000000 ");
  await trips("hard-fault", /write to 0x1ffffffc/, overflow.run);
  assert.is(overflow.text, "boot fault ");
});

test("without stopOnFault the firmware reports and restarts", async () => {
  const board = start("u", { stopOnFault: false });
  await board.run();
  assert.match(board.text, /^boot fault \w{8} boot $/);
});

for (const [input, rule, message] of [
  ["f", "read-only-memory", /store to 0x10001000, which is in flash.*\(pc 0x1000/],
  ["l", "lockup", /No HardFault handler/],
  ["v", "bad-setting", /VTOR was set to 0x20000080/],
  ["r", "in-reset", /I2C0 was accessed while still in reset.*\(pc 0x1000/],
  ["P", "not-emulated", /looked up "P3"/],
] as const) {
  test(`stops at once: ${message.source}`, async () => {
    await trips(rule, message, start(input).run);
  });
}

for (const [input, reason, text] of [
  ["F", "watchdog-forced", "boot boot 00000002 00000007 "],
  ["W", "watchdog", "boot boot 00000001 00000009 "],
  ["S", "software", "boot boot 00000000 00000008 "],
]) {
  test(`a ${reason} reset boots the image again and keeps the scratch registers`, async () => {
    const board = start(input);
    await board.run(30);
    assert.is(board.text, text);
    assert.equal(
      board.events.map((event) => event.reason),
      [reason],
    );
    board.text = "";
    board.machine.powerCycle();
    await board.run();
    assert.is(board.text, "boot ");
  });
}

test("the ROM's UB function leaves the chip in BOOTSEL, even with a watchdog running", async () => {
  const board = start("WBb");
  await board.run(40);
  assert.is(board.text, "boot ");
  assert.equal(
    board.events.map(({ event }) => event),
    ["bootsel"],
  );
});

test("a rule that is broken by the passing of time names no instruction", async () => {
  assert.is((await trips("bad-setting", /PSM.WDSEL/, start("w").run)).pc, undefined);
});

test("a masked interrupt ends WFI, and is taken only once unmasked", async () => {
  assert.is(await outputOf("M"), "00000000 00000001");
});

test("a line that stays raised interrupts again", async () => {
  assert.is(await outputOf("L"), "00000003");
});

test("a higher priority preempts a handler, and a lower one waits for it", async () => {
  assert.is(await outputOf("N"), "2a2cff2b");
});

test("SysTick counts clk_sys", async () => {
  assert.is(await outputOf("T"), "00000005");
});

test("a byte store to a register is repeated across the word", async () => {
  assert.is(await outputOf("b"), "a5a5a5a5");
});

test("sleep passes time and cycles, but no busy cycles", async () => {
  const { machine, run } = start("z");
  await run();
  const { cycles, busyCycles, timeUs } = machine;
  await run(10_000);
  assert.is(machine.busyCycles, busyCycles);
  assert.is(Math.round(machine.timeUs - timeUs), 10e6);
  assert.ok(Math.abs(machine.cycles - cycles - 1250e6) <= 1);
});

test("spans count the cycles between a pin's edges, and samples follow busy cycles", async () => {
  const { machine, run } = start("C", { waitStates: false });
  const spans = machine.measureSpans(25);
  const samples = [];
  machine.samplePc(1000, (pc) => samples.push(pc));
  await run();
  assert.equal(spans, [4]);
  assert.is(samples.length, Math.floor(machine.busyCycles / 1000));
  assert.is(samples.at(-1) >>> 24, 0x10);
});

test("a run without end yields to timers, and ends when stopped or closed", async () => {
  const { machine } = start("");
  const stop = new AbortController();
  setTimeout(() => stop.abort(), 1);
  await machine.runFor(Infinity, stop.signal);
  const { timeUs } = machine;
  setTimeout(() => machine.close(), 1);
  await machine.runFor(Infinity);
  assert.ok(machine.timeUs > timeUs);
});

test("in real time the device does not run ahead", async () => {
  const before = performance.now();
  await start("z", { realTime: true }).run(200);
  assert.ok(performance.now() - before > 180);
});

test.run();
