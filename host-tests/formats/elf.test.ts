import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { archiveMembers, ElfFile, PT_LOAD, STT_FUNC, STT_OBJECT } from "../../src/formats/elf.ts";
import { UserError } from "../../src/base/errors.ts";
import { fromHex, toHex } from "../support/bytes.ts";
import { buildArchive, buildElf } from "../support/elf.ts";
import { scratchFolder } from "../support/scratch.ts";
import { damaged, SEEDED } from "../support/tokens.ts";

function linkedProgram() {
  const cwd = scratchFolder({
    "a.c": "int table[3] = {1, 2, 3}; int zeroed[9]; void start(void) {}",
  });
  const flags = "-mthumb -nostdlib -estart -Ttext=0x1000 -Tdata=0x2000 -Wl,-N -o a.elf a.c";
  execFileSync("arm-none-eabi-gcc", flags.split(" "), { cwd, stdio: "pipe" });
  return readFileSync(join(cwd, "a.elf"));
}
const program = linkedProgram();

test("reads sections in both word sizes and byte orders", () => {
  for (const wordSize of [4, 8]) {
    for (const little of [true, false]) {
      const elf = new ElfFile(
        buildElf({ ".a": fromHex("0102"), ".b": fromHex("03") }, { wordSize, little }),
      );
      assert.equal(
        [".a", ".b"].map((name) => toHex(elf.section(name).data)),
        ["0102", "03"],
      );
    }
  }
});

test("reads the symbols and segments of a linked program", () => {
  const elf = new ElfFile(program);
  const symbols = Object.fromEntries(elf.symbols().map((symbol) => [symbol.name, symbol]));
  assert.equal(
    [symbols.table.value, symbols.table.size, symbols.table.type],
    [0x2000, 12, STT_OBJECT],
  );
  assert.equal([symbols.start.value, symbols.start.type, elf.entry], [0x1001, STT_FUNC, 0x1001]);
  assert.is(elf.sections[symbols.zeroed.sectionIndex].name, ".bss");
  assert.equal([elf.section(".bss").size, elf.section(".bss").data.length], [36, 0]);
  const last = elf.segments().findLast(({ type }) => type === PT_LOAD);
  assert.is(toHex(last.data.subarray(0x2000 - last.physicalAddress)), "010000000200000003000000");
});

test("reads archive members of odd size and with BSD names", () => {
  const archive = buildArchive({ "a.o/": fromHex("010203"), "#1/4": fromHex("622e6f0009") });
  assert.equal(archiveMembers(archive).map(toHex), ["010203", "09"]);
  assert.throws(() => archiveMembers(archive.subarray(0, 70)), /cut short/);
});

test("a damaged file is read or refused with a cause", () => {
  const readAll = (bytes) => {
    try {
      const elf = new ElfFile(bytes);
      return elf.symbols().length + elf.segments().length < 65536 + bytes.length;
    } catch (error) {
      return error instanceof UserError;
    }
  };
  fc.assert(fc.property(damaged(program), readAll), { ...SEEDED, numRuns: 3000 });
});

test.run();
