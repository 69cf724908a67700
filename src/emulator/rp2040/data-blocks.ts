import type { Block } from "../block.ts";
import type { Scheduler } from "../scheduler.ts";
import { Adc } from "./adc.ts";
import type { Clocks } from "./clocks.ts";
import { DataRequest } from "./data-request.ts";
import { Dma } from "./dma.ts";
import type { IoBank } from "./io-bank.ts";
import { Pio } from "./pio.ts";
import { Pwm } from "./pwm.ts";
import { Spi } from "./spi.ts";
import type { Uart } from "./uart.ts";

const PWM_IRQ_WRAP = 4;
const PIO0_IRQ_0 = 7;
const DMA_IRQ_0 = 11;
const SPI0_IRQ = 18;
const ADC_IRQ_FIFO = 22;

const FUNCSEL_SPI = 1;
const FUNCSEL_PWM = 4;
const FUNCSEL_PIO0 = 6;

const DREQ_ADC = 36;

const UARTFR = 0x18;
const UARTDMACR = 0x48;

/** The DMA, and the blocks that it feeds: SPI, the ADC, PWM and PIO. */
export class DataBlocks {
  readonly adc: Adc;
  readonly dma: Dma;
  /** By base address. */
  readonly blocks: [number, Block][];

  constructor(
    scheduler: Scheduler,
    clocks: Clocks,
    io: IoBank,
    uarts: readonly Uart[],
    setInterrupt: (irq: number, raised: boolean) => void,
  ) {
    const line = (irq: number) => (raised: boolean) => setInterrupt(irq, raised);
    const lines = (first: number) => (n: number, raised: boolean) =>
      setInterrupt(first + n, raised);
    const adc = (this.adc = new Adc(scheduler, clocks, io, line(ADC_IRQ_FIFO)));
    const dma = (this.dma = new Dma(scheduler, clocks, lines(DMA_IRQ_0)));
    const pwm = new Pwm(scheduler, clocks, line(PWM_IRQ_WRAP));
    const spis = [0, 1].map((n) => new Spi(`SPI${n}`, scheduler, clocks, io, line(SPI0_IRQ + n)));
    const pios = [0, 1].map(
      (n) => new Pio(`PIO${n}`, scheduler, clocks, io, lines(PIO0_IRQ_0 + 2 * n)),
    );

    io.addFunction(FUNCSEL_SPI, (pin) => {
      const { rx, csn, sck, tx } = spis[(pin >> 3) & 1];
      return [rx, csn, sck, tx][pin & 3];
    });
    io.addFunction(FUNCSEL_PWM, (pin) => pwm.slices[(pin >> 1) & 7][pin & 1 ? "b" : "a"]);
    pios.forEach((pio, n) => io.addFunction(FUNCSEL_PIO0 + n, (pin) => pio.signals[pin]));

    const inOrderOfTreqSel = [
      ...pios.flatMap((pio) => pio.requests),
      ...spis.flatMap((spi) => [spi.txRequest, spi.rxRequest]),
      ...uarts.flatMap(uartRequests),
      ...pwm.wrapRequests,
    ];
    inOrderOfTreqSel.forEach((request, number) => dma.addRequest(number, request));
    dma.addRequest(DREQ_ADC, adc.request);

    this.blocks = [
      [0x4003c000, spis[0]],
      [0x40040000, spis[1]],
      [0x4004c000, adc],
      [0x40050000, pwm],
      [0x50000000, dma],
      [0x50200000, pios[0]],
      [0x50300000, pios[1]],
    ];
  }
}

/** TXDMAE while not TXFF, and RXDMAE while not RXFE. */
function uartRequests(uart: Uart): DataRequest[] {
  const request = (enable: number, blocked: number): DataRequest =>
    new DataRequest(() => !!(uart.read(UARTDMACR) & enable && ~uart.read(UARTFR) & blocked), true);
  return [request(1 << 1, 1 << 5), request(1 << 0, 1 << 4)];
}
