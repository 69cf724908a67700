// Writes src/compiler/xs/hot-functions.ts, from a profile of varied programs that run from flash.
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { PROGRAMS } from "../bench/profile/programs.ts";
import { buildFirmware } from "../host-tests/support/firmware.ts";
import { sourcePath } from "../src/base/package-root.ts";
import { sourceNameOf } from "../src/compiler/xs/hot-code.ts";
import { ElfFile, STT_FUNC } from "../src/formats/elf.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const STEPS = 200;
const SAMPLE_CYCLES = 53;
/** A function with less of all the programs' time than this is not listed. */
const LEAST_SHARE = 1e-4;
/** The interpreter's loop and its helpers for plain objects, which every program leans on. */
const FIRST = [
  ...["pl_interpret", "pl_handlers", "pl_inherited", "pl_assigned_property"],
  ...["pl_define_property", "pl_construct_this", "pl_new_slot", "pl_is_truthy"],
];

const shares = new Map<string, number>();
const sizes = new Map<string, number>();
for (const [title, program] of Object.entries(PROGRAMS)) {
  const firmware = await buildFirmware(
    `import { log } from "purslane/log"; ${program}
    log.info("begun");
    for (let i = 0; i < ${STEPS}; i++) { const result: unknown = step(i); if (result instanceof Promise) await result; }
    log.info("ended");`,
    { settings: { engineRamBytes: 0 } },
  );
  const elf = new ElfFile(readFileSync(firmware.imagePath.replace(/uf2$/, "elf")));
  const sections = [".engine", ".libc"].map((name) => elf.section(name) ?? { address: 0, size: 0 });
  const functions = elf
    .symbols()
    .filter(({ type, name }) => type === STT_FUNC && !name.endsWith("_veneer"))
    .filter(({ value }) =>
      sections.some(({ address, size }) => address <= value && value < address + size),
    );

  const board = await EmulatedBoard.boot(firmware);
  await board.waitForLog("begun");
  const samples = new Map<number, number>();
  const start = board.pico.busyCycles;
  board.pico.samplePc(SAMPLE_CYCLES, (pc) => samples.set(pc, (samples.get(pc) ?? 0) + 1));
  await board.waitForLog("ended", 60_000);
  const cycles = board.pico.busyCycles - start;
  await board.close();
  for (const [pc, count] of samples) {
    const symbol = functions.find(({ value, size }) => value - 1 <= pc && pc < value - 1 + size);
    if (!symbol) continue;
    const name = sourceNameOf(symbol.name);
    shares.set(name, (shares.get(name) ?? 0) + (count * SAMPLE_CYCLES) / cycles);
    sizes.set(name, symbol.size);
  }
  console.log(`${title}: ${Math.round(cycles / STEPS)} cycles a step`);
}

const worth = (name: string): number => (shares.get(name) ?? 0) / (sizes.get(name) ?? 1);
const ranked = [...shares]
  .filter(
    ([name, share]) => share / Object.keys(PROGRAMS).length >= LEAST_SHARE && !FIRST.includes(name),
  )
  .map(([name]) => name)
  .sort((a, b) => worth(b) - worth(a));
const lines = [...FIRST, ...ranked].join(" ").replace(/(.{1,98})(?: |$)/g, "$1\n");
const path = sourcePath("compiler/xs/hot-functions.ts");
const text = `// Written by scripts/rank-engine.ts: the engine's functions, by share of time for each byte.
export const HOT_FUNCTIONS: readonly string[] = \`\n${lines}\`.trim().split(/\\s+/);`;
writeFileSync(path, await format(text, { ...(await resolveConfig(path)), filepath: path }));
