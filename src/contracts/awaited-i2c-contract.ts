import { Status } from "../core/status.ts";
import { Address } from "../io/i2c/address.ts";
import { I2cFailure, type Initiator } from "../io/i2c/initiator.ts";
import { Message } from "../io/i2c/message.ts";
import { RegisterDevice } from "../io/i2c/register-device.ts";
import { sleep, uptimeUs } from "../io/time.ts";
import { Checks, pattern, type ContractResult } from "./checks.ts";
import {
  ABSENT,
  BRIEFLY_STRETCHING,
  Fault,
  FAULT_MS,
  LONG_STRETCHING,
  MEMORY,
  NACKING,
  SABOTEUR,
  TEN_BIT_MEMORY,
} from "./i2c-bench.ts";

const TIMEOUT_MS = 80;
const memory = Address.sevenBit(MEMORY);
let seed = 100;

/** @param bus is a disabled controller at 100 kHz, with the parts of `attachContractParts` on it. */
export async function awaitedI2cContract(bus: Initiator): Promise<ContractResult> {
  const check = new Checks("awaited i2c");
  const byte = new Uint8Array(1);
  check.status("before enable", await bus.readAsync(memory, byte, 5), Status.FailedPrecondition);
  check.ok("enable", bus.enable());
  check.status("no messages", await bus.transferAsync([], 5), Status.InvalidArgument);
  check.status("a bad timeout", await bus.readAsync(memory, byte, NaN), Status.InvalidArgument);
  for (const size of [1, 2, 3, 4, 16, 17, 100])
    await roundTrip(check, bus, memory, `${size} bytes`, size);
  await roundTrip(check, bus, Address.tenBit(TEN_BIT_MEMORY), "ten-bit", 5);
  await roundTrip(check, bus, Address.sevenBit(BRIEFLY_STRETCHING), "stretched", 4);
  await messageLists(check, bus);
  await sharing(check, bus);
  await failures(check, bus);

  const running = bus.writeAsync(memory, pattern(200, 0), TIMEOUT_MS);
  const waiting = bus.readAsync(memory, byte, TIMEOUT_MS);
  check.status("a new rate meanwhile", bus.setFrequency(400_000), Status.FailedPrecondition);
  check.ok("disable", bus.disable());
  check.status("disable cancels a transfer", await running, Status.Cancelled);
  check.status("and those that wait", await waiting, Status.Cancelled);
  check.ok("enable again", bus.enable());
  await roundTrip(check, bus, memory, "after enabling again", 3);
  check.ok("disable again", bus.disable());
  return check.finish();
}

async function roundTrip(
  check: Checks,
  bus: Initiator,
  address: Address,
  name: string,
  size: number,
): Promise<void> {
  const device = new RegisterDevice(bus, address);
  const written = pattern(size, ++seed);
  const read = new Uint8Array(size);
  check.ok(`write ${name}`, await device.writeRegistersAsync(8, written, TIMEOUT_MS));
  check.ok(`read ${name}`, await device.readRegistersAsync(8, read, TIMEOUT_MS));
  check.bytes(name, read, written);
}

async function messageLists(check: Checks, bus: Initiator): Promise<void> {
  const first = new Uint8Array(1);
  const rest = new Uint8Array(20);
  const written = pattern(21, 7);
  const messages = [
    Message.write(memory, new Uint8Array([0x20])),
    Message.writeContinuation(written),
    Message.write(memory, new Uint8Array([0x20])),
    Message.read(memory, first),
    Message.read(memory, rest),
  ];
  check.ok("five messages", await bus.transferAsync(messages, TIMEOUT_MS));
  check.equal("the first read", first[0], written[0]);
  check.bytes("the second read", rest, written.subarray(1));
}

async function sharing(check: Checks, bus: Initiator): Promise<void> {
  const device = new RegisterDevice(bus, memory);
  let turns = 0;
  const interval = setInterval(() => turns++, 2);
  check.ok("a long write", await device.writeRegistersAsync(0, pattern(250, 1), TIMEOUT_MS));
  clearInterval(interval);
  check.between("timers that ran during its 23 ms", turns, 6, 20);

  const read = new Uint8Array(200);
  const long = device.writeRegistersAsync(0, pattern(200, 2), TIMEOUT_MS);
  const impatient = device.readRegistersAsync(0, new Uint8Array(1), 3);
  const patient = device.readRegistersAsync(0, read, TIMEOUT_MS);
  check.status("a deadline in the queue", await impatient, Status.DeadlineExceeded);
  check.ok("the write before it", await long);
  check.ok("the read after it", await patient);
  check.bytes("in the order of their making", read, pattern(200, 2));

  const overtaken = device.writeRegistersAsync(0, pattern(200, 3), TIMEOUT_MS);
  check.status("a short blocking call", device.readRegister8(0, 1).status, Status.DeadlineExceeded);
  check.equal(
    "a blocking call waits its turn",
    device.readRegister8(199, TIMEOUT_MS).value,
    pattern(200, 3)[199],
  );
  check.ok("the write that it waited for", await overtaken);
}

async function fails(
  check: Checks,
  bus: Initiator,
  name: string,
  transfer: Promise<Status>,
  status: Status,
  failure: I2cFailure,
): Promise<void> {
  check.status(name, await transfer, status);
  check.equal(`the failure of ${name}`, bus.lastFailure(), failure);
}

async function failures(check: Checks, bus: Initiator): Promise<void> {
  const write = (address: number, size: number, timeoutMs: number): Promise<Status> =>
    bus.writeAsync(Address.sevenBit(address), pattern(size, 0), timeoutMs);
  const refused = Status.Unavailable;
  await fails(
    check,
    bus,
    "a missing part",
    write(ABSENT, 40, TIMEOUT_MS),
    refused,
    I2cFailure.AddressNack,
  );
  await fails(
    check,
    bus,
    "a refused byte",
    write(NACKING, 40, TIMEOUT_MS),
    refused,
    I2cFailure.DataNack,
  );
  await roundTrip(check, bus, memory, "after refusals", 4);

  const late = Status.DeadlineExceeded;
  const startUs = uptimeUs();
  await fails(check, bus, "a held clock", write(LONG_STRETCHING, 2, 20), late, I2cFailure.Timeout);
  check.lasted("a held clock", startUs, 20);
  await fails(check, bus, "a busy bus", write(MEMORY, 1, 10), late, I2cFailure.Timeout);
  check.ok("a bus that comes free", await write(MEMORY, 1, 2 * FAULT_MS));

  for (const fault of [Fault.SdaStuckForFiveClocks, Fault.RivalController]) {
    check.ok(
      "sabotage",
      await bus.writeAsync(Address.sevenBit(SABOTEUR), new Uint8Array([fault]), TIMEOUT_MS),
    );
    await sleep(2);
    const expected = fault === Fault.RivalController ? Status.Aborted : Status.Ok;
    check.status(
      `fault ${fault}`,
      await bus.readAsync(memory, new Uint8Array(1), TIMEOUT_MS),
      expected,
    );
    await sleep(2);
    await roundTrip(check, bus, memory, `after fault ${fault}`, 4);
  }
}
