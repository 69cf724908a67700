import { test } from "uvu";
import * as assert from "uvu/assert";
import { inInterrupt, InterruptTrigger, Polarity, State } from "../../src/api/device/digital-io.ts";
import { criticalSection } from "../../src/api/device/native.ts";
import { periodicTimer } from "../../src/api/device/time.ts";
import { MockLine, useMockBoard } from "../../src/api/host/testing.ts";
import { Status } from "../../src/core/status.ts";
import * as rp2040 from "../../src/drivers/rp2040/ticker.ts";
import * as stm32f4 from "../../src/drivers/stm32f4/ticker.ts";
import { createTicker } from "../../src/io/clock.ts";
import { assertTicks } from "../contracts/ticker-contract.ts";
import { startModel } from "../drivers/rp2040/model.ts";
import { startedChip } from "../support/stm32f4.ts";

test("the fake clock keeps the ticker's contract", () =>
  assertTicks(createTicker, useMockBoard().clock));

test("the RP2040's alarms keep it", async () => {
  const { clock, pico } = startModel();
  // In Node `micros` is the model's time, which began before the chip's timer did.
  pico.write32(0x40054004, pico.nowUs());
  pico.write32(0x40054000, 0);
  await assertTicks(rp2040.createTicker, clock);
});

test("the STM32F4's timers keep it", () => assertTicks(stm32f4.createTicker, startedChip().clock));

test("a periodic timer calls an object's handleTick until it is disabled, even by that", async () => {
  const { clock } = useMockBoard();
  const counter = {
    ticks: 0,
    handleTick() {
      if (++this.ticks === 25) void timer.disable();
    },
  };
  const timer = periodicTimer(100, counter);
  assert.equal([timer.enable(), timer.enable()], [Status.Ok, Status.Ok]);
  await clock.advance(2.05);
  assert.is(counter.ticks, 20);
  await clock.advance(2);
  assert.equal([counter.ticks, timer.missedTicks()], [25, 0]);
});

test("a mock line runs an inInterrupt handler at once, undebounced, unless masked", () => {
  useMockBoard();
  const heard: State[] = [];
  const line = new MockLine({ polarity: Polarity.ActiveLow, debounceMs: 20 });
  void line.enable();
  void line.setInterruptHandler(
    InterruptTrigger.BothEdges,
    inInterrupt((state) => heard.push(state)),
  );
  void line.enableInterruptHandler();
  line.drive(State.Active);
  criticalSection(() => {
    line.drive(State.Inactive);
    assert.equal(heard, [State.Active]);
  });
  void line.disableInterruptHandler();
  line.drive(State.Active);
  assert.equal(heard, [State.Active, State.Inactive]);
});

test.run();
