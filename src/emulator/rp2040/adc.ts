import { Block, READ_ONLY, repeated } from "../block.ts";
import { Violation } from "../machine.ts";
import { type Alarm, NS_PER_SECOND, NS_PER_US, type Scheduler } from "../scheduler.ts";
import { checkVoltage, convert, REFERENCE_VOLTS, type Voltage } from "../wires/analog.ts";
import type { Clocks } from "./clocks.ts";
import { DataRequest } from "./data-request.ts";
import type { IoBank } from "./io-bank.ts";
import { megahertz, MHZ } from "./oscillators.ts";

const CS = 0x00;
const RESULT = 0x04;
const FCS = 0x08;
const FIFO = 0x0c;
const DIV = 0x10;
const INTR = 0x14;
const INTE = 0x18;
const INTF = 0x1c;
const INTS = 0x20;

const CS_EN = 1 << 0;
const CS_TS_EN = 1 << 1;
const CS_START_ONCE = 1 << 2;
const CS_START_MANY = 1 << 3;
const CS_READY = 1 << 8;
const CS_AINSEL = 7 << 12;

const FCS_EN = 1 << 0;
const FCS_SHIFT = 1 << 1;
const FCS_DREQ_EN = 1 << 3;
const FCS_EMPTY = 1 << 8;
const FCS_FULL = 1 << 9;
const FCS_UNDER = 1 << 10;
const FCS_OVER = 1 << 11;

const FIRST_PIN = 26;
const TEMPERATURE_CHANNEL = 4;
const CHANNELS = 5;
const FIFO_DEPTH = 4;
const CONVERSION_CYCLES = 96;
const MAX_CLOCK_HZ = 48 * MHZ;
/** A pad's PDE and IE. */
const PAD_LOADS = (1 << 2) | (1 << 6);

/** The converter, as an ideal one: no noise, and none of erratum E11's wide codes. */
export class Adc extends Block {
  /** The temperature of the die. */
  celsius = 27;
  readonly request = new DataRequest(() => (this.get(FCS) & FCS_DREQ_EN) !== 0 && this.isFilled);
  private readonly voltages = new Map<number, Voltage | undefined>();
  private fifo: number[] = [];
  private state: "off" | "starting" | "ready" | "converting" = "off";
  private sample = 0;
  /** When the divider lets the next free-running conversion start. */
  private pacedNs = 0;
  private readonly done: Alarm;
  private readonly pacer: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly io: IoBank,
    private readonly setInterrupt: (raised: boolean) => void,
  ) {
    super("ADC", {
      [CS]: [0, 0x1f700b],
      [RESULT]: READ_ONLY,
      [FCS]: [0, 0xf00000f],
      [FIFO]: READ_ONLY,
      [DIV]: [0, 0xffffff],
      [INTR]: READ_ONLY,
      ...repeated(INTE, 2, [0, 1]),
      [INTS]: READ_ONLY,
    });
    this.done = scheduler.alarm(() => this.finish());
    this.pacer = scheduler.alarm(() => this.runFreely());
  }

  /** Without a voltage of its own, a pin measures as its digital level. */
  setVoltage(pin: number, voltage: Voltage | undefined): void {
    if (!Number.isInteger(pin) || pin < FIRST_PIN || pin >= FIRST_PIN + TEMPERATURE_CHANNEL) {
      throw new RangeError(`GP${pin} is not an analog pin: those are GP26 to GP29`);
    }
    if (voltage !== undefined) checkVoltage(voltage);
    this.voltages.set(pin, voltage);
  }

  override reset(): void {
    super.reset();
    this.fifo = [];
    this.powerDown();
    this.fifoChanged();
  }

  override read(offset: number): number {
    const value = super.read(offset);
    const { length } = this.fifo;
    switch (offset) {
      case CS:
        return value | (this.state === "ready" ? CS_READY : 0);
      case FCS:
        return value | (length << 16) | (length ? (length < FIFO_DEPTH ? 0 : FCS_FULL) : FCS_EMPTY);
      case FIFO:
        return this.takeSample();
      case INTR:
        return Number(this.isFilled);
      case INTS:
        return this.status();
      default:
        return value;
    }
  }

  override write(offset: number, value: number, written: number): void {
    const before = this.get(offset);
    super.write(offset, value, written);
    if (offset === FCS) this.set(FCS, this.get(FCS) & ~(written & (FCS_UNDER | FCS_OVER)));
    if (offset === CS) this.control(before, value);
    this.fifoChanged();
  }

  private get isFilled(): boolean {
    const threshold = (this.get(FCS) >> 24) & 0xf;
    return this.fifo.length >= Math.max(1, threshold);
  }

  private get cycleNs(): number {
    const { adcHz } = this.clocks;
    if (adcHz > 0 && adcHz <= MAX_CLOCK_HZ) return NS_PER_SECOND / adcHz;
    const problem = `The ADC is in use with clk_adc at ${megahertz(adcHz)}`;
    throw new Violation("clock-setup", `${problem}. It is made for ${megahertz(MAX_CLOCK_HZ)}`);
  }

  private control(before: number, value: number): void {
    if (!(value & CS_EN)) this.powerDown();
    else if (this.state === "off") this.become("starting");
    if (value & CS_START_ONCE) {
      if (this.state === "off" || this.state === "starting") {
        const problem = "An ADC conversion was started before the converter was ready";
        throw new Violation("bad-sequence", `${problem}. Set EN in CS and await READY first`);
      }
      if (this.state === "ready") this.startConversion();
    }
    if (value & ~before & CS_START_MANY) this.pacedNs = this.scheduler.nowNs;
    this.runFreely();
  }

  private powerDown(): void {
    this.state = "off";
    this.done.cancel();
    this.pacer.cancel();
  }

  private become(state: "starting" | "converting"): void {
    this.state = state;
    this.done.after(CONVERSION_CYCLES * this.cycleNs);
  }

  private runFreely(): void {
    if (!(this.get(CS) & CS_START_MANY) || this.state !== "ready") return;
    const { nowNs } = this.scheduler;
    if (nowNs < this.pacedNs) return this.pacer.at(this.pacedNs);
    this.startConversion();
    // The divider's ticks during a conversion are ignored, so 96 cycles is the least that helps.
    const period = 1 + this.get(DIV) / 0x100;
    const cycles = Math.ceil(CONVERSION_CYCLES / period) * period;
    this.pacedNs = nowNs + cycles * this.cycleNs;
  }

  private startConversion(): void {
    const channel = (this.get(CS) & CS_AINSEL) >> 12;
    this.sample = convert(this.voltageOf(channel), this.scheduler.nowNs / NS_PER_US);
    this.become("converting");
  }

  private voltageOf(channel: number): Voltage {
    if (channel > TEMPERATURE_CHANNEL) {
      throw new Violation("bad-setting", `The ADC has no input ${channel}: AINSEL is 0 to 4`);
    }
    if (channel === TEMPERATURE_CHANNEL) {
      if (this.get(CS) & CS_TS_EN) return 0.706 - (this.celsius - 27) * 0.001721;
      const problem = "The ADC measured the temperature sensor while that was off";
      throw new Violation("bad-setting", `${problem}. Set TS_EN in CS first`);
    }
    const pin = FIRST_PIN + channel;
    const voltage = this.voltages.get(pin);
    if (voltage === undefined) return this.io.nets[pin].level ? REFERENCE_VOLTS : 0;
    if (!(this.io.pads.of(pin) & PAD_LOADS)) return voltage;
    throw new Violation(
      "unrouted-pin",
      `The ADC measured GP${pin} with its pad's pull-down or digital input on, which loads the ` +
        "signal. Clear PDE and IE",
    );
  }

  private finish(): void {
    const wasConverting = this.state === "converting";
    this.state = "ready";
    if (wasConverting) this.deliver();
    this.runFreely();
  }

  private deliver(): void {
    this.set(RESULT, this.sample);
    const control = this.get(CS);
    const roundRobin = control >> 16;
    if (roundRobin !== 0) {
      let channel = (control & CS_AINSEL) >> 12;
      do channel = (channel + 1) % CHANNELS;
      while (!(roundRobin & (1 << channel)));
      this.set(CS, (control & ~CS_AINSEL) | (channel << 12));
    }
    const fifoControl = this.get(FCS);
    if (!(fifoControl & FCS_EN)) return;
    if (this.fifo.length === FIFO_DEPTH) this.set(FCS, fifoControl | FCS_OVER);
    else this.fifo.push(fifoControl & FCS_SHIFT ? this.sample >> 4 : this.sample);
    this.fifoChanged();
  }

  private takeSample(): number {
    const sample = this.fifo.shift();
    if (sample === undefined) this.set(FCS, this.get(FCS) | FCS_UNDER);
    this.fifoChanged();
    return sample ?? 0;
  }

  private status(): number {
    return (Number(this.isFilled) & this.get(INTE)) | this.get(INTF);
  }

  private fifoChanged(): void {
    this.setInterrupt(this.status() !== 0);
    this.request.update();
  }
}
