// The package as users get it: packed, installed outside the checkout, and used from there.

import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PACKAGE_ROOT } from "../../src/base/package-root.ts";
import { CHROMIUM, launchBrowser, openPage, startWeb } from "../support/browser.ts";
import { purslane } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";
import { testIf } from "../support/shared.ts";

function shell(cwd: string, command: string) {
  const { status, stdout, stderr } = spawnSync(command, {
    cwd,
    shell: true,
    encoding: "utf8",
    timeout: 600_000,
  });
  assert.is(status, 0, `${command}\n${stdout}${stderr}`);
  return stdout;
}

let project;

test("from the tarball, init makes a project that type-checks, tests and runs", () => {
  // Packing a copy keeps npm's `prepack` from rebuilding dist/ under the other tests.
  const source = scratchFolder();
  const { files } = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"));
  for (const name of ["package.json", ...files])
    cpSync(join(PACKAGE_ROOT, name), join(source, name), { recursive: true });
  const home = scratchFolder({ "package.json": "{}" });
  shell(source, `npm pack --silent --pack-destination "${home}"`);
  shell(home, "npm install --prefer-offline --no-audit --no-fund ./purslane-*.tgz");

  shell(home, "npx --no purslane init blinky");
  project = join(home, "blinky");
  assert.match(shell(project, "npm test"), /Passed: +1/);
  assert.match(shell(project, "npm start"), /Hello from pico(.|\n)*Blink 2/);
  assert.match(readFileSync(join(project, "tokens.csv"), "utf8"), "Blink %d");

  const entryPoints = ["device", "host"].flatMap((side) =>
    readdirSync(join(PACKAGE_ROOT, "src/api", side)),
  );
  const imports = entryPoints.map((file) => `import 'purslane/${file.replace(/\.ts$/, "")}';`);
  shell(project, `node --input-type=module -e "${imports.join("")}"`);
});

test("the tutorial's files, put in that project, pass their tests and log what it says", () => {
  const tutorial = readFileSync(join(PACKAGE_ROOT, "docs/tutorial.md"), "utf8");
  const files = [...tutorial.matchAll(/^`([\w./]+)`\n\n```\w+\n(.*?)^```/gms)];
  assert.is(files.length, tutorial.match(/^```(ts|json)/gm).length);
  for (const [, name, text] of files) writeFileSync(join(project, name), text);
  assert.match(shell(project, "npm test"), /Passed: +3/);
  assert.match(shell(project, "npm start"), /(It is 6.0 C[^]*){3}/);
});

testIf(CHROMIUM, test)("the packed command serves the web console to a browser", async () => {
  const command = [join(project, "node_modules/purslane/bin/purslane.js")];
  const [run, browser] = await Promise.all([
    startWeb(["run"], { cwd: project, command }),
    launchBrowser(),
  ]);
  try {
    const page = await openPage(browser, run.url);
    await page.getByRole("slider").fill("1");
    await page.getByRole("img", { name: "led: on" }).waitFor();
    await page.locator(".row", { hasText: "It is 1.0 C" }).first().waitFor();
    assert.equal(page.problems, []);
  } finally {
    await Promise.all([browser.close(), run.interrupt()]);
  }
});

test("init replaces no file", () => {
  const cwd = scratchFolder({ "src/main.ts": "mine" });
  const { status, stderr } = purslane(["init", ".", "--no-install"], { cwd });
  assert.is(status, 1);
  assert.match(stderr, "already has src/main.ts");
  assert.equal(readdirSync(cwd), ["src"]);
});

test.run();
