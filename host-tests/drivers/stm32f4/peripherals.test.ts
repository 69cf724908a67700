// SPI, the ADC and PWM, in Node on the register models.
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as stm32 from "../../../src/api/device/stm32f4.ts";
import { Status } from "../../../src/core/status.ts";
import { SpiEchoPart } from "../../../src/emulator/parts/spi-part.ts";
import { PulseMeter } from "../../../src/emulator/wires/pulse-meter.ts";
import { SpiTarget } from "../../../src/emulator/wires/spi-target.ts";
import { analogContract } from "../../../src/contracts/analog-contract.ts";
import { pwmContract } from "../../../src/contracts/pwm-contract.ts";
import { spiContract } from "../../../src/contracts/spi-contract.ts";
import { trips } from "../../emulator/support/registers.ts";
import { startedChip } from "../../support/stm32f4.ts";
import { assertGlitchFree } from "../glitches.ts";

const SET_UPS = [
  {
    options: { part: "STM32F405" },
    spi: [stm32.spi1, "PA5", "PA7", "PA6"],
    adc: ["PA0", "PC5"],
    pwm: ["PA8", "PE14"],
  },
  {
    options: { part: "STM32F411" },
    spi: [stm32.spi2, "PB13", "PC3", "PB14"],
    adc: ["PB1", "PA4"],
    pwm: ["PB11", "PA15"],
  },
  {
    options: { part: "STM32F401", espruinoClocks: true },
    spi: [stm32.spi3, "PC10", "PB5", "PC11"],
    adc: ["PC0", "PA7"],
    pwm: ["PC8", "PB4"],
  },
] as const;

async function assertKept(clock, contract, leastChecks: number) {
  const { failures, passed } = await clock.run(Promise.resolve(contract));
  assert.equal(failures, []);
  assert.ok(passed >= leastChecks, `only ${passed} checks ran`);
}

for (const { options, spi, adc, pwm } of SET_UPS) {
  test(`${options.part}: spi`, async () => {
    const { chip, clock } = startedChip(options);
    const [create, sck, tx, rx] = spi;
    const wires = { sck: chip.pin(sck), tx: chip.pin(tx), rx: chip.pin(rx) };
    const chipSelect = (mode, settings) => {
      new SpiTarget(
        chip.scheduler,
        { ...wires, cs: chip.pin(`PD${mode}`) },
        new SpiEchoPart({ mode }),
      );
      return stm32.digitalInOut(`PD${mode}`, settings);
    };
    await assertKept(
      clock,
      spiContract({ bus: create({ sck, tx, rx }), chipSelect, hasParts: true }),
      370,
    );
  });

  test(`${options.part}: analog`, async () => {
    const { chip, clock } = startedChip(options);
    chip.adc.setVoltage(adc[1], 1.234);
    chip.adc.celsius = 85;
    const contract = analogContract({
      input: (settings) => stm32.adcInput(adc[0], settings),
      drive: (isHigh) => chip.adc.setVoltage(adc[0], isHigh ? 3.3 : 0),
      steady: { input: stm32.adcInput(adc[1]), microvolts: 1_234_000 },
      sensor: stm32.temperatureSensor(),
      celsius: [84.5, 85.5],
    });
    await assertKept(clock, contract, 35);
  });

  test(`${options.part}: pwm`, async () => {
    const { chip, clock } = startedChip({ ...options, accessNs: 5000 });
    chip.pin(pwm[0]).join(chip.pin("PD0"));
    const contract = pwmContract({
      output: (settings) => stm32.pwmOutput(pwm[0], settings),
      partner: (settings) => stm32.pwmOutput(pwm[1], settings),
      probe: stm32.digitalIn("PD0"),
    });
    await assertKept(clock, contract, 70);
  });
}

test("no change of duty or frequency makes a glitch", async () => {
  const { chip, clock } = startedChip();
  await assertGlitchFree(
    (options) => stm32.pwmOutput("PD13", options),
    chip.pin("PD13"),
    chip.scheduler,
    clock,
  );
});

test("every PWM pin pulses, and every analog pin measures its own voltage", async () => {
  const { chip, clock } = startedChip();
  const found = { pwm: 0, adc: 0 };
  for (const pin of [..."ABCDE"].flatMap((port) =>
    [...Array(16).keys()].map((bit) => `P${port}${bit}`),
  )) {
    const attempt = (create) => {
      try {
        return create(pin, { frequencyHz: 10_000, duty: 0.3 });
      } catch (error) {
        assert.match(error.message, `${pin} cannot be`);
      }
    };
    const output = attempt(stm32.pwmOutput);
    if (output) {
      const meter = new PulseMeter(chip.scheduler, chip.pin(pin));
      assert.is(output.enable(), Status.Ok);
      await clock.advance(0.35);
      assert.is(Math.round(meter.read().pulseUs), 30, pin);
      found.pwm += 1 + output.disable();
    }
    const input = attempt(stm32.adcInput);
    if (input) {
      chip.adc.setVoltage(pin, (3.3 * ++found.adc) / 32);
      assert.equal([input.enable(), input.read().value, input.disable()], [0, 128 * found.adc, 0]);
    }
  }
  assert.equal(found, { pwm: 35, adc: 16 });
});

test("a refusal names both PWM pins, and a timer that is in other use is left alone", () => {
  const { chip, logs } = startedChip();
  const first = stm32.pwmOutput("PA6", { frequencyHz: 50 });
  assert.is(first.enable(), Status.Ok);
  assert.is(stm32.pwmOutput("PC9", { frequencyHz: 60 }).enable(), Status.AlreadyExists);
  assert.equal(logs[0].slice(1), [0x41, 6, 0x43, 9]);
  void first.disable();
  chip.write32(0x40023840, chip.read32(0x40023840) | 2);
  assert.is(first.enable(), Status.AlreadyExists);
  assert.match(String(logs[1]), /cannot have TIM%u.*,3/);
});

test("the models' rules", async () => {
  const { chip } = startedChip();
  chip.write32(0x40023844, 0x1100);
  chip.read32(0x40023844);
  const [CR1, CR2, SQR3, CCR] = [0x40013000, 0x40012008, 0x40012034, 0x40012304];
  await trips("bad-setting", /SSM and SSI/, () => chip.write32(CR1, 0x44));
  chip.write32(CR1, 0x344);
  await trips("configured-while-enabled", /clear SPE/, () => chip.write32(CR1, 0x345));
  await trips("unrouted-pin", /PA5 or PB3/, () => chip.write32(CR1 + 0xc, 1));
  const convert = () => chip.write32(CR2, 0x40000001);
  await trips("bad-sequence", /wait 3 µs/, convert);
  chip.idle(5);
  await trips("clock-setup", /42 MHz/, convert);
  chip.write32(CCR, 0x810000);
  await trips("unrouted-pin", /PA0, which is not in analog mode/, convert);
  chip.write32(SQR3, 16);
  await trips("bad-setting", /10 µs/, convert);
});

test.run();
