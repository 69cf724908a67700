import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cachedFolder, cacheRoot } from "../../../src/compiler/xs/cache.ts";
import { engineSource } from "../../../src/compiler/xs/source.ts";
import { scratchFolder } from "../../support/scratch.ts";

test.before.each(() => {
  process.env.PURSLANE_CACHE = scratchFolder();
});

const fill = async (folder: string) => writeFileSync(join(folder, "whole"), "");
const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => "no failure",
    (error) => error.message,
  );

test("parallel builds make an entry once", async () => {
  let made = 0;
  const make = async (folder: string) => {
    made++;
    await setTimeout(50);
    await fill(folder);
  };
  const folders = await Promise.all([1, 2, 3].map(() => cachedFolder("kind", "key", make)));
  assert.equal([made, new Set(folders).size, readdirSync(folders[0])], [1, 1, ["whole"]]);
});

test("a build that is killed half-way leaves nothing that the next one uses", async () => {
  const module = JSON.stringify(new URL("../../../src/compiler/xs/cache.ts", import.meta.url));
  const script = `import { writeFileSync } from "node:fs"; import { cachedFolder } from ${module};
    await cachedFolder("kind", "key", async (folder) => {
      writeFileSync(folder + "/half", ""); process.kill(process.pid, "SIGKILL"); });`;
  const child = spawnSync(process.execPath, [
    "--import",
    "tsx",
    "--input-type=module",
    "-e",
    script,
  ]);
  assert.is(child.signal, "SIGKILL");
  // As if the five seconds after which a lock is stale had passed.
  utimesSync(join(cacheRoot(), "kind", "key.lock"), 1, 1);
  assert.equal(readdirSync(await cachedFolder("kind", "key", fill)), ["whole"]);
});

test("entries unused for a month go, and used ones stay", async () => {
  const [stale, used] = [
    await cachedFolder("kind", "a", fill),
    await cachedFolder("kind", "b", fill),
  ];
  for (const folder of [stale, used]) utimesSync(folder, 1, 1);
  await cachedFolder("kind", "b", fill);
  await cachedFolder("kind", "c", fill);
  assert.equal([existsSync(stale), existsSync(used)], [false, true]);
});

test("a cache that cannot be written names the way out", async () => {
  process.env.PURSLANE_CACHE = join(scratchFolder({ file: "" }), "file");
  assert.match(await failureOf(cachedFolder("kind", "key", fill)), "set PURSLANE_CACHE");
});

test("a tarball with other content is refused and not kept", async () => {
  const npm = join(scratchFolder({ npm: "#!/bin/sh\necho other > xsnap.tgz\n" }), "npm");
  chmodSync(npm, 0o755);
  const path = process.env.PATH;
  process.env.PATH = dirname(npm) + delimiter + path;
  const failure = await failureOf(engineSource());
  process.env.PATH = path;
  assert.match(failure, "fails its integrity check");
  assert.equal(readdirSync(join(cacheRoot(), "xs-original")), []);
});

test.run();
