// Each rule of the register models, broken by a few raw accesses.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { i2c1, usart2 } from "../../../src/api/device/stm32f4.ts";
import { Status } from "../../../src/core/status.ts";
import * as cortex from "../../../src/drivers/stm32f4/registers/cortex.ts";
import * as exti from "../../../src/drivers/stm32f4/registers/exti.ts";
import * as flash from "../../../src/drivers/stm32f4/registers/flash.ts";
import * as gpio from "../../../src/drivers/stm32f4/registers/gpio.ts";
import * as i2c from "../../../src/drivers/stm32f4/registers/i2c.ts";
import * as iwdg from "../../../src/drivers/stm32f4/registers/iwdg.ts";
import * as pwr from "../../../src/drivers/stm32f4/registers/pwr.ts";
import * as rcc from "../../../src/drivers/stm32f4/registers/rcc.ts";
import * as syscfg from "../../../src/drivers/stm32f4/registers/syscfg.ts";
import * as timer from "../../../src/drivers/stm32f4/registers/timer.ts";
import * as usart from "../../../src/drivers/stm32f4/registers/usart.ts";
import { Violation } from "../../../src/emulator/machine.ts";
import { MemoryPart } from "../../../src/emulator/parts/memory.ts";
import type { Stm32f4 } from "../../../src/emulator/stm32f4/chip.ts";
import { resetChipModel, startedChip } from "../../support/stm32f4.ts";

let chip: Stm32f4;

/** Reads a register of the block at `base`, or writes it and lets `waitUs` pass. */
const block =
  (base) =>
  (register, value?, waitUs = 0) => {
    if (value === undefined) return chip.read32(base + register.offset);
    chip.write32(base + register.offset, value);
    chip.scheduler.advanceTo(chip.scheduler.nowNs + waitUs * 1000);
  };
const [RCC, FLASH, PWR, GPIOA, GPIOB, EXTI, SYSCFG, USART, I2C, TIM5, IWDG, CORE] = [
  rcc.RCC_BASE,
  flash.FLASH_BASE,
  pwr.PWR_BASE,
  gpio.GPIOA_BASE,
  gpio.GPIOA_BASE + gpio.GPIO_STRIDE,
  exti.EXTI_BASE,
  syscfg.SYSCFG_BASE,
  usart.USART2_BASE,
  i2c.I2C1_BASE,
  timer.TIM5_BASE,
  iwdg.IWDG_BASE,
  cortex.SCS_BASE,
].map(block);

/** Each case is the rule, words of the explanation, the access that breaks it, and those before. */
function rules(setUp: () => void, cases: [string, string, () => unknown, (() => unknown)?][]) {
  for (const [rule, words, offend, prepare] of cases) {
    test(`${rule}: ${words}`, () => {
      setUp();
      prepare?.();
      let error;
      try {
        offend();
      } catch (thrown) {
        error = thrown;
      }
      assert.instance(error, Violation);
      assert.match(error.message, words);
      assert.is(error.rule, rule);
    });
  }
}

const fromReset = (part?) => () => void ({ chip } = resetChipModel(part && { part }));
const clockOn = (register, bit) => (RCC(register, bit), RCC(register));
const { PLLON, HSEON, HSEBYP } = rcc.CR;
const pll = (m, n, q = 9) => RCC(rcc.PLLCFGR, m | (n << 6) | (q << 24));
const lockPll = (mhz, waitStates) => (
  pll(16, 2 * mhz),
  RCC(rcc.CR, PLLON, 500),
  FLASH(flash.ACR, waitStates)
);
const selectPll = (apb1, apb2) => RCC(rcc.CFGR, (apb1 << 10) | (apb2 << 13) | rcc.SystemClock.Pll);
const startPll = () => RCC(rcc.CR, PLLON);

rules(fromReset(), [
  ["no-clock", "GPIOA was accessed while its clock is off", () => GPIOA(gpio.IDR)],
  ["no-clock", "SYSCFG was accessed while its clock is off", () => SYSCFG(syscfg.EXTICR1, 1)],
  [
    "no-clock",
    "Read the RCC enable register back",
    () => GPIOA(gpio.IDR),
    () => RCC(rcc.AHB1ENR, 1),
  ],
  ["unaligned-access", "0x40023801", () => RCC({ offset: 1 })],
  ["not-emulated", "0x40012c00", () => chip.read32(0x40012c00)],
  ["not-emulated", "RCC has no emulated register", () => RCC({ offset: 0x84 })],
  [
    "clock-setup",
    "HSEBYP was changed",
    () => RCC(rcc.CR, HSEON | HSEBYP),
    () => RCC(rcc.CR, HSEON),
  ],
  ["clock-setup", "before HSERDY", startPll, () => RCC(rcc.PLLCFGR, rcc.PLLCFGR.PLLSRC | 8)],
  ["clock-setup", "input is 4 MHz", startPll, () => pll(4, 84)],
  ["clock-setup", "VCO would run at 480", startPll, () => pll(8, 240)],
  ["clock-setup", "PLLQ is 6", startPll, () => pll(16, 336, 6)],
  ["clock-setup", "while the PLL is on. Clear PLLON", () => pll(16, 336), startPll],
  ["clock-setup", "not ready", () => selectPll(5, 4), startPll],
  [
    "clock-setup",
    "150 MHz is the limit with 4 flash wait states",
    () => selectPll(5, 4),
    () => lockPll(168, 4),
  ],
  [
    "clock-setup",
    "30 MHz is the limit with 0 flash",
    () => FLASH(flash.ACR, 0),
    () => (lockPll(168, 5), selectPll(5, 4)),
  ],
  [
    "clock-setup",
    "The core runs at 180 MHz, but 168",
    () => selectPll(6, 5),
    () => lockPll(180, 7),
  ],
  ["clock-setup", "APB1 runs at 84", () => selectPll(4, 4), () => lockPll(168, 5)],
  ["clock-setup", "APB2 runs at 168", () => selectPll(5, 0), () => lockPll(168, 5)],
  ["clock-setup", "was turned off", () => RCC(rcc.CR, 0), () => (lockPll(168, 5), selectPll(5, 4))],
  [
    "bad-setting",
    "cuts off the debugger",
    () => GPIOA(gpio.MODER, 1 << 10),
    () => clockOn(rcc.AHB1ENR, 1),
  ],
  [
    "configured-while-enabled",
    "EXTI line 1 was moved",
    () => SYSCFG(syscfg.EXTICR1, 0x20),
    () => (clockOn(rcc.APB2ENR, rcc.APB2ENR.SYSCFGEN), EXTI(exti.IMR, 2)),
  ],
  [
    "unlatched-divisor",
    "Set EGR.UG",
    () => TIM5(timer.CNT),
    () => (clockOn(rcc.APB1ENR, rcc.APB1ENR.TIM5EN), TIM5(timer.PSC, 15)),
  ],
  ["bad-setting", "SysTick has 24 bits", () => CORE(cortex.SYST_RVR, 1 << 24)],
  ["bad-setting", "without 0x05fa", () => CORE(cortex.AIRCR, cortex.AIRCR.SYSRESETREQ)],
  [
    "bad-sequence",
    "unless 0x5555",
    () => IWDG(iwdg.PR, 1),
    () => (IWDG(iwdg.KR, 0x5555), IWDG(iwdg.KR, 0xaaaa)),
  ],
  [
    "bad-sequence",
    "RLR was written while still updating",
    () => IWDG(iwdg.RLR, 2),
    () => (IWDG(iwdg.KR, 0x5555), IWDG(iwdg.RLR, 1)),
  ],
]);

rules(fromReset("STM32F401"), [
  ["clock-setup", "outside 192 to 432", startPll, () => pll(16, 168)],
]);

rules(fromReset("STM32F411"), [
  [
    "clock-setup",
    "84 MHz is the limit at this voltage scale",
    () => selectPll(4, 0),
    () => lockPll(100, 3),
  ],
  [
    "clock-setup",
    "Set PWR_CR.VOS before PLLON",
    () => PWR(pwr.CR, pwr.CR.VOS),
    () => (clockOn(rcc.APB1ENR, rcc.APB1ENR.PWREN), startPll()),
  ],
]);

const sendByte = () => USART(usart.DR, 0x55);
rules(() => {
  ({ chip } = startedChip());
  assert.is(usart2({ tx: "PA2", rx: "PA3" }).enable(), Status.Ok);
}, [
  ["fifo-overflow", "while TXE is clear", sendByte, () => (sendByte(), sendByte())],
  [
    "configured-while-enabled",
    "USART2 was disabled or reconfigured",
    () => USART(usart.CR1, 0),
    sendByte,
  ],
  ["configured-while-enabled", "Await TC", () => USART(usart.BRR, 100), sendByte],
  ["bad-setting", "BRR at 15", () => USART(usart.BRR, 15)],
  ["bad-setting", "without UE and TE", sendByte, () => USART(usart.CR1, usart.CR1.UE)],
  ["not-emulated", "a mode that is not emulated", () => USART(usart.CR1, 1 << 15)],
  [
    "unrouted-pin",
    "Put PA2 or PD5 in alternate function 7",
    sendByte,
    () => GPIOA(gpio.AFRL, 0x8800),
  ],
]);

const { PE, START, STOP, ACK, POS, SWRST } = i2c.CR1;
const control = (bits, waitUs = 0) => I2C(i2c.CR1, PE | bits, waitUs);
const enable = () => control(0);
const whileOff = (register, value) => () => (I2C(i2c.CR1, 0), I2C(register, value));
const start = (bits = 0) => (control(START | bits, 50), I2C(i2c.SR1));
const address = (isRead, bits = 0) => (start(bits), I2C(i2c.DR, 0xa0 | Number(isRead), 200));
const begin = (isRead, bits = 0) => (address(isRead, bits), I2C(i2c.SR1), I2C(i2c.SR2));
const writeData = () => I2C(i2c.DR, 1);

rules(() => {
  ({ chip } = startedChip());
  chip.connectI2cBus("PB6", "PB7").attach(new MemoryPart(0x50));
  assert.is(i2c1({ scl: "PB6", sda: "PB7" }).enable(), Status.Ok);
}, [
  ["configured-while-enabled", "Clear PE first", () => I2C(i2c.CCR, 500)],
  ["in-reset", "SWRST holds it", () => I2C(i2c.CR2, 42), () => I2C(i2c.CR1, SWRST)],
  ["bad-setting", "CR2.FREQ is 16 and APB1 runs at 42", enable, whileOff(i2c.CR2, 16)],
  ["bad-setting", "CCR at 209 is too fast for standard mode", enable, whileOff(i2c.CCR, 209)],
  [
    "bad-setting",
    "TRISE is 43 and fast mode needs 13",
    enable,
    whileOff(i2c.CCR, i2c.CCR.F_S | 35),
  ],
  ["bad-setting", "APB1 runs at 1 MHz", enable, () => (I2C(i2c.CR1, 0), RCC(rcc.CFGR, 7 << 10))],
  [
    "bad-setting",
    "Run at 88 kHz or less",
    start,
    () => (whileOff(i2c.CCR, 210)(), address(false), I2C(i2c.SR1), I2C(i2c.SR2)),
  ],
  ["bad-setting", "drives PB7 push-pull", start, () => GPIOB(gpio.OTYPER, 1 << 6)],
  [
    "unrouted-pin",
    "I2C1_SCL is in use but reaches no pin",
    start,
    () => GPIOB(gpio.AFRL, 0x47000000),
  ],
  ["bad-sequence", "START without PE", () => I2C(i2c.CR1, START)],
  ["bad-sequence", "STOP without having the bus", () => control(STOP)],
  [
    "bad-sequence",
    "while START or STOP is pending",
    () => control(START | ACK),
    () => control(START),
  ],
  ["bad-sequence", "in the middle of a transfer", () => I2C(i2c.CR1, 0), start],
  ["bad-sequence", "before SR1 was read", writeData, () => control(START, 50)],
  ["bad-sequence", "Read SR1, then SR2", writeData, () => (address(false), I2C(i2c.SR2))],
  [
    "fifo-overflow",
    "while TxE is clear",
    writeData,
    () => (begin(false), writeData(), writeData()),
  ],
  [
    "bad-sequence",
    "Await BTF first",
    () => control(STOP, 200),
    () => (begin(false), writeData(), writeData()),
  ],
  ["bad-sequence", "while RxNE is clear", () => I2C(i2c.DR), () => begin(true, ACK)],
  [
    "bad-sequence",
    "acknowledged the last byte",
    () => control(STOP | ACK, 200),
    () => begin(true, ACK),
  ],
  [
    "bad-sequence",
    "set POS only for a read of two",
    () => control(STOP | POS, 200),
    () => begin(true, ACK | POS),
  ],
  [
    "bad-sequence",
    "before STOP or START was requested",
    () => I2C(i2c.DR),
    () => (begin(true), chip.idle(150)),
  ],
]);

test("a crystal does not start in bypass mode", () => {
  fromReset()();
  RCC(rcc.CR, HSEBYP);
  RCC(rcc.CR, HSEBYP | HSEON, 100_000);
  assert.is(RCC(rcc.CR) & rcc.CR.HSERDY, 0);
});

test("writing PR back as it was read clears every pending line", () => {
  fromReset()();
  EXTI(exti.RTSR, 0x60);
  EXTI(exti.IMR, 0x60);
  for (const pin of ["PA5", "PA6", "PB7"] as const) chip.pin(pin).connect().drive(true);
  assert.equal([EXTI(exti.PR), chip.pendingInterrupts()[0]], [0x60, 23]);
  EXTI(exti.PR, EXTI(exti.PR) | 0x20);
  assert.equal(chip.pendingInterrupts(), []);
});

test.run();
