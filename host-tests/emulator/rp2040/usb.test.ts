// The emulated controller and host must catch a faulty driver. Ours is made faulty here, by changing
// what it writes.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { Status } from "../../../src/core/status.ts";
import { startController } from "../../../src/drivers/rp2040/usb/controller.ts";
import { UsbDevice } from "../../../src/drivers/rp2040/usb/device.ts";
import { attachHardware } from "../../../src/io/hardware.ts";
import { CLEAR, RESETS, runningPico, SET, trips } from "../support/registers.ts";

const USB = 0x50110000;
const DPRAM = 0x50100000;
const [EP0_IN, EP0_OUT, EP2_IN] = [0x80, 0x84, 0x90].map((offset) => DPRAM + offset);
const EP0_BUFFER = DPRAM + 0x100;
const AVAILABLE = 1 << 10;
const DATA1 = 1 << 13;
const FULL = 1 << 15;
const CLK_SYS_DIV = 0x40008040;

/** @param tamper gives the value to write in place of the driver's, or null for no write. */
function start(tamper = (_address: number, value: number): number | null => value) {
  const pico = runningPico();
  pico.write32(RESETS + SET, 1 << 13);
  const write32 = pico.write32.bind(pico);
  pico.write32 = (address, value) => {
    const changed = tamper(address, value);
    if (changed !== null) write32(address, changed);
  };
  attachHardware(pico);
  assert.is(startController(), Status.Ok);
  const device = new UsbDevice();

  function serve(isDone: () => boolean) {
    while (!isDone()) {
      assert.ok(pico.timeUs < 60e6, "nothing happened");
      pico.idle(1000);
      pico.read32(USB + 0x48);
      const [raised, finished] = [pico.read32(USB + 0x98), pico.read32(USB + 0x58)];
      write32(USB + 0x58, finished);
      device.handleControlPackets(finished);
      if (raised & (1 << 12)) device.reset();
      if (raised & (1 << 16)) device.handleSetup();
    }
  }
  return { pico, device, enumerate: () => serve(() => pico.usb.isOpen) };
}

const at = (target: number, change) => (address, value) =>
  address === target ? change(value) : value;

test.after.each(() => attachHardware(undefined));

test("the driver as it is enumerates at the first attempt", () => {
  const { pico, enumerate } = start();
  enumerate();
  assert.equal([pico.usb.identity.product, pico.usb.retries], ["Purslane board", 0]);
});

const FAULTS = {
  "never takes its address": [at(USB, () => 0), /not completed at address \d+; the host has given/],
  "sends DATA0 first": [at(EP0_IN, (value) => value & ~DATA1), /EP0 IN sent DATA0 for DATA1/],
  "expects DATA0 first": [at(EP0_OUT, (value) => value & ~DATA1), /EP0 OUT was armed for DATA0/],
  "does not arm its stall": [at(USB + SET + 0x68, () => null), /Qualifier 0\) was not stalled/],
  "leaves FULL clear": [at(EP0_IN, (value) => value & ~FULL), /armed with FULL clear/],
  "ignores wLength": [
    at(EP0_IN, (value) => ((value & 0x3ff) === 9 ? value + 1 : value)),
    /asked for 9 bytes, and got 10/,
  ],
  "sets AVAILABLE with the rest": [
    at(EP0_IN, (value) => (value & FULL && !(value & AVAILABLE) ? null : value)),
    /a cycle of clk_usb after the rest/,
  ],
  "does not clear the RAM": [at(DPRAM + 0xfc, () => null), /control of EP15 OUT was cleared/],
  "claims USB 2.1": [
    at(EP0_BUFFER, (value) => (value === 0x02000112 ? 0x02100112 : value)),
    /BOS descriptor/,
  ],
  "miscounts its interfaces": [
    at(EP0_BUFFER + 4, (value) => (value === 0x80000102 ? value + 1 : value)),
    /bNumInterfaces is 3 for 2/,
  ],
};

for (const [fault, [tamper, message]] of Object.entries(FAULTS)) {
  test(`a driver that ${fault} is caught`, () =>
    trips("bad-sequence", message, () => start(tamper).enumerate()));
}

test("a driver that takes its address before the status stage is caught", () => {
  const { pico, device, enumerate } = start();
  const handleSetup = device.handleSetup.bind(device);
  device.handleSetup = () => {
    handleSetup();
    const setup = pico.read32(DPRAM);
    if ((setup & 0xffff) === 0x500) pico.write32(USB, setup >>> 16);
  };
  return trips("bad-sequence", /SET_ADDRESS was not completed at address 0/, enumerate);
});

test("no host sees a device without its pull-up, its PHY or VBUS", () => {
  for (const register of [USB + SET + 0x4c, USB + 0x74, USB + 0x78]) {
    assert.not(start(at(register, () => null)).pico.chip.usb.isAttached);
  }
  assert.ok(start().pico.chip.usb.isAttached);
});

test("an available buffer must be left alone, and E15's part of the frame too", async () => {
  const { pico, device, enumerate } = start();
  enumerate();
  pico.usb.setReading(false);
  const frame = () => pico.read32(USB + 0x48);
  for (const first = frame(); frame() === first;) pico.advance(1);
  pico.advance(850);
  await trips("bad-sequence", /EP2 IN was armed 85\d us .*E15/, () => device.dataIn.arm(4));
  await trips("bad-sequence", /written while AVAILABLE/, () => pico.write32(EP2_IN, 0));
  const bytes = new Uint8Array(4);
  await trips("bad-sequence", /buffer of EP2 IN was/, () => device.dataIn.load(bytes, 0, 4));
  await trips("hard-fault", /nothing is mapped/, () => pico.write32(EP2_IN + CLEAR, AVAILABLE));
});

test("the clocks, E16 and E2 are checked", async () => {
  await trips("no-clock", /clk_usb/, () => runningPico().read32(USB));
  await trips("clock-setup", /48 MHz, not 60 MHz/, () => start(at(0x4002c00c, () => 0x54000)));
  const { pico } = start();
  pico.chip.usb.hasErratumE2 = true;
  await trips("bad-sequence", /E2/, () => pico.write32(USB + 0x60, 1));
  pico.write32(USB + 0x40, 0);
  pico.write32(CLK_SYS_DIV, 0x280);
  await trips("clock-setup", /50 MHz.*E16/, () => pico.write32(USB + 0x40, 1));
  assert.is(startController(), Status.FailedPrecondition);
});

test.run();
