import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build } from "../../../../src/compiler/build.ts";
import { EmulatedBoard } from "../../../../src/testing/emulated-board.ts";
import { pattern } from "../../../../src/contracts/checks.ts";
import { scratchFolder } from "../../../support/scratch.ts";

let firmware;
let board: EmulatedBoard;

test.before(async () => {
  const entry = fileURLToPath(new URL("firmware/port.ts", import.meta.url));
  firmware = await build({ entry, outDir: scratchFolder() });
});
test.after.each(() => board.close());

async function start(command: string, usb = {}) {
  board = await EmulatedBoard.boot(firmware, { usb });
  board.write(command);
  return board.pico.usb;
}

test("the uart and sys_io contracts hold over USB", async () => {
  const usb = await start("c");
  usb.arrivals.add((bytes) => usb.write(bytes));
  const results = [await board.waitForLog("contract uart: "), await board.waitForLog("sys_io: ")];
  const failures = board.logs.map(({ message }) => message).filter((text) => /failed: /.test(text));
  assert.equal(failures, []);
  const passed = results.map(({ message }) => Number(/(\d+) passed/.exec(message)[1]));
  assert.ok(passed[0] >= 100 && passed[1] >= 15, `only ${passed} checks ran`);
});

test("1 MB crosses each way during collections, and nothing is lost", async () => {
  const usb = await start("e");
  const sent = pattern(1 << 20, 5);
  const chunks = [];
  let size = 0;
  usb.onData((bytes) => (size += chunks[chunks.push(bytes) - 1].length));
  usb.write(sent);
  await board.waitUntil(() => size >= sent.length, 20_000);
  assert.ok(Buffer.concat(chunks).equals(sent));
  assert.ok(board.logs.some(({ message }) => message === "50 collections"));
  assert.is(usb.retries, 0);
});

test("with no host, a write that does not fit, a flush and disabling all return at once", async () => {
  await start("w", { plugged: false });
  const [statuses, , us] = (await board.waitForLog(" in ")).message.split(" ");
  assert.is(statuses, Array(3).fill("DEADLINE_EXCEEDED").join());
  assert.ok(Number(us) < 20_000, `${us} us`);
});

test.run();
