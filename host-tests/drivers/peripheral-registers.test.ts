// The register maps of SPI, the ADC, PWM, the DMA and PIO, against the vendors' SVD files.
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { OUTPUTS } from "../../src/drivers/rp2040/pwm.ts";
import * as adc from "../../src/drivers/rp2040/registers/adc.ts";
import * as dma from "../../src/drivers/rp2040/registers/dma.ts";
import * as pio from "../../src/drivers/rp2040/registers/pio.ts";
import * as pwm from "../../src/drivers/rp2040/registers/pwm.ts";
import * as spi from "../../src/drivers/rp2040/registers/spi.ts";
import { spi0, spi1 } from "../../src/drivers/rp2040/spi.ts";
import * as stmAdcCommon from "../../src/drivers/stm32f4/registers/adc-common.ts";
import * as stmAdc from "../../src/drivers/stm32f4/registers/adc.ts";
import * as stmAdvanced from "../../src/drivers/stm32f4/registers/advanced-timer.ts";
import * as stmPwm from "../../src/drivers/stm32f4/registers/pwm.ts";
import * as stmSpi from "../../src/drivers/stm32f4/registers/spi.ts";
import { testWithShared } from "../support/shared.ts";
import { loadSvd, registerMismatches } from "../support/svd.ts";

const svdTest = testWithShared(test);

/** Each map with the prefix that we add to its names, and the blocks that it serves. */
function assertAgree({ peripherals, interrupts }, maps, irqName: (ours: string) => string) {
  for (const [map, prefix, ...blocks] of maps) {
    const entries = Object.entries(map);
    const registers = Object.fromEntries(
      entries.map(([name, value]) => [name.replace(prefix, ""), value]),
    );
    for (const block of blocks) assert.equal(registerMismatches(registers, peripherals[block]), []);
    for (const [name, value] of entries) {
      if (name.endsWith("_BASE")) assert.is(value, peripherals[name.slice(0, -5)].base, name);
      if (name.includes("_IRQ")) assert.is(value, interrupts[irqName(name)], name);
    }
  }
}

svdTest("the RP2040's registers, strides, requests and pins are the SVD's", () => {
  const svd = loadSvd("RP2040");
  const maps = [
    [spi, "", "SPI0", "SPI1"],
    [adc, "ADC_", "ADC"],
    [pwm, "PWM_", "PWM"],
    [dma, "DMA_", "DMA"],
    [pio, "PIO_", "PIO1"],
  ];
  assertAgree(svd, maps, (name) => name);

  const { DMA, PWM, PIO1, IO_BANK0 } = svd.peripherals;
  assert.is(DMA.registers[`CH${dma.CHANNEL_COUNT - 1}_READ_ADDR`].offset, 11 * dma.CHANNEL_STRIDE);
  assert.is(PWM.registers.CH7_CSR.offset, 7 * pwm.SLICE_STRIDE);
  assert.is(PIO1.registers.SM3_CLKDIV.offset, pio.PIO_SM0_CLKDIV.offset + 3 * pio.MACHINE_STRIDE);
  const { TREQ_SEL, DATA_SIZE } = DMA.registers.CH0_CTRL_TRIG.fields;
  for (const [name, value] of Object.entries(dma)) {
    if (name.startsWith("TREQ_")) assert.is(value, TREQ_SEL.values[name.slice(5)], name);
    if (name.startsWith("SIZE_")) assert.is(value, DATA_SIZE.values[name], name);
  }

  const pinsOf = (signal: string, select: number) =>
    [...Array(30).keys()].filter((pin) => {
      const { values } = IO_BANK0.registers[`GPIO${pin}_CTRL`].fields.FUNCSEL;
      return values[signal.replace("*", `${pin}`)] === select;
    });
  assert.is(pinsOf("pio1_*", pio.FUNCSEL_PIO1).length, 30);
  OUTPUTS.forEach((channels, slice) => {
    const expected = [..."ab"].map((channel) => pinsOf(`pwm_${channel}_${slice}`, pwm.FUNCSEL_PWM));
    assert.equal(
      channels,
      expected.map((pins) => pins.map((pin) => `GP${pin}`).join(" ")),
    );
  });
  const types = String(readFileSync(new URL("../../src/drivers/rp2040/pins.ts", import.meta.url)));
  [spi0, spi1].forEach((create, port) => {
    for (const [option, type, signal] of [
      ["sck", "Sck", "sclk"],
      ["tx", "Tx", "tx"],
      ["rx", "Rx", "rx"],
    ]) {
      const expected = pinsOf(`spi${port}_${signal}`, spi.FUNCSEL_SPI);
      assert.match(types, `type Spi${port}${type}Pin = ${expected.join(" | ")};`);
      for (let pin = 0; pin < 30; pin++) {
        const attempt = () => create({ sck: 2 + 8 * port, [option]: pin });
        if (expected.includes(pin)) attempt();
        else assert.throws(attempt, /cannot be SPI/);
      }
    }
  });
});

for (const part of ["STM32F401", "STM32F405", "STM32F411"]) {
  svdTest(`the ${part}'s registers are the SVD's`, () => {
    const svd = loadSvd(part);
    const common = part === "STM32F405" ? "C_ADC" : "ADC_Common";
    const maps = [
      [stmSpi, "", "SPI1", "SPI2", "SPI3"],
      [stmAdc, "", "ADC1"],
      [stmAdcCommon, "", common],
      [stmPwm, "", "TIM1", "TIM2", "TIM3", "TIM4"],
      [stmAdvanced, "", "TIM1"],
    ];
    assertAgree(svd, maps, (name) => name.slice(0, -4));
    assert.is(stmAdcCommon.ADC_COMMON, svd.peripherals[common].base);
    assert.is(stmAdcCommon.DBGMCU_IDCODE, svd.peripherals.DBG.base);
  });
}

test.run();
