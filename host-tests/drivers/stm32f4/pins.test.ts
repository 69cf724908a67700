import { test } from "uvu";
import * as assert from "uvu/assert";
import * as stm32f4 from "../../../src/api/device/stm32f4.ts";
import { Status } from "../../../src/core/status.ts";
import { GPIOA_BASE, GPIO_STRIDE } from "../../../src/drivers/stm32f4/registers/gpio.ts";
import { MemoryPart } from "../../../src/emulator/parts/memory.ts";
import { criticalSection } from "../../../src/io/critical-section.ts";
import { InterruptTrigger, Polarity, State } from "../../../src/io/digital-io/digital-io.ts";
import { Address } from "../../../src/io/i2c/address.ts";
import { startedChip } from "../../support/stm32f4.ts";

const { digitalInInterrupt, digitalOut, i2c1, usart1, usart2 } = stm32f4;
const PINS = [..."ABCDE"].flatMap((port) =>
  Array.from({ length: 16 }, (_, bit) => `P${port}${bit}`),
);

function accepted(create) {
  return PINS.filter((pin) => {
    try {
      return create(pin);
    } catch (error) {
      assert.match(error.message, new RegExp(`^${pin} cannot be `));
      return false;
    }
  });
}

test("a name that is no pin is refused", () => {
  for (const name of ["PA16", "PF0", "pa1", "PA", "PA01", "PA1.5", "A1", "", 5, undefined]) {
    assert.throws(() => digitalOut(name), `${name} is not a pin`);
  }
});

test("every pin drives its own wire", () => {
  const { chip } = startedChip();
  for (const pin of PINS) {
    const line = digitalOut(pin);
    assert.is(line.enable(), Status.Ok);
    const before = PINS.map((each) => chip.pin(each).level);
    assert.is(line.setStateActive(), Status.Ok);
    assert.equal(
      PINS.filter((each, i) => chip.pin(each).level !== before[i]),
      [pin],
    );
  }
});

test("every pin that a USART accepts carries its bytes", async () => {
  let pairs = 0;
  for (const port of [1, 2, 6] as const) {
    const create = stm32f4[`usart${port}`];
    for (const tx of accepted((pin) => create({ tx: pin }))) {
      for (const rx of accepted((pin) => create({ rx: pin }))) {
        const { chip } = startedChip();
        chip.pin(tx).join(chip.pin(rx));
        const [uart, buffer] = [create({ tx, rx }), new Uint8Array(1)];
        assert.equal([uart.enable(), uart.write(Uint8Array.of(0xa7))], [Status.Ok, Status.Ok]);
        assert.equal([uart.tryReadFor(buffer, 5).status, buffer[0]], [Status.Ok, 0xa7]);
        pairs++;
      }
    }
  }
  assert.is(pairs, 9);
  assert.equal(
    accepted((cts) => usart2({ cts })),
    ["PA0", "PD3"],
  );
  assert.equal(
    accepted((rts) => usart1({ rts })),
    ["PA12"],
  );
});

test("every pin that an I2C block accepts reaches a target", () => {
  let pairs = 0;
  for (const [port, scl0, sda0] of [
    [1, "PB6", "PB7"],
    [2, "PB10", "PB11"],
    [3, "PA8", "PC9"],
  ]) {
    const create = stm32f4[`i2c${port}`];
    for (const scl of accepted((pin) => create({ scl: pin, sda: sda0 }))) {
      for (const sda of accepted((pin) => create({ scl: scl0, sda: pin }))) {
        startedChip().chip.connectI2cBus(scl, sda).attach(new MemoryPart(0x50));
        const bus = create({ scl, sda });
        assert.equal(
          [bus.enable(), bus.probeDeviceFor(Address.sevenBit(0x50), 5)],
          [Status.Ok, Status.Ok],
        );
        pairs++;
      }
    }
  }
  assert.is(pairs, 6);
});

test("a pin or a block that is in use is refused by name, until it is given back", () => {
  const { logs } = startedChip();
  const uart = usart1({ tx: "PB6", rx: "PB7" });
  const bus = i2c1({ scl: "PB6", sda: "PB9" });
  assert.is(uart.enable(), Status.Ok);
  assert.is(bus.enable(), Status.AlreadyExists);
  assert.is(usart1({ tx: "PA9" }).enable(), Status.AlreadyExists);
  assert.equal(
    logs.map((args) => args.slice(1)),
    [
      ["I2C1 on PB6/PB9", "PB6", "USART1 on PB6/PB7"],
      ["USART1 on PA9", "USART1", "USART1 on PB6/PB7"],
    ],
  );
  assert.equal([uart.disable(), bus.enable()], [Status.Ok, Status.Ok]);
});

test("enabling a pin leaves the debug port alone, and an output does not glitch", () => {
  const { chip } = startedChip();
  const levels = [];
  chip.pin("PA5").connect(2).drive(true);
  chip.pin("PA5").onChange((level) => levels.push(level));
  assert.is(digitalOut("PA5", { polarity: Polarity.ActiveLow }).enable(), Status.Ok);
  assert.is(digitalOut("PB0").enable(), Status.Ok);
  assert.equal(levels, []);
  assert.equal(
    [chip.read32(GPIOA_BASE), chip.read32(GPIOA_BASE + GPIO_STRIDE)],
    [0xa8000400, 0x281],
  );
});

function watch(chip, pin, heard) {
  const wire = chip.pin(pin).connect();
  const line = digitalInInterrupt(pin);
  assert.is(line.enable(), Status.Ok);
  const handler = (state) => heard.push(`${pin} ${State[state]}`);
  assert.is(line.setInterruptHandler(InterruptTrigger.BothEdges, handler), Status.Ok);
  return { wire, line, status: line.enableInterruptHandler() };
}

test("edges at the same moment on all 16 lines each reach their own handler", async () => {
  const { chip, clock } = startedChip();
  const heard = [];
  const pins = Array.from({ length: 16 }, (_, bit) => `P${"CDE"[bit % 3]}${bit}`);
  const watched = pins.map((pin) => watch(chip, pin, heard));
  for (const { wire } of watched) wire.drive(true);
  await clock.advance(1);
  assert.equal(
    heard,
    pins.map((pin) => `${pin} Active`),
  );
  for (const { line } of watched) assert.is(line.disable(), Status.Ok);
});

test("a pulse that is over before the interrupt gives both edges", async () => {
  const { chip, clock } = startedChip();
  const heard = [];
  const { wire, line } = watch(chip, "PB3", heard);
  criticalSection(() => [true, false].forEach((level) => wire.drive(level)));
  await clock.advance(1);
  assert.equal(heard, ["PB3 Active", "PB3 Inactive"]);
  assert.is(line.disable(), Status.Ok);
});

test("two pins of one number share a line, so the second must wait its turn", async () => {
  const { chip, clock, logs } = startedChip();
  const heard = [];
  const [first, second] = ["PA0", "PB0"].map((pin) => watch(chip, pin, heard));
  assert.equal([first.status, second.status], [Status.Ok, Status.AlreadyExists]);
  assert.equal(logs[0].slice(1), ["PB0", "PA0"]);
  assert.is(second.line.disable(), Status.Ok);
  for (const { wire } of [first, second]) wire.drive(true);
  await clock.advance(1);

  assert.equal(
    [first.line.disable(), second.line.enable(), second.line.enableInterruptHandler()],
    [0, 0, 0],
  );
  for (const { wire } of [first, second]) wire.drive(false);
  await clock.advance(1);
  assert.equal(heard, ["PA0 Active", "PB0 Inactive"]);
});

test.run();
