import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  NackingPart,
  RivalController,
  StretchingPart,
  StuckSdaPart,
} from "../../../src/emulator/parts/faulty.ts";
import { MemoryPart } from "../../../src/emulator/parts/memory.ts";
import {
  block,
  gpioCtrl,
  i2cRegisters,
  runningPico,
  SIO,
  startI2c,
  trips,
} from "../support/registers.ts";

const [READ, STOP, RESTART] = [1 << 8, 1 << 9, 1 << 10];
const [RX_UNDER, RX_OVER, TX_OVER, TX_EMPTY, TX_ABRT, STOP_DET] = [1, 2, 8, 16, 64, 512];

function setUp(part = new MemoryPart(0x50), options = {}) {
  const pico = runningPico();
  const i2c = startI2c(pico, part.address, options);
  const unplug = pico.attach(part, options.port ? { sda: 6, scl: 7 } : undefined);
  const send = (commands, us = 1000) => {
    for (const command of commands) i2c.DATA_CMD = command;
    pico.advance(us);
  };
  const received = () => Array.from({ length: i2c.RXFLR }, () => i2c.DATA_CMD);
  return { pico, i2c, part, send, received, unplug };
}

/** What the wires carry: S and P, and each byte with + for ACK or - for NACK. */
function watch(pico) {
  const seen = [];
  let bits = [];
  pico.pin(4).onChange((high) => {
    if (!pico.readPin(5)) return;
    seen.push(high ? "P" : "S");
    bits = [];
  });
  pico.pin(5).onChange((high) => {
    if (!high || bits.push(Number(pico.readPin(4))) < 9) return;
    seen.push(parseInt(bits.slice(0, 8).join(""), 2).toString(16) + "+-"[bits[8]]);
    bits = [];
  });
  return () => seen.splice(0).join(" ");
}

for (const port of [0, 1]) {
  test(`I2C${port} writes, turns around by itself, reads, and interrupts`, () => {
    const { pico, i2c, part, send, received } = setUp(undefined, { port });
    i2c.INTR_MASK = STOP_DET;
    send([3, 0xaa, 0x55 | STOP]);
    assert.equal([...part.bytes.subarray(3, 5)], [0xaa, 0x55]);
    assert.equal(pico.pendingInterrupts(), [23 + port]);
    void i2c.CLR_INTR;
    assert.equal(pico.pendingInterrupts(), []);
    send([3, READ, READ | STOP]);
    assert.equal(received(), [0x8aa, 0x55]);
  });
}

test("the wires carry the protocol, with a NACK before each restart or stop of a read", () => {
  const { pico, send } = setUp();
  const wires = watch(pico);
  send([1, 2 | RESTART, READ, READ, READ | RESTART, 7 | STOP]);
  assert.is(wires(), "S a0+ 1+ S a0+ 2+ S a1+ 0+ 0- S a1+ 0- S a0+ 7+ P");
});

test("without RESTART_EN a turn is a STOP and a START", () => {
  const { pico, send } = setUp(undefined, { control: 0x145 });
  const wires = watch(pico);
  send([1, READ | STOP]);
  assert.is(wires(), "S a0+ 1+ P S a1+ 0- P");
});

test("10-bit addresses, and a NACK of either half", () => {
  const { pico, i2c, send } = setUp(new MemoryPart(0x2a5, { tenBit: true }), { control: 0x175 });
  const wires = watch(pico);
  send([0, 9 | STOP, 0 | STOP, READ | STOP]);
  assert.is(wires(), "S f4+ a5+ 0+ 9+ P S f4+ a5+ 0+ P S f4+ a5+ S f5+ 9- P");
  for (const [TAR, source] of [
    [0x1a5, 2],
    [0x2a6, 4],
  ]) {
    Object.assign(i2c, { ENABLE: 0, TAR }).ENABLE = 1;
    send([STOP]);
    assert.equal([i2c.ABRT_SOURCE, i2c.CLR_TX_ABRT, i2c.ABRT_SOURCE], [source, 0, 0]);
  }
});

test("the SDK's counts for 400 kHz give 376 kHz", () => {
  const { pico, send } = setUp();
  const rises = [];
  pico.pin(5).onChange((high) => high && rises.push(pico.timeUs));
  send([STOP]);
  assert.is(Math.floor(1000 / (rises[4] - rises[3])), 376);
});

test("an empty FIFO without STOP holds SCL low, and TX_EMPTY_CTRL waits for the byte", () => {
  const { pico, i2c, send } = setUp();
  send([1], 30);
  assert.equal([i2c.TXFLR, i2c.RAW & TX_EMPTY], [0, 0]);
  pico.advance(1000);
  assert.equal([pico.readPin(5), i2c.RAW & (TX_EMPTY | STOP_DET)], [false, TX_EMPTY]);
  i2c.ENABLE = 0;
  assert.is(i2c.ENABLE_STATUS, 1);

  const eager = setUp(undefined, { control: 0x65 });
  eager.send([1], 30);
  assert.is(eager.i2c.RAW & TX_EMPTY, TX_EMPTY);
});

test("an abort comes before its STOP, and drops commands until it is cleared", () => {
  const { pico, i2c, send, unplug } = setUp();
  const wires = watch(pico);
  unplug();
  i2c.INTR_MASK = TX_ABRT;
  send([1, 2, 3 | STOP], 0);
  while (pico.pendingInterrupts().length === 0) pico.idle(100);
  assert.equal([i2c.RAW & STOP_DET, i2c.ABRT_SOURCE], [0, (2 << 23) | 1]);
  pico.attach(new MemoryPart(0x50));
  send([4 | STOP]);
  assert.equal([wires(), i2c.RAW & STOP_DET], ["S a0- P", STOP_DET]);
  void i2c.CLR_TX_ABRT;
  send([5 | STOP]);
  assert.is(wires(), "S a0+ 5+ P");
});

test("a data NACK has its own source", () => {
  const { i2c, send } = setUp(new NackingPart(0x50, 1));
  send([1, 2 | STOP]);
  assert.is(i2c.ABRT_SOURCE, 8);
});

test("the FIFOs overflow and underflow with a flag, or hold the bus when told to", () => {
  const overflow = (control) => {
    const board = setUp(undefined, { control });
    board.send(Array(18).fill(READ));
    board.send([READ | STOP]);
    return board;
  };
  const { i2c, received } = overflow(0x165);
  assert.equal([received().length, i2c.DATA_CMD], [16, 0]);
  assert.is(i2c.RAW & (RX_UNDER | RX_OVER | TX_OVER), RX_UNDER | RX_OVER | TX_OVER);

  const held = overflow(0x365);
  const first = held.received().length;
  held.pico.advance(200);
  assert.equal([first + held.received().length, held.i2c.RAW & RX_OVER], [18, 0]);
});

test("ABORT ends a read with a NACK and a STOP, once the target lets SCL go", () => {
  const { pico, i2c, send } = setUp(new StretchingPart(0x50, 2000));
  const wires = watch(pico);
  send([READ, READ, READ | STOP]);
  i2c.ENABLE = 3;
  pico.advance(500);
  assert.equal([i2c.ENABLE, i2c.RAW & TX_ABRT], [3, 0]);
  pico.advance(1000);
  assert.equal([i2c.ENABLE, i2c.ABRT_SOURCE & 0x1ffff, wires()], [1, 1 << 16, "S a1+ 0- P"]);
});

test("a part that stretches for ever holds the transfer until it is unplugged", () => {
  const { pico, i2c, send, unplug } = setUp(new StretchingPart(0x50, Infinity));
  send([1 | STOP], 1e6);
  assert.is(i2c.STATUS & 1, 1);
  unplug();
  pico.advance(100);
  assert.equal([i2c.STATUS & 1, i2c.ABRT_SOURCE], [0, 8]);
});

test("a lower address wins the bus, and a retry waits for the winner's STOP", () => {
  const { pico, i2c, send } = setUp();
  const wires = watch(pico);
  pico.attach(new RivalController(1));
  send([1 | STOP], 10);
  assert.equal([i2c.ABRT_SOURCE, i2c.CLR_TX_ABRT], [1 << 12, 0]);
  send([1 | STOP]);
  assert.is(wires(), "S 2- P S a0+ 1+ P");

  pico.attach(new RivalController(1, 0x51));
  send([2 | STOP]);
  assert.equal([wires(), i2c.ABRT_SOURCE], ["S a0+ 2+ P", 0]);
});

test("with SDA held low the bus looks busy or taken, until SIO clocks it free", () => {
  const { pico, i2c, part, send } = setUp();
  pico.attach(new StuckSdaPart(5));
  send([1 | STOP]);
  assert.equal([i2c.TXFLR, i2c.RAW & TX_ABRT], [1, 0]);
  Object.assign(i2c, { ENABLE: 0 }).ENABLE = 1;
  send([1 | STOP]);
  assert.equal([i2c.ABRT_SOURCE, i2c.CLR_TX_ABRT], [1 << 12, 0]);

  const sio = block(pico, SIO, { IN: 4, OE_SET: 0x24, OE_CLR: 0x28 });
  for (const pin of [4, 5]) pico.write32(gpioCtrl(pin), 5);
  let clocks = 0;
  for (; clocks < 9 && !(sio.IN & (1 << 4)); clocks++)
    Object.assign(sio, { OE_SET: 32, OE_CLR: 32 });
  assert.is(clocks, 4);
  for (const pin of [4, 5]) pico.write32(gpioCtrl(pin), 3);
  send([0, 42 | STOP]);
  assert.is(part.bytes[0], 42);
});

test("settings are refused while enabled, and raised to their minimum", async () => {
  const { i2c } = setUp();
  for (const name of ["CON", "TAR", "HCNT", "LCNT", "SPKLEN", "SDA_HOLD"]) {
    await trips(
      "configured-while-enabled",
      new RegExp(`I2C0's IC_\\w*${name}`),
      () => (i2c[name] = 1),
    );
  }
  Object.assign(i2c, { ENABLE: 0, HCNT: 0, LCNT: 0, SPKLEN: 0 });
  assert.equal([i2c.HCNT, i2c.LCNT, i2c.SPKLEN], [6, 8, 1]);
  await trips("bad-setting", /while disabled/, () => (i2c.DATA_CMD = 0));
  i2c.ENABLE = 1;
  await trips("bad-setting", /IC_SDA_HOLD is 38/, () => (i2c.DATA_CMD = 0));
});

test("a transfer needs both pins routed", async () => {
  const pico = runningPico();
  pico.write32(gpioCtrl(2), 3);
  const i2c = Object.assign(i2cRegisters(pico, 1), { ENABLE: 1 });
  await trips(
    "unrouted-pin",
    /I2C1 SCL .* FUNCSEL to 3 on one of GP3, GP7/,
    () => (i2c.DATA_CMD = 0),
  );
});

test("a bus refuses a taken or impossible address", () => {
  const { pico } = setUp();
  assert.throws(() => pico.attach(new MemoryPart(0x50)), /already has a part at 0x50/);
  assert.throws(() => pico.attach(new MemoryPart(0xa0)), /not a 7-bit/);
});

test.run();
