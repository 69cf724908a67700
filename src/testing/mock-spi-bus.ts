import { Status } from "../core/status.ts";
import type { SpiPart } from "../emulator/parts/spi-part.ts";
import { NS_PER_SECOND } from "../emulator/scheduler.ts";
import { Net, Strength } from "../emulator/wires/net.ts";
import { SpiShifter } from "../emulator/wires/spi-shifter.ts";
import { SpiTarget } from "../emulator/wires/spi-target.ts";
import { nap } from "../io/deadline.ts";
import type { SpiMode } from "../io/spi/initiator.ts";
import { NO_WORD, SpiController, SpiEvent } from "../io/spi/spi-controller.ts";
import type { FakeClock } from "./fake-clock.ts";
import type { MockLine } from "./mock-line.ts";

export interface MockSpiLines {
  /** The part is selected while this is low, so give it `Polarity.ActiveLow`. */
  readonly cs: MockLine;
  readonly dc?: MockLine;
  readonly reset?: MockLine;
}

const SLOWEST_HZ = 1000;
const FASTEST_HZ = 50_000_000;
const NAP_US = 1000;

/** An initiator on simulated wires, to which a test attaches the emulator's parts. */
export class MockSpiBus extends SpiController {
  private readonly wires = { sck: new Net(), tx: new Net(), rx: new Net() };
  private readonly sck = this.wires.sck.connect();
  private readonly shifter: SpiShifter;
  private format = { bits: 8, mode: 0, bitNs: 0 };
  private word = NO_WORD;
  private isWatched = false;

  /** With `loopback`, it receives what it sends. */
  constructor(
    private readonly clock: FakeClock,
    { loopback = false }: { readonly loopback?: boolean } = {},
  ) {
    super({ name: "a mock SPI bus", pins: [], depth: 1 });
    const { tx, rx } = this.wires;
    rx.connect(Strength.PadPull).drive(false);
    if (loopback) tx.join(rx);
    const ends = { sck: this.sck, tx: tx.connect(), sample: () => rx.level };
    this.shifter = new SpiShifter(clock.scheduler, ends, (word) => {
      this.word = word;
      if (this.isWatched) this.handleInterrupt();
    });
  }

  /** Returns the way to unplug the part. */
  attach(part: SpiPart, { cs, dc, reset }: MockSpiLines): () => void {
    const wires = { ...this.wires, cs: cs.wire, dc: dc?.wire, reset: reset?.wire };
    const target = new SpiTarget(this.clock.scheduler, wires, part);
    return () => target.unplug();
  }

  nearestFrequencyHz(frequencyHz: number): number {
    return frequencyHz >= SLOWEST_HZ ? Math.min(frequencyHz, FASTEST_HZ) : 0;
  }

  protected startController(): Status {
    return Status.Ok;
  }

  protected stopController(): void {
    this.abandon();
  }

  protected applyFormat(frequencyHz: number, mode: SpiMode, wordBytes: number): boolean {
    const hz = this.nearestFrequencyHz(frequencyHz);
    if (hz === 0) return false;
    this.format = { bits: 8 * wordBytes, mode, bitNs: NS_PER_SECOND / hz };
    this.sck.drive(mode >= 2);
    return true;
  }

  protected sendWord(word: number): void {
    this.shifter.send(word, this.format.bits, this.format.mode, this.format.bitNs);
  }

  protected receiveWord(): number {
    if (this.word === NO_WORD && !this.isAwaiting) nap(NAP_US);
    const { word } = this;
    this.word = NO_WORD;
    return word;
  }

  protected isIdle(): boolean {
    return true;
  }

  protected watch(event: SpiEvent): void {
    this.isWatched = event === SpiEvent.Word;
  }

  protected abandon(): void {
    this.shifter.cancel();
    this.word = NO_WORD;
    this.isWatched = false;
  }
}
