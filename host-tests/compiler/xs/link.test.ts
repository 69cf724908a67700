import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatUsage } from "../../../src/compiler/xs/link.ts";
import { engineSource } from "../../../src/compiler/xs/source.ts";
import { ElfFile } from "../../../src/formats/elf.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { boardNamed, linkScript, runScript } from "./bare-image.ts";

const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => "no failure",
    (error) => error.message,
  );

test("token entries are in the ELF alone, and source in neither", async () => {
  const tokenEntries = Buffer.from('secret "log" text\0\\');
  const source = "function sum(telltale) { return telltale + 1; }\nprint(sum(1));";
  const { elfPath, imagePath } = await linkScript(source, {
    tokenEntries,
    board: boardNamed("netduino-plus2"),
  });
  const elf = new ElfFile(readFileSync(elfPath));
  assert.ok(tokenEntries.equals(elf.section(".pw_tokenizer.entries")!.data));
  const image = readFileSync(imagePath);
  for (const text of ["secret", "telltale", "app.ts"]) assert.not(image.includes(text), text);
  assert.ok(image.includes("sum"));
});

test("only the built-ins that a script names are linked", async () => {
  const { image, lines } = await runScript(`
    const sort = Math.sqrt(4);
    try { [sort][["so", "rt"].join("")](); } catch (error) { print(error); }
    try { print.constructor("1"); } catch (error) { print(error); }`);
  assert.equal(lines, [
    "TypeError: this built-in is not in the image, because the program never spells its name",
    "EvalError: code cannot be made from text: the image has no parser",
  ]);
  const symbols = new ElfFile(readFileSync(image.elfPath)).symbols().map(({ name }) => name);
  assert.ok(symbols.includes("fx_Math_sqrt"));
  for (const name of ["fx_Math_sin", "fx_Array_prototype_sort", "fxMatchRegExp", "fxParserTree"]) {
    assert.not(symbols.includes(name), name);
  }
});

test("the report adds up and agrees with the chip, with no built-in or with all", async () => {
  const everyName = (await engineSource()).builtins.map(({ name }) => name);
  for (const names of [[], ["Map", "Math", "push"], everyName]) {
    const { image, lines } = await runScript(
      `print(availableAtStart()); globalThis.names = ${JSON.stringify(names)};`,
    );
    const { capacity, used, ...parts } = image.usage.flash;
    assert.ok(
      Math.abs(Object.values(parts).reduce((a, b) => a + b) - used) < 32 && used < capacity,
    );
    const error = image.usage.ram.application - Number(lines[0]);
    assert.ok(Math.abs(error) < 1024, `${error} bytes off with ${names.length} names`);
    assert.match(formatUsage(image.usage), /left for the application +\d+\.\d KB/);
  }
});

test("what XS cannot compile is refused with its line", async () => {
  const source = "print(1);\n\nprint(/(?<a>.)(?<a>.)/);";
  assert.match(await failureOf(linkScript(source)), "app.ts:3: XS cannot compile this");
});

test("a failed link leaves the earlier outputs", async () => {
  const outDir = scratchFolder();
  const contents = () =>
    readdirSync(outDir).map((name) => [name, readFileSync(join(outDir, name), "hex")]);
  await linkScript("print(1);", { outDir });
  const before = contents();
  assert.equal(before.map(([name]) => name).sort(), [
    "firmware.debug.json",
    "firmware.elf",
    "firmware.uf2",
    "native.c",
  ]);
  const pico = boardNamed("pico");
  const board = { ...pico, flash: { ...pico.flash, bytes: 65536 } };
  assert.match(
    await failureOf(linkScript("print(2);", { outDir, board })),
    /needs \d+ bytes more flash than pico has/,
  );
  assert.ok(JSON.stringify(contents()) === JSON.stringify(before));
});

test.run();
