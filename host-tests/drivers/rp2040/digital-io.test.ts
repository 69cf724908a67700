import { test } from "uvu";
import * as assert from "uvu/assert";
import * as rp2040 from "../../../src/api/device/rp2040.ts";
import { Status } from "../../../src/core/status.ts";
import { Strength } from "../../../src/emulator/wires/net.ts";
import { criticalSection } from "../../../src/io/critical-section.ts";
import { InterruptTrigger, State } from "../../../src/io/digital-io/digital-io.ts";
import { digitalIoContract } from "../../../src/contracts/digital-io-contract.ts";
import { startModel } from "./model.ts";

function watch(pin, onEdge) {
  const line = rp2040.digitalInterrupt(pin);
  assert.is(line.enable(), Status.Ok);
  assert.is(line.setInterruptHandler(InterruptTrigger.BothEdges, onEdge), Status.Ok);
  assert.is(line.enableInterruptHandler(), Status.Ok);
  return line;
}

test("two wired pins keep the digital_io contract", async () => {
  const { pico, assertKept } = startModel();
  pico.connectPins(6, 23);
  const pins = {
    output: (options) => rp2040.digitalInOut(6, options),
    input: (options) => rp2040.digitalInInterrupt(23, options),
  };
  await assertKept(digitalIoContract(pins), 100);
});

test("each of the seven kinds of line provides what its name says", () => {
  const kinds = Object.keys(rp2040).filter((name) => name.startsWith("digital"));
  assert.is(kinds.length, 7);
  for (const name of kinds) {
    const line = rp2040[name](2);
    assert.equal(
      [line.providesInput(), line.providesOutput(), line.providesInterrupt()],
      [/In(?!t)/.test(name), name.includes("Out"), name.includes("Interrupt")],
      name,
    );
  }
});

test("edges on all thirty pins at once reach their own handlers", async () => {
  const { pico, clock } = startModel();
  const pins = Array.from({ length: 30 }, (_, pin) => pin);
  const heard = [];
  for (const pin of pins) pico.drivePin(pin, pin % 3 === 0);
  const lines = pins.map((pin) => watch(pin, (state) => heard.push([pin, state])));
  criticalSection(() => pins.forEach((pin) => pico.drivePin(pin, pin % 3 !== 0)));
  await clock.advance(1);
  assert.equal(
    heard,
    pins.map((pin) => [pin, pin % 3 === 0 ? State.Inactive : State.Active]),
  );
  for (const line of lines) assert.is(line.disable(), Status.Ok);
});

test("a pulse that is over before the interrupt gives both edges; a third is counted", async () => {
  const { pico, clock } = startModel();
  const drive = async (...levels) => {
    criticalSection(() => levels.forEach((level) => pico.drivePin(7, level)));
    await clock.advance(1);
  };
  await drive(false);
  let heard = "";
  const line = watch(7, (state) => (heard += state));
  await drive(true, false);
  assert.equal([heard, line.lostEdges()], ["10", 0]);
  heard = "";
  await drive(true, false, true);
  assert.equal([heard, line.lostEdges()], ["01", 1]);
  assert.is(line.disable(), Status.Ok);
});

test("an output never shows the wrong level as it is enabled", () => {
  const { pico } = startModel();
  const levels = [];
  const line = rp2040.digitalOut(2, { initialState: State.Active });
  assert.is(line.enable(), Status.Ok);
  assert.is(line.setStateInactive(), Status.Ok);
  assert.is(line.disable(), Status.Ok);
  pico.pin(2).connect(Strength.Resistor).drive(true);
  pico.pin(2).onChange((level) => levels.push(level));
  assert.is(line.enable(), Status.Ok);
  assert.equal([levels, pico.readPin(2)], [[], true]);
});

test("a pin that the chip lacks is refused by name", () => {
  for (const pin of [30, -1, 1.5, NaN]) {
    assert.throws(() => rp2040.digitalOut(pin), new RegExp(`^GP${pin} cannot be a digital line`));
  }
});

test.run();
