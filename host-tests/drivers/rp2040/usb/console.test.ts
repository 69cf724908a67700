import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build } from "../../../../src/compiler/build.ts";
import { EchoServiceClient } from "../../../../src/core/rpc/echo.pb.ts";
import { RpcClient } from "../../../../src/host/rpc/client.ts";
import { EmulatedBoard } from "../../../../src/testing/emulated-board.ts";
import { scratchFolder } from "../../../support/scratch.ts";

const CRASH_PIN = 2;
/** With its header, this fills two packets exactly, so an empty one must follow. */
const PRODUCT = "Gerät ".padEnd(63, "x");
const SETTINGS = { console: "usb", usbProductId: "0x10C7", usbProduct: PRODUCT } as const;

let firmware;
let board: EmulatedBoard;
let usb: EmulatedBoard["pico"]["usb"];

test.before(async () => {
  const entry = fileURLToPath(new URL("firmware/console.ts", import.meta.url));
  firmware = await build({ entry, outDir: scratchFolder(), settings: SETTINGS });
});
test.after.each(() => board.close());

async function boot(host = {}, options = {}) {
  board = await EmulatedBoard.boot(firmware, { usb: host, ...options });
  usb = board.pico.usb;
}

async function start(options = {}) {
  await boot({}, options);
  await board.waitForLog("first line");
}

const commands = () => board.uart({ tx: 8, rx: 9 });
const events = (name: string) => board.events.filter(({ event }) => event === name);
const lineNumbers = () =>
  board.logs.flatMap(({ message }) => /^line (\d+)/.exec(message)?.slice(1).map(Number) ?? []);

/** The firmware sends a command back once it has carried it out. */
async function carryOut(command: string, withinMs = 300) {
  commands().write(command);
  await board.waitUntil(() => commands().read().length > 0, withinMs);
}

async function assertRunning() {
  await board.runFor(150);
  await carryOut("p");
  await board.waitForLog("pong", 100);
  assert.equal([events("reset"), usb.retries], [[], 0]);
}

/** Every line from the first on has arrived once and in order, or was counted as dropped. */
function assertAccountedFor(expectsDrops: boolean) {
  const lines = lineNumbers();
  const dropped = events("dropped").reduce((sum, { count }) => sum + count, 0);
  assert.ok(lines.every((line, i) => i === 0 || line > lines[i - 1]));
  assert.is(dropped > 0, expectsDrops);
  assert.is(lines.length + dropped, lines.at(-1) + 1);
}

async function request(requestType, request, value = 0, index = 0, data: unknown = 0) {
  let outcome;
  usb.control({ requestType, request, value, index, data }, (result) => (outcome = result));
  await board.waitUntil(() => outcome !== undefined);
  return typeof outcome === "string" ? outcome : [...outcome];
}

for (const system of ["linux", "windows", "macos"]) {
  test(`${system} enumerates it, learns the flash's id, and sees the first line`, async () => {
    await boot({ system });
    Object.assign(board.pico.chip.flashChip.model, { uniqueId: "0123456789ABCDEF" });
    await board.waitForLog("first line");
    assert.is(board.events[0].event, "boot");
    assert.equal(usb.identity, {
      vendorId: 0x2e8a,
      productId: 0x10c7,
      manufacturer: "Purslane",
      product: PRODUCT,
      serialNumber: "0123456789ABCDEF",
    });
    await assertRunning();
  });
}

test("RPC is answered, and GP0 and GP1 are left alone", async () => {
  await start();
  assert.equal([board.readPin(0), board.readPin(1)], [false, false]);
  const client = new RpcClient(board.link(), { timeoutMs: 120_000 });
  const msg = "x".repeat(60);
  assert.equal(await client.service(EchoServiceClient).echo({ msg }), { msg });
  await client.close();
});

test("bytes that end on a full packet reach the program", async () => {
  await start();
  await carryOut("z");
  await board.waitUntil(() => Buffer.from(board.output).includes("z".repeat(64)), 5);
});

for (const [name, host] of Object.entries({ "no host": "plugged", "a closed port": "open" })) {
  test(`with ${name}, the first logs wait, the rest are counted, and a flush returns`, async () => {
    await boot({ [host]: false });
    await carryOut("l", 1000);
    await carryOut("f", 10);
    assert.equal(board.logs, []);
    usb.plug();
    usb.open();
    await board.waitForLog("first line");
    await board.runFor(20);
    await carryOut("s");
    await assertRunning();
    assertAccountedFor(true);
    assert.equal(events("damaged-frame"), []);
  });
}

const OUTAGES = {
  "a host that stops reading": [() => usb.setReading(false), () => usb.setReading(true)],
  suspend: [() => usb.suspend(), () => usb.resume()],
  unplugging: [() => usb.unplug(), () => usb.plug()],
};

for (const [name, [begin, end]] of Object.entries(OUTAGES)) {
  test(`${name} blocks nothing, and the logs that it costs are counted`, async () => {
    await start();
    await carryOut("s");
    await board.runFor(20);
    begin();
    await board.runFor(300);
    await carryOut("f", 10);
    end();
    await assertRunning();
    assertAccountedFor(true);
  });
}

test("a bus reset in the middle of a packet loses nothing", async () => {
  await start();
  usb.setReading(false);
  await carryOut("l");
  usb.arrivals.add(() => {
    if (usb.identity && board.logs.length === 1) board.pico.scheduler.after(90_000, resetOnce);
  });
  let resets = 0;
  const resetOnce = () => resets++ === 0 && usb.resetBus();
  usb.setReading(true);
  await board.waitUntil(() => !usb.identity);
  await board.waitUntil(() => usb.isOpen);
  await board.runFor(60);
  await carryOut("s");
  await assertRunning();
  assertAccountedFor(true);
  assert.equal(events("damaged-frame"), []);
});

test("standard requests are answered, and all others stalled", async () => {
  await start();
  assert.equal(await request(0x80, 0, 0, 0, 2), [0, 0]);
  assert.equal(await request(0x80, 8, 0, 0, 1), [1]);
  assert.equal(await request(0x81, 10, 0, 1, 1), [0]);
  assert.equal(await request(0x80, 6, 0x100, 0, 0), []);
  assert.is((await request(0x80, 6, 0x200, 0, 64)).length, 64);
  assert.equal(await request(0xa1, 0x21, 0, 0, 7), [0, 0xc2, 1, 0, 0, 0, 8]);
  const refused = [
    [0x80, 6, 0xf00, 0, 5], // A BOS descriptor.
    [0x80, 6, 0x201, 0, 9], // A second configuration.
    [0x00, 9, 2],
    [0x00, 5, 128],
    [0x81, 0, 0, 2, 2], // A third interface.
    [0x82, 0, 0, 0x83, 2],
    [0x21, 0x20, 0, 0, new Uint8Array(8)],
    [0x21, 0x22, 1, 1],
    [0x40, 1, 0, 0, new Uint8Array(100)],
  ];
  for (const each of refused) assert.is(await request(...each), "stall", String(each));
  await assertRunning();
});

test("a halted endpoint says so, and starts again from DATA0 when cleared", async () => {
  await start();
  usb.write("odd");
  await board.waitUntil(() => usb.idle);
  usb.setReading(false);
  await carryOut("p");
  for (const endpoint of [0x82, 0x02]) {
    assert.equal(await request(0x02, 3, 0, endpoint), []);
    assert.equal(await request(0x82, 0, 0, endpoint, 2), [1, 0]);
    assert.equal(await request(0x02, 1, 0, endpoint), []);
    assert.equal(await request(0x82, 0, 0, endpoint, 2), [0, 0]);
  }
  usb.setReading(true);
  usb.write("more");
  await board.waitForLog("pong");
  await board.waitUntil(() => usb.idle);
});

test("the touch reboots a stuck application to BOOTSEL", async () => {
  await start();
  commands().write("h");
  await board.runFor(20);
  usb.resetBus();
  usb.touch();
  await board.waitForEvent("bootsel", 100);
  assert.is(usb.identity, undefined);
});

for (const [command, report] of Object.entries({ t: /Uncaught SyntaxError/, x: /HardFault/ })) {
  test(`${report.source} reaches a reading host before the reset`, async () => {
    await start({ allowCrashes: true });
    commands().write(command);
    await board.waitForLog(report);
    assert.equal(events("reset"), []);
    await board.waitForLog("first line");
    assert.is(board.logs.filter(({ level }) => level === "FATAL").length, 1);
  });
}

test("with a full queue and no host, a crash is reported after the reset", async () => {
  await boot({ plugged: false }, { allowCrashes: true });
  await carryOut("l", 1000);
  commands().write("t");
  await board.waitForEvent("reset", 50);
  await carryOut("p", 1200);
  usb.plug();
  await board.waitForLog(/Uncaught SyntaxError/);
  await board.waitForLog("pong");
  // The boot's own line and "first line" were the oldest.
  assert.is(lineNumbers().length + events("dropped")[0].count, 402);
  assert.equal(events("damaged-frame"), []);
});

test("firmware that crashes as it starts says so, and can still be touched", async () => {
  await boot({}, { allowCrashes: true });
  board.drivePin(CRASH_PIN, true);
  await board.waitForLog("first line");
  await board.waitForLog("Uncaught Error: at start");
  usb.close();
  await board.runFor(500);
  usb.touch();
  await board.waitForEvent("bootsel", 200);
});

test("unsent logs outlast resetChip, but not a power cut", async () => {
  await boot({ open: false });
  await carryOut("p", 500);
  commands().write("r");
  await board.waitForEvent("reset");
  usb.open();
  await board.waitForLog("pong");
  usb.close();
  await board.runFor(10);
  await carryOut("p");
  commands().write("r");
  await board.waitForEvent("reset");
  board.pico.powerCycle();
  board.logs.length = 0;
  usb.open();
  await board.runFor(300);
  assert.equal(
    board.logs.map(({ message }) => message),
    ["first line"],
  );
});

test.run();
