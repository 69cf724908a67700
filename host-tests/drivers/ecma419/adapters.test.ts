import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  digitalInInterrupt,
  digitalInOut,
  digitalOut,
  Ecma419I2c,
  Ecma419Uart,
} from "../../../src/api/device/ecma419.ts";
import { CapturedLogs, FakeClock, MockI2cBus } from "../../../src/api/host/testing.ts";
import { Status } from "../../../src/core/status.ts";
import { InterruptTrigger, State } from "../../../src/io/digital-io/digital-io.ts";
import { Address } from "../../../src/io/i2c/address.ts";
import { Message } from "../../../src/io/i2c/message.ts";
import { releaseAllPins } from "../../../src/io/pin-claims.ts";
import { UartSysIo } from "../../../src/io/sys-io.ts";
import { pattern, type ContractResult } from "../../../src/contracts/checks.ts";
import { digitalIoContract } from "../../../src/contracts/digital-io-contract.ts";
import { MEMORY } from "../../../src/contracts/i2c-bench.ts";
import { i2cContract } from "../../../src/contracts/i2c-contract.ts";
import { attachContractParts } from "../../../src/testing/contract-parts.ts";
import { sysIoContract } from "../../../src/contracts/sys-io-contract.ts";
import { uartContract } from "../../../src/contracts/uart-contract.ts";
import { busI2c, loopbackSerial, wiredDigital } from "./fakes.ts";

let clock: FakeClock;
test.before.each(() => void (clock = new FakeClock()));
test.after.each(() => {
  clock.restore();
  releaseAllPins();
});

/** @param shortfalls the checks that ECMA-419 gives no means to pass. docs/moddable.md has each. */
async function assertKeeps(
  contract: Promise<ContractResult>,
  least: number,
  shortfalls: string[] = [],
) {
  const { failures, passed } = await clock.run(contract);
  assert.equal([...new Set(failures.map((failure) => failure.split(":")[0]))], shortfalls);
  assert.ok(passed >= least, `only ${passed} checks passed`);
}

function contractI2c(hasWriteRead: boolean) {
  const bus = new MockI2cBus(clock);
  attachContractParts((part) => bus.attach(part));
  const io = busI2c(bus, { hasWriteRead });
  return { io, i2c: new Ecma419I2c({ io, data: 4, clock: 5 }) };
}

function wiredPins(io) {
  return {
    output: (options) => digitalInOut({ ...options, io, pin: 1 }),
    input: (options) => digitalInInterrupt({ ...options, io, pin: 2 }),
  };
}

for (const host of [{}, { throwsWhenEmpty: true }, { fifoBytes: 32 }]) {
  test(`Serial keeps the uart contract and is never overfilled: ${JSON.stringify(host)}`, async () => {
    const io = loopbackSerial(clock, host);
    await assertKeeps(uartContract(new Ecma419Uart({ io, transmit: 0, receive: 1 })), 90);
    assert.is(io.refusedWrites, 0);
  });
}

test("Serial keeps the sys_io contract", async () => {
  const uart = new Ecma419Uart({ io: loopbackSerial(clock), transmit: 0, receive: 1 });
  assert.is(uart.enable(), Status.Ok);
  await assertKeeps(sysIoContract(new UartSysIo(uart)), 15);
  assert.is(uart.disable(), Status.Ok);
});

test("a Serial that is slower than its baud rate loses and repeats nothing", async () => {
  const io = loopbackSerial(clock, { slowdown: 4 });
  const uart = new Ecma419Uart({ io, transmit: 0, receive: 1, receiveBufferBytes: 2048 });
  const received = new Uint8Array(2000);
  assert.is(uart.enable(), Status.Ok);
  await clock.advance(1);
  assert.is(uart.write(pattern(2000, 1)), Status.Ok);
  assert.is((await clock.run(uart.readExactly(received, 2000))).status, Status.Ok);
  assert.equal(received, pattern(2000, 1));
  assert.ok(io.refusedWrites > 0 && io.refusedWrites < 100, `${io.refusedWrites} refusals`);
  assert.is(uart.disable(), Status.Ok);
});

test("Digital keeps the digital_io contract if it hears of each edge at once", async () => {
  await assertKeeps(digitalIoContract(wiredPins(wiredDigital({ callsBackAtOnce: true }))), 100);
});

test("with callbacks from the event loop, only edges in a busy time are merged", async () => {
  await assertKeeps(digitalIoContract(wiredPins(wiredDigital({ callsBackAtOnce: false }))), 100, [
    "the states for trigger 2",
    "the time is the edge's",
    "the states for trigger 0",
    "the states for trigger 1",
    "edges delivered from a full queue",
    "the last state is the line's",
    "lost edges",
    "a press while the application is busy",
  ]);
});

test("a pulse that is over before the callback is still heard", async () => {
  const pins = wiredPins(wiredDigital({ callsBackAtOnce: false }));
  const [output, input] = [pins.output({}), pins.input({})];
  const heard: State[] = [];
  const statuses = [
    output.enable(),
    input.enable(),
    input.setInterruptHandler(InterruptTrigger.ActivatingEdge, (state) => heard.push(state)),
    input.enableInterruptHandler(),
    output.setStateActive(),
    output.setStateInactive(),
  ];
  await clock.advance(1);
  assert.equal(statuses, Array(6).fill(Status.Ok));
  assert.equal(heard, [State.Active]);
  assert.is(input.disable(), Status.Ok);
});

for (const hasWriteRead of [false, true]) {
  test(`I2C keeps the i2c contract but for causes; writeRead: ${hasWriteRead}`, async () => {
    await assertKeeps(i2cContract(contractI2c(hasWriteRead).i2c, [100_000, 400_000]), 150, [
      "the failure of a refused write of 3",
      "the failure of a refused write of 40",
      "a stuck bus",
      "the failure of a stuck bus",
      "a rival controller",
      "the failure of a rival controller",
    ]);
  });

  test(`a transaction has one STOP, at its end; writeRead: ${hasWriteRead}`, () => {
    const { io, i2c } = contractI2c(hasWriteRead);
    const memory = Address.sevenBit(MEMORY);
    const messages = [
      Message.write(memory, Uint8Array.of(1)),
      Message.writeContinuation(Uint8Array.of(2, 3)),
      Message.writeContinuation(Uint8Array.of(4)),
      Message.read(memory, new Uint8Array(2)),
    ];
    assert.is(i2c.enable(), Status.Ok);
    assert.is(i2c.transferFor(messages, 50), Status.Ok);
    assert.is(io.calls.join(", "), "write 1,2,3,4, read 2, stop");
    assert.is(io.calls.length, hasWriteRead ? 1 : 2);
  });
}

test("what the host refuses or lacks gives a status and a log, and frees the pins", () => {
  const logs = new CapturedLogs();
  const io = busI2c(new MockI2cBus(clock), { hasWriteRead: true });
  const refused = [
    new Ecma419I2c({ io, data: undefined, clock: 5 }),
    digitalOut({ io: wiredDigital({ callsBackAtOnce: false }), pin: undefined }),
    digitalOut({ io: undefined, pin: 5 }),
    new Ecma419Uart({ io: undefined, transmit: 5 }),
  ];
  for (const driver of refused) assert.is(driver.enable(), Status.FailedPrecondition);
  assert.is(new Ecma419I2c({ io, data: 4, clock: 5 }).enable(), Status.Ok);
  logs.restore();
  assert.equal(logs.messages(), [
    "an I2C bus cannot be opened: RangeError: data required",
    "a digital line cannot be opened: Error: invalid",
    "a digital line cannot be opened: the host has no class for it",
    "a serial port cannot be opened: the host has no class for it",
  ]);
});

test.run();
