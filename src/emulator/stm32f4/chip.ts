// An STM32F4 without a core: the registers that drivers running in Node talk to.

import type { Pin } from "../../drivers/stm32f4/pins.ts";
import { DBGMCU_IDCODE, TS_CAL } from "../../drivers/stm32f4/registers/adc-common.ts";
import { ADC1_BASE } from "../../drivers/stm32f4/registers/adc.ts";
import { SCS_BASE } from "../../drivers/stm32f4/registers/cortex.ts";
import { EXTI_BASE } from "../../drivers/stm32f4/registers/exti.ts";
import { FLASH_BASE } from "../../drivers/stm32f4/registers/flash.ts";
import { GPIO_STRIDE, GPIOA_BASE } from "../../drivers/stm32f4/registers/gpio.ts";
import {
  I2C1_BASE,
  I2C1_EV_IRQ,
  I2C2_BASE,
  I2C2_EV_IRQ,
  I2C3_BASE,
  I2C3_EV_IRQ,
} from "../../drivers/stm32f4/registers/i2c.ts";
import { IWDG_BASE } from "../../drivers/stm32f4/registers/iwdg.ts";
import { TIM1_BASE } from "../../drivers/stm32f4/registers/pwm.ts";
import { PWR_BASE } from "../../drivers/stm32f4/registers/pwr.ts";
import { AHB1ENR, APB1ENR, APB2ENR, CSR, RCC_BASE } from "../../drivers/stm32f4/registers/rcc.ts";
import * as SPI from "../../drivers/stm32f4/registers/spi.ts";
import { SYSCFG_BASE } from "../../drivers/stm32f4/registers/syscfg.ts";
import * as TIM from "../../drivers/stm32f4/registers/timer.ts";
import {
  USART1_BASE,
  USART1_IRQ,
  USART2_BASE,
  USART2_IRQ,
  USART6_BASE,
  USART6_IRQ,
} from "../../drivers/stm32f4/registers/usart.ts";
import type { Hardware } from "../../io/hardware.ts";
import { SYSTICK_IRQ } from "../../io/interrupts.ts";
import { hex32 } from "../../base/hex.ts";
import { Violation, type ResetReason } from "../machine.ts";
import { NS_PER_US, Scheduler } from "../scheduler.ts";
import { I2cBus } from "../wires/i2c-bus.ts";
import type { Net } from "../wires/net.ts";
import { SerialTerminal } from "../wires/serial-terminal.ts";
import { Adc, calibrationPage } from "./adc.ts";
import { startClocksAsEspruino } from "./espruino-clocks.ts";
import { Exti } from "./exti.ts";
import { createSignals, GpioPort, type Pad, PORT_LETTERS } from "./gpio.ts";
import { I2c } from "./i2c.ts";
import { Iwdg } from "./iwdg.ts";
import { PARTS, type PartName } from "./parts.ts";
import { Peripheral } from "./peripheral.ts";
import { Rcc, type ClockGate, type Oscillator } from "./rcc.ts";
import { Spi } from "./spi.ts";
import { SystemControl } from "./system-control.ts";
import { Timer } from "./timer.ts";
import { Usart } from "./usart.ts";

export interface Stm32f4Options {
  readonly part: PartName;
  /** An 8 MHz crystal by default. */
  readonly oscillator?: Oscillator;
  /** Starts with the clocks as Espruino leaves them, and not as a reset does. */
  readonly espruinoClocks?: boolean;
  /** How much device time each access takes. An interpreter needs about 100,000. */
  readonly accessNs?: number;
}

/** Thrown into the driver that was running, as a real core would not return to it either. */
export class ChipReset extends Error {
  override readonly name: string = "ChipReset";

  constructor(readonly reason: ResetReason) {
    super(`the chip was reset (${reason})`);
  }
}

const DEFAULT_ACCESS_NS = 200;
const BLOCK_BYTES = 0x400;
const CORE_BLOCK_BYTES = 0x1000;

export class Stm32f4 implements Hardware {
  readonly scheduler = new Scheduler();
  readonly rcc: Rcc;
  readonly usarts: Readonly<Record<1 | 2 | 6, Usart>>;
  readonly i2cs: Readonly<Record<1 | 2 | 3, I2c>>;
  readonly adc: Adc;
  accessNs = DEFAULT_ACCESS_NS;
  private readonly blocks = new Map<number, { block: Peripheral; gate?: ClockGate }>();
  /** Interrupts by number, with whether each is raised. */
  private readonly lines: [irq: number, isRaised: () => boolean][] = [];
  private readonly signals = createSignals();
  private readonly ports: readonly GpioPort[];
  private readonly timers: readonly Timer[];
  private readonly exti: Exti;
  private readonly core: SystemControl;

  constructor(options: Stm32f4Options) {
    const { scheduler } = this;
    const oscillator = options.oscillator ?? { hz: 8_000_000, kind: "crystal" };
    const part = PARTS[options.part];
    this.rcc = new Rcc(scheduler, part, oscillator, () =>
      this.timers.forEach((each) => each.update()),
    );
    this.map(RCC_BASE, this.rcc);
    this.map(FLASH_BASE, this.rcc.flash);
    this.map(PWR_BASE, this.rcc.power, { register: APB1ENR, bit: APB1ENR.PWREN });
    const clock = new Timer("TIM5", scheduler, () => this.rcc.timerHz(1));
    this.map(TIM.TIM5_BASE, clock, { register: APB1ENR, bit: APB1ENR.TIM5EN });
    this.timers = [clock, ...([1, 2, 3, 4] as const).map((index) => this.addTimer(index))];
    this.map(IWDG_BASE, new Iwdg(scheduler, () => this.reset("watchdog")));
    this.core = this.map(
      SCS_BASE,
      new SystemControl(
        scheduler,
        () => this.rcc.coreHz,
        () => this.reset("software"),
      ),
    );

    this.ports = PORT_LETTERS.map((letter, index) =>
      this.map(
        GPIOA_BASE + index * GPIO_STRIDE,
        new GpioPort(letter, Object.values(this.signals)),
        {
          register: AHB1ENR,
          bit: AHB1ENR.GPIOAEN << index,
        },
      ),
    );
    this.exti = this.map(EXTI_BASE, new Exti(this.ports));
    this.map(SYSCFG_BASE, this.exti.syscfg, { register: APB2ENR, bit: APB2ENR.SYSCFGEN });
    this.usarts = {
      1: this.addUsart(1, USART1_BASE, USART1_IRQ, 2, APB2ENR.USART1EN),
      2: this.addUsart(2, USART2_BASE, USART2_IRQ, 1, APB1ENR.USART2EN),
      6: this.addUsart(6, USART6_BASE, USART6_IRQ, 2, APB2ENR.USART6EN),
    };
    this.i2cs = {
      1: this.addI2c(1, I2C1_BASE, I2C1_EV_IRQ, APB1ENR.I2C1EN),
      2: this.addI2c(2, I2C2_BASE, I2C2_EV_IRQ, APB1ENR.I2C2EN),
      3: this.addI2c(3, I2C3_BASE, I2C3_EV_IRQ, APB1ENR.I2C3EN),
    };
    for (const port of [1, 2, 3] as const) this.addSpi(port);
    this.adc = new Adc(
      scheduler,
      part,
      () => this.rcc.busHz(2),
      (pin) => this.pad(pin),
    );
    this.map(ADC1_BASE, this.adc, { register: APB2ENR, bit: APB2ENR.ADC1EN });
    this.map(TS_CAL - (TS_CAL % BLOCK_BYTES), calibrationPage());
    this.map(DBGMCU_IDCODE, new Peripheral("DBGMCU", { 0: [part.id, 0] }));
    if (options.espruinoClocks) startClocksAsEspruino(this, options.part);
    this.accessNs = options.accessNs ?? DEFAULT_ACCESS_NS;
  }

  /** The wire on a pin. */
  pin(name: Pin): Net {
    return this.pad(name).net;
  }

  /** Wires a serial adapter to two pins. It follows the settings of that USART. */
  connectTerminal(port: 1 | 2 | 6, tx: Pin, rx: Pin): SerialTerminal {
    const usart = this.usarts[port];
    return new SerialTerminal(this.scheduler, {
      tx: this.pin(tx),
      rx: this.pin(rx),
      format: () => usart.format(),
      isListening: () => usart.isListening,
    });
  }

  /** Wires a bus with pull-up resistors to two pins. */
  connectI2cBus(scl: Pin, sda: Pin): I2cBus {
    return new I2cBus(this.scheduler, this.pin(sda), this.pin(scl));
  }

  read32(address: number): number {
    const { block, offset } = this.access(address);
    return block.read(offset) >>> 0;
  }

  write32(address: number, value: number): void {
    const { block, offset } = this.access(address);
    block.write(offset, value >>> 0);
  }

  nowUs(): number {
    this.scheduler.advanceTo(this.scheduler.nowNs + this.accessNs);
    return this.scheduler.nowNs / NS_PER_US;
  }

  idle(limitUs: number): void {
    const { scheduler } = this;
    const endNs = scheduler.nowNs + limitUs * NS_PER_US;
    while (scheduler.nowNs < endNs && this.pendingInterrupts().length === 0) {
      scheduler.advanceTo(Math.min(endNs, scheduler.nextNs));
    }
  }

  pendingInterrupts(): readonly number[] {
    const irqs = this.exti.pendingInterrupts();
    if (this.core.isTickPending) irqs.unshift(SYSTICK_IRQ);
    for (const [irq, isRaised] of this.lines) if (isRaised()) irqs.push(irq);
    return irqs;
  }

  private pad(name: Pin): Pad {
    const pad = this.ports.flatMap((port) => port.pads).find((each) => each.name === name);
    if (!pad) throw new RangeError(`${name} is not a pin`);
    return pad;
  }

  private map<Block extends Peripheral>(base: number, block: Block, gate?: ClockGate): Block {
    this.blocks.set(base, { block, gate });
    return block;
  }

  private addUsart(port: 1 | 2 | 6, base: number, irq: number, bus: 1 | 2, bit: number): Usart {
    const name = `USART${port}` as const;
    const usart = new Usart(name, this.scheduler, () => this.rcc.busHz(bus), {
      tx: this.signals[`${name}_TX`],
      rx: this.signals[`${name}_RX`],
      cts: this.signals[`${name}_CTS`],
      rts: this.signals[`${name}_RTS`],
    });
    this.lines.push([irq, () => usart.isInterrupting]);
    return this.map(base, usart, { register: bus === 1 ? APB1ENR : APB2ENR, bit });
  }

  private addI2c(port: 1 | 2 | 3, base: number, eventIrq: number, bit: number): I2c {
    const name = `I2C${port}` as const;
    const { [`${name}_SCL` as const]: scl, [`${name}_SDA` as const]: sda } = this.signals;
    const i2c = new I2c(name, this.scheduler, () => this.rcc.busHz(1), scl, sda);
    this.lines.push([eventIrq, () => i2c.hasEvent], [eventIrq + 1, () => i2c.hasError]);
    return this.map(base, i2c, { register: APB1ENR, bit });
  }

  private addSpi(port: 1 | 2 | 3): void {
    const name = `SPI${port}` as const;
    const spi = new Spi(name, this.scheduler, () => this.rcc.busHz(port === 1 ? 2 : 1), {
      sck: this.signals[`${name}_SCK`],
      tx: this.signals[`${name}_MOSI`],
      rx: this.signals[`${name}_MISO`],
    });
    this.lines.push([SPI[`${name}_IRQ`], () => spi.isInterrupting]);
    const gate =
      name === "SPI1"
        ? { register: APB2ENR, bit: APB2ENR.SPI1EN }
        : { register: APB1ENR, bit: APB1ENR[`${name}EN`] };
    this.map(SPI[`${name}_BASE`], spi, gate);
  }

  private addTimer(index: 1 | 2 | 3 | 4): Timer {
    const name = `TIM${index}` as const;
    const outputs = ([1, 2, 3, 4] as const).map((channel) => this.signals[`${name}_CH${channel}`]);
    const clockHz = (): number => this.rcc.timerHz(index === 1 ? 2 : 1);
    const timer = new Timer(
      name,
      this.scheduler,
      clockHz,
      outputs,
      index === 2 ? undefined : 0xffff,
    );
    if (name === "TIM1")
      return this.map(TIM1_BASE, timer, { register: APB2ENR, bit: APB2ENR.TIM1EN });
    this.lines.push([TIM[`${name}_IRQ`], () => timer.isInterrupting]);
    return this.map(TIM[`${name}_BASE`], timer, { register: APB1ENR, bit: APB1ENR[`${name}EN`] });
  }

  private access(address: number): { block: Peripheral; offset: number } {
    this.nowUs();
    if (address % 4 !== 0) {
      throw new Violation(
        "unaligned-access",
        `${hex32(address)} is not the address of a whole register.`,
      );
    }
    const offset = address % (address >= SCS_BASE ? CORE_BLOCK_BYTES : BLOCK_BYTES);
    const entry = this.blocks.get(address - offset);
    if (!entry)
      throw new Violation("not-emulated", `No emulated register is at ${hex32(address)}.`);
    if (entry.gate) this.rcc.requireClock(entry.block.name, entry.gate);
    return { block: entry.block, offset };
  }

  private reset(reason: "watchdog" | "software"): never {
    for (const { block } of this.blocks.values()) block.reset();
    this.rcc.flag(CSR, reason === "watchdog" ? CSR.WDGRSTF : CSR.SFTRSTF, true);
    throw new ChipReset(reason);
  }
}
