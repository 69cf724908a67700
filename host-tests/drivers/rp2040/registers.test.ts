import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { i2c0, i2c1, uart0, uart1 } from "../../../src/api/device/rp2040.ts";
import { PIN_COUNT } from "../../../src/drivers/rp2040/pins.ts";
import * as clocks from "../../../src/drivers/rp2040/registers/clocks.ts";
import * as core from "../../../src/drivers/rp2040/registers/core.ts";
import * as gpio from "../../../src/drivers/rp2040/registers/gpio.ts";
import * as i2c from "../../../src/drivers/rp2040/registers/i2c.ts";
import * as system from "../../../src/drivers/rp2040/registers/system.ts";
import * as uart from "../../../src/drivers/rp2040/registers/uart.ts";
import { testWithShared } from "../../support/shared.ts";
import { isRegister, loadSvd, registerMismatches } from "../../support/svd.ts";

const svdTest = testWithShared(test);
const ours = { ...clocks, ...core, ...gpio, ...i2c, ...system, ...uart };
let loaded;
const svd = () => (loaded ??= loadSvd("RP2040"));
const registersOf = (block) => svd().peripherals[block].registers;

/** For each block: how our names for its registers start, and the part of that which we added. */
const BLOCKS = {
  RESETS: ["RESETS_", "RESETS_"],
  PSM: ["PSM_", "PSM_"],
  WATCHDOG: ["WATCHDOG_", "WATCHDOG_"],
  TIMER: ["TIMER_", "TIMER_"],
  CLOCKS: ["CLK_", ""],
  XOSC: ["XOSC_", "XOSC_"],
  PLL_SYS: ["PLL_", "PLL_"],
  PLL_USB: ["PLL_", "PLL_"],
  IO_BANK0: ["IO_BANK0_", "IO_BANK0_"],
  PADS_BANK0: ["PADS_BANK0_", "PADS_BANK0_"],
  PPB: ["MPU_", ""],
  SSI: ["SSI_", "SSI_"],
  SIO: ["SIO_", "SIO_"],
  UART0: ["UART", ""],
  UART1: ["UART", ""],
  I2C0: ["IC_", ""],
  I2C1: ["IC_", ""],
};

svdTest("every register, field and base address is the SVD's", () => {
  const unchecked = new Set(Object.keys(ours).filter((name) => isRegister(ours[name])));
  for (const [block, [start, added]] of Object.entries(BLOCKS)) {
    const names = Object.keys(ours).filter((name) => name.startsWith(start));
    const registers = Object.fromEntries(
      names.map((name) => [name.slice(added.length), ours[name]]),
    );
    assert.equal(registerMismatches(registers, svd().peripherals[block]), []);
    assert.is(ours[`${block}_BASE`], svd().peripherals[block].base, block);
    for (const name of names) unchecked.delete(name);
  }
  assert.equal([...unchecked], []);
});

svdTest("a wrong offset, a wrong bit and an unknown register are each noticed", () => {
  const wrong = { UARTFR: { offset: 0x1c, BUSY: 1 << 4 }, UARTXYZ: { offset: 0 } };
  assert.equal(registerMismatches(wrong, svd().peripherals.UART0), [
    "UARTFR is 0x1c, but 0x18 in the SVD",
    "UARTFR.BUSY is 0x10, but 0x8 in the SVD",
    "UARTXYZ is 0x0, but missing in the SVD",
  ]);
});

svdTest("interrupt numbers are the SVD's", () => {
  const names = Object.keys(ours).filter((name) => name.includes("_IRQ"));
  assert.is(names.length, 6);
  for (const name of names) assert.is(ours[name], svd().interrupts[name], name);
});

svdTest("named field values are the SVD's", () => {
  const values = {
    CLK_REF_SRC_ROSC: "CLOCKS.CLK_REF_CTRL.SRC.rosc_clksrc_ph",
    CLK_REF_SRC_XOSC: "CLOCKS.CLK_REF_CTRL.SRC.xosc_clksrc",
    CLK_SYS_SRC_CLK_REF: "CLOCKS.CLK_SYS_CTRL.SRC.clk_ref",
    CLK_SYS_SRC_AUX: "CLOCKS.CLK_SYS_CTRL.SRC.clksrc_clk_sys_aux",
    CLK_SYS_AUXSRC_PLL_SYS: "CLOCKS.CLK_SYS_CTRL.AUXSRC.clksrc_pll_sys",
    CLK_SYS_AUXSRC_PLL_USB: "CLOCKS.CLK_SYS_CTRL.AUXSRC.clksrc_pll_usb",
    CLK_PERI_AUXSRC_CLK_SYS: "CLOCKS.CLK_PERI_CTRL.AUXSRC.clk_sys",
    CLK_PERI_AUXSRC_PLL_SYS: "CLOCKS.CLK_PERI_CTRL.AUXSRC.clksrc_pll_sys",
    CLK_PERI_AUXSRC_PLL_USB: "CLOCKS.CLK_PERI_CTRL.AUXSRC.clksrc_pll_usb",
    CLK_PERI_AUXSRC_XOSC: "CLOCKS.CLK_PERI_CTRL.AUXSRC.xosc_clksrc",
    XOSC_ENABLE_CODE: "XOSC.CTRL.ENABLE.ENABLE",
    XOSC_RANGE_1_15MHZ: "XOSC.CTRL.FREQ_RANGE.1_15MHZ",
    FUNCSEL_SIO: "IO_BANK0.GPIO0_CTRL.FUNCSEL.sio_0",
    FUNCSEL_NULL: "IO_BANK0.GPIO0_CTRL.FUNCSEL.null",
    PAD_DRIVE_4MA: "PADS_BANK0.GPIO0.DRIVE.4mA",
    IC_SPEED_FAST: "I2C0.IC_CON.SPEED.FAST",
  };
  for (const [name, path] of Object.entries(values)) {
    const [block, register, field, value] = path.split(".");
    assert.type(ours[name], "number");
    assert.is(ours[name], registersOf(block)[register].fields[field].values[value], name);
  }
});

svdTest("each pin's registers are where the strides put them", () => {
  assert.not(registersOf("IO_BANK0")[`GPIO${PIN_COUNT}_CTRL`]);
  for (let pin = 0; pin < PIN_COUNT; pin++) {
    const control = gpio.IO_BANK0_GPIO0_CTRL.offset + pin * gpio.GPIO_CTRL_STRIDE;
    assert.is(registersOf("IO_BANK0")[`GPIO${pin}_CTRL`].offset, control);
    const pad = gpio.PADS_BANK0_GPIO0.offset + pin * gpio.PAD_STRIDE;
    assert.is(registersOf("PADS_BANK0")[`GPIO${pin}`].offset, pad);
  }
});

svdTest("a pin is accepted for exactly the signals that the SVD gives it", () => {
  const signals = {
    uart0: [uart0, gpio.FUNCSEL_UART, { tx: 0, rx: 1, cts: 2, rts: 3 }],
    uart1: [uart1, gpio.FUNCSEL_UART, { tx: 4, rx: 5, cts: 6, rts: 7 }],
    i2c0: [i2c0, gpio.FUNCSEL_I2C, { sda: 0, scl: 1 }],
    i2c1: [i2c1, gpio.FUNCSEL_I2C, { sda: 2, scl: 3 }],
  };
  for (const [port, [create, functionSelect, pins]] of Object.entries(signals)) {
    for (const signal of Object.keys(pins)) {
      for (let pin = 0; pin < PIN_COUNT; pin++) {
        const { values } = registersOf("IO_BANK0")[`GPIO${pin}_CTRL`].fields.FUNCSEL;
        const attempt = () => create({ ...pins, [signal]: pin });
        const refusal = `GP${pin} cannot be ${port.toUpperCase()} ${signal.toUpperCase()}`;
        if (values[`${port}_${signal}`] === functionSelect) attempt();
        else assert.throws(attempt, (error) => error.message === refusal, refusal);
      }
    }
  }
});

svdTest("the pin types list exactly the pins that the SVD gives each signal", () => {
  const source = readFileSync(new URL("../../../src/drivers/rp2040/pins.ts", import.meta.url));
  const types = [...String(source).matchAll(/type (Uart\d|I2c\d)(\w+)Pin = ([\d |]+);/g)];
  assert.is(types.length, 12);
  for (const [, port, signal, pins] of types) {
    const name = `${port}_${signal}`.toLowerCase();
    const serves = (pin) =>
      name in registersOf("IO_BANK0")[`GPIO${pin}_CTRL`].fields.FUNCSEL.values;
    assert.equal(pins.split("|").map(Number), [...Array(PIN_COUNT).keys()].filter(serves), name);
  }
});

test.run();
