import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { detokenizeStream } from "../../../src/api/host/databases.ts";
import { Detokenizer } from "../../../src/api/host/detokenizer.ts";
import { followFile } from "../../../src/host/tokens/follow.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { base64Of, chunked, damaged, databaseOf, SEEDED } from "../../support/tokens.ts";

const detokenizer = new Detokenizer(databaseOf("Wow!", "%d °C"));
const WOW = base64Of("Wow!");
const latin1 = (text) => Buffer.from(text, "latin1");

async function filter(chunks) {
  const output = [];
  for await (const chunk of detokenizeStream(detokenizer, chunks)) output.push(chunk);
  return Buffer.concat(output).toString("latin1");
}

const log = latin1(`\xff\xfe\x80 ${WOW}\xc3\r\n\0\x1b $5 ${base64Of("%d °C", "06")}$#99231646`);

test("replaces tokens and passes every other byte through", async () => {
  assert.is(await filter([log]), "\xff\xfe\x80 Wow!\xc3\r\n\0\x1b $5 3 \xc2\xb0CWow!");
  assert.is(await filter([latin1("\xff")]), "\xff");
  assert.is(await filter([]), "");
});

test("reads the UTF-16 that PowerShell writes", async () => {
  const bytes = () => Buffer.from(`\ufeffµ ${WOW}\r\n`, "utf16le");
  assert.is(await filter([...bytes()].map((byte) => Uint8Array.of(byte))), "\xc2\xb5 Wow!\r\n");
  assert.is(await filter([bytes().swap16()]), "\xc2\xb5 Wow!\r\n");
});

test("damaged text comes out the same however it is chunked", async () => {
  const logs = fc.oneof(damaged(log), damaged(Buffer.from(`\ufeffµ ${WOW}\r\n`, "utf16le")));
  await fc.assert(
    fc.asyncProperty(logs.chain(chunked), async (chunks) => {
      assert.is(await filter(chunks), await filter([Buffer.concat(chunks)]));
    }),
    SEEDED,
  );
});

test("a line of any length is cut between tokens", async () => {
  const line = latin1(`${WOW.repeat(20_000)}$${"A".repeat(70_000)} ${WOW}`);
  const expected = `${"Wow!".repeat(20_000)}$${"A".repeat(70_000)} Wow!`;
  await fc.assert(
    fc.asyncProperty(chunked(line), async (chunks) => (await filter(chunks)) === expected),
    { ...SEEDED, numRuns: 5 },
  );
});

test("reads no further than its output is taken, and does not hold back a prompt", async () => {
  let reads = 0;
  function* endless() {
    for (;;) yield latin1(`${WOW}\n${reads++}> `);
  }
  const { value } = await detokenizeStream(detokenizer, endless()).next();
  assert.equal([String(value), reads], ["Wow!\n0> ", 1]);
});

test("follows a file as it grows and is rotated", async () => {
  const path = join(scratchFolder({ log: "one" }), "log");
  const chunks = followFile(path);
  const next = async () => String((await chunks.next()).value);
  assert.is(await next(), "one");
  appendFileSync(path, "two");
  assert.is(await next(), "two");
  renameSync(path, `${path}.1`);
  writeFileSync(path, "a longer new file");
  assert.is(await next(), "a longer new file");
  await chunks.return(undefined);
});

test.run();
