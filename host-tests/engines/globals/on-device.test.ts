import { readFileSync } from "node:fs";
import { EmulatedBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { printedByBoth } from "../../support/against-node.ts";
import { compileSource } from "../../support/compile.ts";
import { buildFirmware } from "../../support/firmware.ts";
import { scratchFolder } from "../../support/scratch.ts";

const plainPackage = (source: string) => ({
  "package.json": '{ "type": "module" }',
  "node_modules/chatty/package.json":
    '{ "name": "chatty", "type": "module", "exports": "./index.js" }',
  "node_modules/chatty/index.d.ts": "export function greet(name: unknown): void;",
  "node_modules/chatty/index.js": source,
});

const PROGRAM = String.raw`
  import { greet } from "chatty";
  let count = 3, name = "pump", nothing: string | undefined;
  const list = [1, 2];
  console.log("tokenized words", 1.5, true, null, undefined, -0, 10n);
  console.log();
  console.log("100%");
  console.info("count:", count, "of", count * 0.5, -count * 0, nothing);
  console.warn("%s has %d parts, 5%% %i %f %j %O%c", name, count, "42.9px", "1.5e3x", { a: [1] }, list, "", "and", list);
  console.error(${"`${name} at ${count / 4} with ${list}`"}, { name });
  console.debug("sum " + count + 1 + name, count + 1 + " items");
  console.log(name, count);
  console.log(["%s!", "format"][0], name);
  console.log("spread", ...list, ...[], "end");
  console.log(...list);
  console.log(list, "grew to", list.push(3));
  console.log("a ■b♦ c", count);
  class Point { x = 1; #hidden = 2; get far() { return this.#hidden; } }
  class Pixel extends Point { static origin() { return new Pixel(); } }
  class Counter { total = 0; /** @native */ add(n: number): void { this.total += n; console.log("added", n, ${"`of ${this.total}`"}); } }
  const counter = new Counter();
  counter.add(2);
  const loop: Record<string, unknown> = { "a-b": [, 1], get size() { return 1; }, [Symbol("s")]: Symbol.iterator };
  loop.self = loop;
  console.log(Pixel.origin(), Pixel, counter, greet, () => {}, async function later() {});
  console.log(loop);
  console.log({ a: { b: { c: { d: 1 } } }, text: "it's\n", when: new Date(0), pattern: /a/g });
  console.log(new Map([[1, { x: new Set("ab") }]]), Uint8Array.of(1, 2), new ArrayBuffer(2));
  console.log("many", Array.from({ length: 120 }, (_, i) => i * i));
  console.log("é".repeat(100));
  list.forEach(console.log);
  const { warn } = console;
  warn("%s aliased", name);
  greet({ name });

  const bytes = new TextEncoder().encode("grüß 😀\0\ud800");
  console.log(bytes.join(), new TextDecoder().decode(bytes.subarray(0, 9)));
  console.log(btoa("\xff\0bytes"), [...atob(" /wBi ")].map((c) => c.charCodeAt(0)));
  const copy = structuredClone({ list, map: new Map([[list, new Date(5)]]), bytes: bytes.subarray(1, 3) });
  console.log(copy, copy.list !== list && copy.map.has(copy.list));
  try { structuredClone(greet); } catch (error) { console.log((error as Error).name); }
  const abort = new AbortController();
  abort.signal.addEventListener("abort", () => console.log((abort.signal.reason as Error).name));
  abort.abort();
  const start = globalThis.performance.now();
  setTimeout(() => { console.log(performance.now() - start > 19); console.log("done"); }, 21);
  queueMicrotask(() => console.log("microtask"));
  console.log("first");`;

test("the console and the other globals give what Node's do, with constant text in tokens", async () => {
  const files = plainPackage(`
    export function greet(who) { console.warn("a package's greeting to %O:", who ?? eval("who") ?? import(who), typeof atob); }
    export function unused() { console.log("never linked", structuredClone); }`);
  const { node, device, logs, firmware } = await printedByBoth(
    scratchFolder({ ...files, "main.ts": PROGRAM }),
  );
  assert.fixture(device, node);
  assert.equal(
    logs.slice(3, 7).map(({ level }) => level),
    ["INFO", "WARN", "ERROR", "DEBUG"],
  );
  const { module, file, line } = logs.find(({ message }) => message.includes("greeting"))!;
  assert.equal([module, file, line], ["chatty", "chatty/index.js", 2]);

  const [image, tokens] = [firmware.imagePath, firmware.tokensPath].map((path) =>
    readFileSync(path, "latin1"),
  );
  for (const text of ["tokenized words", "grew to", " parts, 5%", "greeting to"]) {
    assert.equal([tokens.includes(text), image.includes(text)], [true, false], text);
  }
  assert.not.match(tokens, "never linked");
});

test("an error is shown with its properties, and with its stack as the monitor expands it", async () => {
  const source = `class Jam extends Error { motor = 2; }
    function turn() { return new Jam("stuck", { cause: new RangeError("far") }); }
    console.error("failed:", turn());`;
  const board = await EmulatedBoard.boot(await buildFirmware(source));
  const { message } = await board.waitForLog("failed");
  await board.close();
  assert.match(
    message,
    /^failed: Jam \[Error\]: stuck \{ motor: 2, \[cause\]: \[RangeError: far\] \}\n[^]*at turn \(main.ts:2\)/,
  );
});

test("a program gets only the globals that it names, and may bring its own", async () => {
  const { code } = await compileSource({
    ...plainPackage(
      "export function greet() { btoa(''); }\nexport const unused = () => new TextDecoder();",
    ),
    "main.ts": `import { greet } from "chatty";
      function never() { return structuredClone(1); }
      const settings = { performance: 1 };
      greet(settings.performance++);
      console.log("count", settings.performance);`,
  });
  assert.equal(code.match(/(?<=globalThis\.)[a-z]\w+(?= = \w+;)/gi), ["btoa"]);
  assert.not.match(code, /Inspection|sendTexts/);

  const own = await compileSource(`
    declare global { var console: { log(text: string): number }; class TextEncoder { own: 1 } }
    globalThis.console = { log: (text) => text.length };
    export const size: number = console.log("kept as text");`);
  assert.match(own.code, "kept as text");

  const quiet = await compileSource('let n = 0; console.debug("gone", { n }, n++);', {
    logLevel: "info",
  });
  assert.equal([/gone|Inspection/.test(quiet.code), quiet.code.includes("n++")], [false, true]);
});

test.run();
