import { spawnSync } from "node:child_process";
import { Address, Message } from "purslane/i2c";
import { Status } from "purslane/status";
import {
  MockInitiator,
  MockMessageInitiator,
  probeTransaction,
  readTransaction,
  SpyInitiator,
  writeTransaction,
} from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";

const ONE = Address.sevenBit(1);
const TWO = Address.sevenBit(2);
const bytes = (...values: number[]) => Uint8Array.from(values);

test("MockInitiator gives each call its status, and its data even on failure", () => {
  const mock = new MockInitiator([
    probeTransaction(Status.Ok, ONE, 2),
    writeTransaction(Status.Unavailable, ONE, [1, 2]),
    readTransaction(Status.DeadlineExceeded, TWO, [3, 4]),
  ]);
  const buffer = new Uint8Array(2);
  assert.is(mock.probeDeviceFor(ONE, 2), Status.Ok);
  assert.is(mock.writeFor(ONE, bytes(1, 2), 99), Status.Unavailable);
  assert.is(mock.finalize(), Status.OutOfRange);
  assert.is(mock.readFor(TWO, buffer, 1), Status.DeadlineExceeded);
  assert.equal(buffer, bytes(3, 4));
  assert.is(mock.finalize(), Status.Ok);
});

test("a wrong address, write or timeout carries on, and fails at finalize", () => {
  const mock = new MockInitiator([writeTransaction(Status.Ok, ONE, [3, 4, 5], 1)]);
  assert.is(mock.writeFor(TWO, bytes(3, 4), 2), Status.Ok);
  const report = [
    "I2C transaction 1: the address was 0x02, not 0x01",
    "I2C transaction 1: the write was [03 04], not [03 04 05]",
    "I2C transaction 1: the timeout was 2 ms, not 1 ms",
  ];
  assert.throws(
    () => mock.finalize(),
    (error) => error.message === report.join("\n"),
  );
});

test("a wrong read length and a call past the end throw at once", () => {
  const mock = new MockInitiator([readTransaction(Status.Ok, ONE, [1])]);
  assert.throws(() => mock.readFor(ONE, new Uint8Array(2), 1), /size of the read was 2, not 1/);
  assert.throws(() => mock.probeDeviceFor(ONE, 1), /transaction 2 was not expected/);
});

test("MockInitiator does not do transferFor", () => {
  const mock = new MockInitiator([]);
  assert.is(mock.transferFor([Message.write(ONE, bytes(1))], 1), Status.Unimplemented);
  assert.is(mock.transferFor([], 1), Status.InvalidArgument);
  assert.is(mock.writeFor(ONE, bytes(), 1), Status.InvalidArgument);
});

test("a mock that is never finalized still fails the process", () => {
  const script = `
    import { Address } from "./src/io/i2c/address.ts";
    import { MockInitiator, probeTransaction } from "./src/testing/mock-initiator.ts";
    new MockInitiator([probeTransaction(0, Address.sevenBit(1))]);`;
  const flags = ["--import", "tsx", "--input-type=module", "--eval", script];
  const cwd = new URL("../..", import.meta.url);
  const { status, stderr } = spawnSync(process.execPath, flags, { cwd, encoding: "utf8" });
  assert.match(stderr, "never finalized: 1 of its transactions never came");
  assert.is(status, 1);
});

test("MockMessageInitiator matches message by message", () => {
  const messages = [Message.write(ONE, bytes(7)), Message.read(ONE, bytes(8, 9))];
  const transaction = { status: Status.Ok, messages, timeoutMs: 5 };
  const mock = new MockMessageInitiator([transaction, transaction, transaction]);
  const buffer = new Uint8Array(2);
  assert.is(mock.writeReadFor(ONE, bytes(7), buffer, 5), Status.Ok);
  assert.equal(buffer, bytes(8, 9));
  assert.is(mock.finalize(), Status.OutOfRange);

  void mock.transferFor([Message.write(ONE, bytes(6)), Message.write(TWO, buffer)], 5);
  assert.throws(() => mock.finalize(), /data of message 1 was \[06\], not \[07\]/);
  assert.throws(() => mock.finalize(), /message 2 was a write to 0x02, not a read of 0x01/);
  assert.throws(() => mock.writeFor(ONE, bytes(7), 5), /number of messages was 1, not 2/);
});

test("a spy keeps copies of what passed through it", () => {
  const mock = new MockInitiator([{ status: Status.Aborted, address: ONE, write: [1], read: [2] }]);
  const spy = new SpyInitiator(mock);
  const buffer = new Uint8Array(1);
  assert.is(spy.writeReadFor(ONE, bytes(1), buffer, 3), Status.Aborted);
  buffer[0] = 99;
  const messages = [Message.write(ONE, bytes(1)), Message.read(ONE, bytes(2))];
  assert.equal(spy.transfers, [{ messages, timeoutMs: 3, status: Status.Aborted }]);
  assert.is(mock.finalize(), Status.Ok);
});

test.run();
