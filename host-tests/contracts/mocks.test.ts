import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  FakeClock,
  MockI2cBus,
  MockLine,
  MockSysIo,
  MockUart,
  SpyInitiator,
} from "../../src/api/host/testing.ts";
import { Status } from "../../src/core/status.ts";
import { awaitedI2cContract } from "../../src/contracts/awaited-i2c-contract.ts";
import { idleLineContract } from "../../src/contracts/idle-line-contract.ts";
import type { ContractResult } from "../../src/contracts/checks.ts";
import { digitalIoContract } from "../../src/contracts/digital-io-contract.ts";
import { i2cContract } from "../../src/contracts/i2c-contract.ts";
import { attachContractParts } from "../../src/testing/contract-parts.ts";
import { sysIoContract } from "../../src/contracts/sys-io-contract.ts";
import { uartContract } from "../../src/contracts/uart-contract.ts";

let clock: FakeClock;
test.before.each(() => void (clock = new FakeClock()));
test.after.each(() => clock.restore());

async function assertPasses(contract: Promise<ContractResult>, leastChecks: number) {
  const { failures, passed } = await clock.run(contract);
  assert.equal(failures, []);
  assert.ok(passed >= leastChecks, `only ${passed} checks ran`);
}

test("MockSysIo keeps the sys_io contract", async () => {
  await assertPasses(sysIoContract(new MockSysIo({ pacedBy: clock, loopback: true })), 15);
});

test("MockUart keeps the uart contract", async () => {
  await assertPasses(uartContract(new MockUart({ pacedBy: clock, loopback: true })), 90);
  await assertPasses(idleLineContract(new MockUart({ pacedBy: clock, loopback: true })), 25);
});

test("MockLine keeps the digital_io contract", async () => {
  const wiredTo = new MockLine();
  const contract = digitalIoContract({
    output: (options) =>
      new MockLine({ ...options, wiredTo, pin: "A", provides: ["input", "output"] }),
    input: (options) =>
      new MockLine({ ...options, wiredTo, pin: "B", provides: ["input", "interrupt"] }),
  });
  await assertPasses(contract, 100);
});

test("MockI2cBus keeps the i2c contract, also behind a spy", async () => {
  const bus = new MockI2cBus(clock);
  attachContractParts((part) => bus.attach(part));
  await assertPasses(i2cContract(bus, [100_000, 400_000, 1_000_000]), 180);
  await assertPasses(i2cContract(new SpyInitiator(bus), [100_000]), 120);
  await assertPasses(awaitedI2cContract(bus), 70);
});

test("a contract fails an initiator that only says Ok", async () => {
  const { failures } = await clock.run(i2cContract(new SpyInitiator(() => Status.Ok), [100_000]));
  assert.ok(failures.includes("a stuck bus: got OK, not FAILED_PRECONDITION"));
  assert.ok(failures.some((failure) => failure.startsWith("100 bytes at 100000 Hz")));
});

test.run();
