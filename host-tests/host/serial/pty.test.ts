import { rejects } from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { FollowedPort } from "../../../src/host/serial/follow.ts";
import { exposeAsPty } from "../../../src/host/serial/pty.ts";
import { openSerial } from "../../../src/host/serial/serial-link.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { fakeDevice, until } from "../../support/serial.ts";

function collect(link) {
  const chunks = [];
  link.onData((bytes) => chunks.push(bytes));
  return () => Buffer.concat(chunks);
}

test("every byte value crosses in both directions, in a write far above the buffers", async () => {
  const pty = await exposeAsPty(fakeDevice({ echo: true }));
  const port = await openSerial(pty.path);
  const received = collect(port);
  const sent = Buffer.from(Array.from({ length: 200_000 }, (_, i) => (i + (i >> 8)) & 0xff));
  await port.write(sent);
  await until(() => received().length >= sent.length);
  assert.ok(received().equals(sent));
  await port.close();
  await pty.close();
});

test("a port is busy for a second program, and free after the first has closed it", async () => {
  const device = fakeDevice();
  const pty = await exposeAsPty(device);
  const first = await openSerial(pty.path);
  await rejects(openSerial(pty.path), /is busy; close the program/);
  await first.close();
  const second = await openSerial(pty.path);
  await second.write(Buffer.from("hi"));
  await until(() => Buffer.concat(device.received).toString() === "hi");
  await pty.close();
  await second.closed;
  await rejects(second.write(Buffer.from("late")), /was disconnected/);
});

test("a missing port and a plain file are told apart", async () => {
  const folder = scratchFolder({ "capture.bin": "x" });
  await rejects(openSerial(join(folder, "absent")), /there is no port/);
  await rejects(openSerial(join(folder, "capture.bin")), /not a serial port; .* --file/);
});

test("a name may hold any punctuation, and replaces only a stale link", async () => {
  const folder = scratchFolder({ notes: "keep" });
  const path = join(folder, "a,b:c!! 'd");
  symlinkSync(join(folder, "gone"), path);
  const pty = await exposeAsPty(fakeDevice(), path);
  await (await openSerial(path)).close();
  await pty.close();
  assert.not.ok(existsSync(path));
  await rejects(exposeAsPty(fakeDevice(), join(folder, "notes")), /already exists/);
  assert.is(readFileSync(join(folder, "notes"), "utf8"), "keep");
});

test("what nobody reads is dropped and counted", async () => {
  const device = fakeDevice();
  const pty = await exposeAsPty(device);
  for (let i = 0; i < 4000; i++) device.send(new Uint8Array(1000));
  assert.ok(pty.droppedBytes > 2_000_000);
  await pty.close();
});

test("a missing socat gets its install line", async () => {
  const { PATH } = process.env;
  process.env.PATH = scratchFolder();
  const attempt = exposeAsPty(fakeDevice());
  process.env.PATH = PATH;
  await rejects(attempt, /socat is not on the PATH[^]*apt install socat/);
});

test("a replugged adapter is followed to its new name", async () => {
  const folder = scratchFolder();
  const [before, after] = [join(folder, "ttyACM0"), join(folder, "ttyACM1")];
  const device = fakeDevice();
  const history = [];
  const port = new FollowedPort({
    listPorts: async () =>
      [before, after].filter(existsSync).map((path) => ({ path, vendorId: "2e8a" })),
    onConnect: (path) => history.push(`+${path}`),
    onDisconnect: (path) => history.push(`-${path}`),
  });
  const received = collect(port);
  let pty = await exposeAsPty(device, before);
  await port.open();
  await pty.close();
  await until(() => history.length === 2);
  await rejects(port.write(Buffer.from("x")), /disconnected/);
  pty = await exposeAsPty(device, after);
  await until(() => history.length === 3);
  device.send(Buffer.from("back"));
  await until(() => received().toString() === "back");
  await port.close();
  await pty.close();
  assert.equal(history, [`+${before}`, `-${before}`, `+${after}`]);
});

test("a port that hangs up in the middle of a flood is noticed", async () => {
  const device = fakeDevice();
  const pty = await exposeAsPty(device);
  const port = await openSerial(pty.path);
  let [count, closed] = [0, false];
  void port.closed.then(() => (closed = true));
  port.onData((bytes) => {
    if ((count += bytes.length) > 20_000) void pty.close();
  });
  device.send(new Uint8Array(200_000));
  await until(() => closed);
  assert.ok(count > 20_000);
});

test.run();
