// Small C programs behind the project's own boot2, so that these tests need no engine.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sealBoot2 } from "../../../src/formats/boot2.ts";
import { encodeUf2 } from "../../../src/formats/uf2.ts";
import { scratchFolder } from "../../support/scratch.ts";

const BOOT2 = fileURLToPath(new URL("../../../src/engines/xs/port/boot2.S", import.meta.url));

const RUNTIME = `
#define REG(address) (*(volatile unsigned*)(address))
#define SCRATCH(n) REG(0x4005800c + 4 * (n))
#define TIME REG(0x40054028)
#define ASM __asm__ volatile

static void unreset(unsigned bits) {
  REG(0x4000f000) = bits;
  while (~REG(0x4000c008) & bits) {}
}
static void start_chip(void) {
  REG(0xe000ed9c) = 0x1c000010;
  REG(0xe000eda0) = 25 << 1 | 1;
  REG(0xe000ed94) = 5;
  REG(0x4000803c) = 0;
  REG(0x4002400c) = 47 * 6;
  REG(0x40024000) = 0xfabaa0;
  while (!(REG(0x40024004) >> 31)) {}
  unreset(1 << 12);
  REG(0x40028008) = 125;
  REG(0x40028004) = 0x0c;
  while (!(REG(0x40028000) >> 31)) {}
  REG(0x4002800c) = 0x62000;
  REG(0x40028004) = 0x04;
  REG(0x40008030) = 2;
  REG(0x4000803c) = 1;
  REG(0x40008048) = 0x800;
  REG(0x4005802c) = 0x200 | 12;
  unreset(1 << 5 | 1 << 8 | 1 << 22);
  REG(0x40034024) = 67;
  REG(0x40034028) = 52;
  REG(0x4003402c) = 0x70;
  REG(0x40034030) = 0x301;
  REG(0x40014004) = 2;
  REG(0x4001400c) = 2;
}
static void put(char c) {
  while (REG(0x40034018) & 0x20) {}
  REG(0x40034000) = c;
}
static char get(void) {
  while (REG(0x40034018) & 0x10) {}
  return REG(0x40034000);
}
static void print(const char* text) {
  while (*text) put(*text++);
  while (REG(0x40034018) & 8) {}
}
static void print_hex(unsigned value) {
  for (int shift = 28; shift >= 0; shift -= 4) put("0123456789abcdef"[value >> shift & 15]);
  print(" ");
}
static void reboot(void) {
  REG(0x40010008) = 0x1fffc;
  REG(0x40058000) = 1u << 31;
}

void run(void);
void on_interrupt(unsigned exception);
void on_fault(unsigned* frame);
static void reset(void) {
  start_chip();
  run();
  for (;;) ASM("wfi");
}
static void interrupt(void) {
  unsigned exception;
  ASM("mrs %0, ipsr" : "=r"(exception));
  on_interrupt(exception);
}
__attribute__((naked)) static void fault(void) {
  ASM("mov r0, sp; ldr r1, =0x20040000; mov sp, r1; bl on_fault; b .; .ltorg");
}
__attribute__((section(".vectors"), used)) static void (*const vectors[48])(void) = {
  (void*)0x20041000, reset, fault, fault, [4 ... 47] = interrupt,
};
`;

const DEFAULTS = {
  on_interrupt: "void on_interrupt(unsigned exception) {}",
  on_fault: `void on_fault(unsigned* frame) {
    print("fault ");
    if ((unsigned)frame >= 0x20000000) print_hex(frame[6]);
    reboot();
  }`,
};

const LAYOUT = `SECTIONS {
  .text 0x10000100 : { KEEP(*(.vectors)) *(.text*) *(.rodata*) }
  .bss 0x20000000 (NOLOAD) : { *(.bss*) }
}`;

function compile(folder: string, ...args: string[]) {
  const flags = ["-mcpu=cortex-m0plus", "-mthumb", "-O2", "-nostdlib", "-Wl,-e0", "-o", "out.elf"];
  execFileSync("arm-none-eabi-gcc", [...flags, ...args], { cwd: folder });
  execFileSync("arm-none-eabi-objcopy", ["-O", "binary", "out.elf", "out.bin"], { cwd: folder });
  return readFileSync(join(folder, "out.bin"));
}

/** `source` defines `run`, and may define `on_interrupt` and `on_fault`. */
export function compileProgram(source: string) {
  const defaults = Object.entries(DEFAULTS).filter(([name]) => !source.includes(name));
  const program = [RUNTIME, source, ...defaults.map(([, body]) => body)].join("\n");
  const folder = scratchFolder({ "program.c": program, "layout.ld": LAYOUT });
  const boot2 = sealBoot2(compile(folder, "-DFLASH_DIVIDER=2", BOOT2));
  const code = compile(folder, "-T", "layout.ld", "program.c", "-lgcc");
  const flash = new Uint8Array(Buffer.concat([boot2, code]));
  const imagePath = join(folder, "program.uf2");
  writeFileSync(imagePath, encodeUf2(flash));
  return { flash, imagePath };
}
