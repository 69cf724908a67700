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

const TIMEOUT_MS = 50;
const SHORT_TIMEOUT_MS = 20;
/** Either side of each special case: 1, 2 and 3 bytes on an STM32, a 16-byte FIFO on an RP2040. */
const SIZES = [1, 2, 3, 4, 16, 17, 100];

/** Each round trip writes other bytes, so that none can pass on what the last left behind. */
let seed = 0;

/**
 * @param bus is disabled, and has the parts of `attachContractParts` on it.
 * @param frequenciesHz the rates that it offers.
 */
export async function i2cContract(
  bus: Initiator,
  frequenciesHz: readonly number[],
): Promise<ContractResult> {
  const check = new Checks("i2c");
  const memory = Address.sevenBit(MEMORY);
  check.status("before enable", bus.probeDeviceFor(memory, TIMEOUT_MS), Status.FailedPrecondition);
  check.ok("enable", bus.enable());
  check.ok("enable while enabled", bus.enable());
  preconditions(check, bus);

  for (const hz of frequenciesHz) {
    check.ok(`setFrequency ${hz}`, bus.setFrequency(hz));
    for (const size of SIZES) roundTrip(check, bus, memory, `${size} bytes at ${hz} Hz`, size);
    const buffer = new Uint8Array(200);
    const startUs = uptimeUs();
    const status = bus.readFor(memory, buffer, TIMEOUT_MS);
    check.lasted(`a long read at ${hz} Hz`, startUs, (buffer.length * 9 * 1000) / hz);
    check.ok(`a long read at ${hz} Hz`, status);
  }
  check.status("a rate out of reach", bus.setFrequency(50_000_000), Status.InvalidArgument);
  check.ok("setFrequency back", bus.setFrequency(100_000));

  messageLists(check, bus);
  nacks(check, bus);
  await stretching(check, bus);
  await faults(check, bus);

  check.ok("disable", bus.disable());
  check.status("after disable", bus.probeDeviceFor(memory, TIMEOUT_MS), Status.FailedPrecondition);
  check.ok("enable again", bus.enable());
  roundTrip(check, bus, memory, "after enabling again", 3);
  check.ok("disable again", bus.disable());
  return check.finish();
}

function roundTrip(
  check: Checks,
  bus: Initiator,
  address: Address,
  name: string,
  size: number,
): void {
  const device = new RegisterDevice(bus, address);
  const written = pattern(size, ++seed);
  const read = new Uint8Array(size);
  check.ok(
    `write ${name}`,
    device.writeRegisters(8, written, new Uint8Array(size + 1), TIMEOUT_MS),
  );
  check.ok(`read ${name}`, device.readRegisters(8, read, TIMEOUT_MS));
  check.bytes(name, read, written);
  check.equal(`the failure of ${name}`, bus.lastFailure(), I2cFailure.None);
}

function failed(
  check: Checks,
  bus: Initiator,
  name: string,
  actual: Status,
  status: Status,
  failure: I2cFailure,
): void {
  check.status(name, actual, status);
  check.equal(`the failure of ${name}`, bus.lastFailure(), failure);
}

function isClean(check: Checks, bus: Initiator, after: string): void {
  roundTrip(check, bus, Address.sevenBit(MEMORY), `after ${after}`, 4);
}

function preconditions(check: Checks, bus: Initiator): void {
  const memory = Address.sevenBit(MEMORY);
  const none = new Uint8Array(0);
  const byte = new Uint8Array(1);
  const invalid = Status.InvalidArgument;
  const misplaced = bus.features.noStart ? invalid : Status.Unimplemented;
  const more = Message.writeContinuation(byte);
  check.status("no messages", bus.transferFor([], TIMEOUT_MS), invalid);
  check.status(
    "nothing to write or read",
    bus.writeReadFor(memory, none, none, TIMEOUT_MS),
    invalid,
  );
  check.status(
    "an empty message",
    bus.transferFor([Message.write(memory, none)], TIMEOUT_MS),
    invalid,
  );
  check.status("a negative timeout", bus.writeFor(memory, byte, -1), invalid);
  check.status("a continuation first", bus.transferFor([more], TIMEOUT_MS), misplaced);
  const afterRead = [Message.read(memory, byte), more];
  check.status("a continuation of a read", bus.transferFor(afterRead, TIMEOUT_MS), misplaced);
}

function messageLists(check: Checks, bus: Initiator): void {
  const memory = Address.sevenBit(MEMORY);
  const first = new Uint8Array(1);
  const rest = new Uint8Array(2);
  const messages = [
    Message.write(memory, new Uint8Array([0x20, 1, 2, 3])),
    Message.write(memory, new Uint8Array([0x20])),
    Message.read(memory, first),
    Message.read(memory, rest),
    Message.write(memory, new Uint8Array([0x21])),
  ];
  check.ok("five messages", bus.transferFor(messages, TIMEOUT_MS));
  check.bytes("two reads in a row", [first[0], rest[0], rest[1]], [1, 2, 3]);
  check.ok("a read alone", bus.readFor(memory, rest, TIMEOUT_MS));
  check.bytes("a write after a read", rest, [2, 3]);

  const continued = [
    Message.write(memory, new Uint8Array([0x30])),
    Message.writeContinuation(new Uint8Array([7])),
    Message.writeContinuation(new Uint8Array([9])),
  ];
  const status = bus.transferFor(continued, TIMEOUT_MS);
  check.status("continuations", status, bus.features.noStart ? Status.Ok : Status.Unimplemented);
  if (bus.features.noStart) {
    check.ok("read back", bus.writeReadFor(memory, new Uint8Array([0x30]), rest, TIMEOUT_MS));
    check.bytes("continuations", rest, [7, 9]);
  }

  const wide = Address.tenBit(TEN_BIT_MEMORY);
  const probe = bus.probeDeviceFor(wide, TIMEOUT_MS);
  check.status("a ten-bit probe", probe, bus.features.tenBit ? Status.Ok : Status.Unimplemented);
  if (!bus.features.tenBit) return;
  roundTrip(check, bus, wide, "ten-bit", 5);
  const absent = bus.probeDeviceFor(Address.tenBit(TEN_BIT_MEMORY + 1), TIMEOUT_MS);
  failed(check, bus, "a missing ten-bit part", absent, Status.Unavailable, I2cFailure.AddressNack);
  isClean(check, bus, "ten-bit");
}

function nacks(check: Checks, bus: Initiator): void {
  const absent = Address.sevenBit(ABSENT);
  const nacking = Address.sevenBit(NACKING);
  const refused = Status.Unavailable;
  check.ok("probe", bus.probeDeviceFor(Address.sevenBit(MEMORY), TIMEOUT_MS));

  let status = bus.probeDeviceFor(absent, TIMEOUT_MS);
  failed(check, bus, "a probe of a missing part", status, refused, I2cFailure.AddressNack);
  isClean(check, bus, "a probe of a missing part");
  status = bus.writeReadFor(absent, pattern(40, 0), new Uint8Array(40), TIMEOUT_MS);
  failed(check, bus, "a write to a missing part", status, refused, I2cFailure.AddressNack);
  isClean(check, bus, "a write to a missing part");

  check.ok("as much as the part takes", bus.writeFor(nacking, pattern(2, 0), TIMEOUT_MS));
  for (const size of [3, 40]) {
    status = bus.writeFor(nacking, pattern(size, 0), TIMEOUT_MS);
    failed(check, bus, `a refused write of ${size}`, status, refused, I2cFailure.DataNack);
    isClean(check, bus, `a refused write of ${size}`);
  }
}

async function timesOut(
  check: Checks,
  bus: Initiator,
  name: string,
  message: Message,
): Promise<void> {
  const startUs = uptimeUs();
  const status = bus.transferFor([message], SHORT_TIMEOUT_MS);
  check.lasted(name, startUs, SHORT_TIMEOUT_MS);
  failed(check, bus, name, status, Status.DeadlineExceeded, I2cFailure.Timeout);
  await sleep(FAULT_MS + 10);
  isClean(check, bus, name);
}

async function stretching(check: Checks, bus: Initiator): Promise<void> {
  const brief = Address.sevenBit(BRIEFLY_STRETCHING);
  const long = Address.sevenBit(LONG_STRETCHING);
  roundTrip(check, bus, brief, "with stretching", 4);
  // Each stretch is short, so only one deadline for the whole call can catch these.
  await timesOut(check, bus, "many stretches", Message.write(brief, pattern(100, 0)));
  await timesOut(check, bus, "a stretched write", Message.write(long, pattern(2, 0)));
  // The part is left sending a zero, so the bus is stuck as well.
  await timesOut(check, bus, "a stretched read", Message.read(long, new Uint8Array(2)));
}

async function sabotage(check: Checks, bus: Initiator, fault: Fault): Promise<Status> {
  check.ok(
    "sabotage",
    bus.writeFor(Address.sevenBit(SABOTEUR), new Uint8Array([fault]), TIMEOUT_MS),
  );
  await sleep(2);
  const startUs = uptimeUs();
  const status = bus.probeDeviceFor(Address.sevenBit(MEMORY), TIMEOUT_MS);
  check.between(`the time of fault ${fault}`, uptimeUs() - startUs, 0, TIMEOUT_MS * 1000);
  return status;
}

async function faults(check: Checks, bus: Initiator): Promise<void> {
  check.ok("a bus that can be freed", await sabotage(check, bus, Fault.SdaStuckForFiveClocks));
  isClean(check, bus, "a recovery");

  let status = await sabotage(check, bus, Fault.SdaStuck);
  failed(check, bus, "a stuck bus", status, Status.FailedPrecondition, I2cFailure.BusStuck);
  await sleep(FAULT_MS);
  isClean(check, bus, "a stuck bus");

  status = await sabotage(check, bus, Fault.RivalController);
  failed(check, bus, "a rival controller", status, Status.Aborted, I2cFailure.ArbitrationLost);
  await sleep(2);
  isClean(check, bus, "lost arbitration");
}
