import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { setDriverHandler } from "../../io/interrupt-handlers.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import type { SpiInitiator, SpiMode } from "../../io/spi/initiator.ts";
import { NO_WORD, SpiController, SpiEvent, type SpiPort } from "../../io/spi/spi-controller.ts";
import { makeInput, pinNumber, requirePin, routeFastPin, setPinPull, type Pin } from "./pins.ts";
import { busHz, setApbClock } from "./rcc.ts";
import { PinPull } from "./registers/gpio.ts";
import { APB1ENR, APB2ENR } from "./registers/rcc.ts";
import {
  CR1,
  CR2,
  DR,
  SPI1_BASE,
  SPI1_IRQ,
  SPI2_BASE,
  SPI2_IRQ,
  SPI3_BASE,
  SPI3_IRQ,
  SR,
} from "./registers/spi.ts";

/** A bus may do without `tx` (MOSI) or `rx` (MISO). Chip selects are digital lines. */
export interface Stm32SpiOptions<Sck = Pin, Tx = Pin, Rx = Pin> {
  /** @pin */
  readonly sck: Sck;
  /** @pin */
  readonly tx?: Tx;
  /** @pin */
  readonly rx?: Rx;
}

export interface SpiBlock {
  readonly name: string;
  readonly base: Uint32;
  readonly irq: number;
  readonly bus: 1 | 2;
  readonly clockBit: number;
  readonly alternate: number;
  /** The pins for SCK, TX and RX, each separated by spaces. */
  readonly choices: readonly string[];
}

/** The clock is divided by 2 << BR. */
const SLOWEST_BR = 7;

function describePort(block: SpiBlock, { sck, tx, rx }: Stm32SpiOptions): SpiPort {
  const pins: string[] = [];
  [sck, tx, rx].forEach((pin, index) => {
    const signal = `${block.name} ${["SCK", "TX", "RX"][index]}`;
    if (pin !== undefined || index === 0)
      pins.push(requirePin(pin ?? sck, block.choices[index], signal));
  });
  // There is no FIFO: with a second word on its way, an interrupt would cause an overrun.
  return { name: `${block.name} on ${pins.join("/")}`, pins: pins.concat([block.name]), depth: 1 };
}

/**
 * Above SLOWEST_BR if no setting is slow enough.
 * @native
 */
function rateSetting(clockHz: number, frequencyHz: number): number {
  let setting = 0;
  while (setting <= SLOWEST_BR && clockHz >> (setting + 1) > frequencyHz) setting++;
  return setting;
}

export class Stm32Spi extends SpiController {
  private readonly base: Uint32;
  private readonly sck: number;
  private clockHz: number = 0;

  constructor(
    private readonly block: SpiBlock,
    private readonly options: Stm32SpiOptions,
  ) {
    super(describePort(block, options));
    this.base = block.base;
    this.sck = pinNumber(options.sck);
  }

  nearestFrequencyHz(frequencyHz: number): number {
    const clockHz = busHz(this.block.bus);
    const setting = rateSetting(clockHz, Math.floor(Math.min(frequencyHz, clockHz)));
    return setting > SLOWEST_BR ? 0 : clockHz >> (setting + 1);
  }

  protected startController(): Status {
    const { block, options } = this;
    setApbClock(block.bus, block.clockBit, true);
    this.clockHz = busHz(block.bus);
    this.abandon();
    for (const pin of [options.sck, options.tx, options.rx]) {
      if (pin !== undefined) routeFastPin(pinNumber(pin), block.alternate, PinPull.Down);
    }
    setDriverHandler(block.irq, this);
    return Status.Ok;
  }

  protected stopController(): void {
    const { block, options } = this;
    this.abandon();
    setDriverHandler(block.irq, undefined);
    for (const pin of [options.sck, options.tx, options.rx]) {
      if (pin !== undefined) makeInput(pinNumber(pin), PinPull.None);
    }
    setApbClock(block.bus, block.clockBit, false);
  }

  /** @native */
  protected applyFormat(frequencyHz: number, mode: SpiMode, wordBytes: number): boolean {
    const setting = rateSetting(this.clockHz, frequencyHz);
    if (setting > SLOWEST_BR) return false;
    const address = this.base + CR1.offset;
    // The mode's two bits are CPOL and CPHA. SSM and SSI keep the unused NSS from faulting.
    const format =
      mode |
      toField(setting, CR1.BR) |
      (wordBytes === 2 ? CR1.DFF : 0) |
      CR1.MSTR |
      CR1.SSM |
      CR1.SSI;
    // Only the pull holds SCK while the block is disabled.
    setPinPull(this.sck, (mode & CR1.CPOL) !== 0 ? PinPull.Up : PinPull.Down);
    write32(address, read32(address) & ~CR1.SPE);
    write32(address, format);
    // A word that an abandoned transfer left.
    read32(this.base + DR.offset);
    write32(address, format | CR1.SPE);
    return true;
  }

  /** @native */
  protected sendWord(word: number): void {
    write32(this.base + DR.offset, word);
  }

  /** @native */
  protected receiveWord(): number {
    if ((read32(this.base + SR.offset) & SR.RXNE) === 0) return NO_WORD;
    return read32(this.base + DR.offset) & DR.DR;
  }

  /** @native */
  protected isIdle(): boolean {
    return (read32(this.base + SR.offset) & SR.BSY) === 0;
  }

  /** @native */
  protected watch(event: SpiEvent): void {
    write32(this.base + CR2.offset, event === SpiEvent.Word ? CR2.RXNEIE : 0);
  }

  /** @native */
  protected abandon(): void {
    this.watch(SpiEvent.None);
    write32(this.base + CR1.offset, read32(this.base + CR1.offset) & ~CR1.SPE);
  }
}

/** @claims SPI1 */
export function spi1(
  options: Stm32SpiOptions<"PA5" | "PB3", "PA7" | "PB5", "PA6" | "PB4">,
): SpiInitiator {
  const choices = ["PA5 PB3", "PA7 PB5", "PA6 PB4"];
  const clockBit = APB2ENR.SPI1EN;
  return new Stm32Spi(
    { name: "SPI1", base: SPI1_BASE, irq: SPI1_IRQ, bus: 2, clockBit, alternate: 5, choices },
    options,
  );
}

/** @claims SPI2 */
export function spi2(
  options: Stm32SpiOptions<"PB10" | "PB13", "PB15" | "PC3", "PB14" | "PC2">,
): SpiInitiator {
  const choices = ["PB10 PB13", "PB15 PC3", "PB14 PC2"];
  const clockBit = APB1ENR.SPI2EN;
  return new Stm32Spi(
    { name: "SPI2", base: SPI2_BASE, irq: SPI2_IRQ, bus: 1, clockBit, alternate: 5, choices },
    options,
  );
}

/** @claims SPI3 */
export function spi3(
  options: Stm32SpiOptions<"PB3" | "PC10", "PB5" | "PC12", "PB4" | "PC11">,
): SpiInitiator {
  const choices = ["PB3 PC10", "PB5 PC12", "PB4 PC11"];
  const clockBit = APB1ENR.SPI3EN;
  return new Stm32Spi(
    { name: "SPI3", base: SPI3_BASE, irq: SPI3_IRQ, bus: 1, clockBit, alternate: 6, choices },
    options,
  );
}
