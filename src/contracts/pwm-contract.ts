import { Status } from "../core/status.ts";
import { Polarity, State, type DigitalIn } from "../io/digital-io/digital-io.ts";
import type { PwmOptions, PwmOutput } from "../io/pwm/pwm-output.ts";
import { sleep, uptimeUs } from "../io/time.ts";
import { Checks, type ContractResult } from "./checks.ts";

export interface PwmBench {
  /** Always on the same pin. */
  output(options: PwmOptions): PwmOutput;
  /** On another channel of that pin's counter. */
  partner(options: PwmOptions, of: PwmOutput): PwmOutput;
  /** Wired to the first pin, with no pull. */
  readonly probe: DigitalIn;
}

/** Slow enough for an interpreter to time by polling. */
const BASE_HZ = 50;
const PERIOD_US = 1_000_000 / BASE_HZ;
const SLACK_US = 1000;

class Scope {
  constructor(
    private readonly check: Checks,
    private readonly probe: DigitalIn,
  ) {}

  /** Of a few tries, one must fit: a collection may come in the middle of another. */
  pulses(name: string, highUs: number, periodUs: number): void {
    let high = 0;
    let period = 0;
    for (let tries = 0; tries < 4; tries++) {
      this.awaitState(State.Inactive);
      const roseUs = this.awaitState(State.Active);
      high = this.awaitState(State.Inactive) - roseUs;
      period = this.awaitState(State.Active) - roseUs;
      if (Math.max(Math.abs(high - highUs), Math.abs(period - periodUs)) <= SLACK_US) break;
    }
    this.check.between(`${name}: the pulse`, high, highUs - SLACK_US, highUs + SLACK_US);
    this.check.between(`${name}: the period`, period, periodUs - SLACK_US, periodUs + SLACK_US);
  }

  async steady(name: string, state: State): Promise<void> {
    await sleep(PERIOD_US / 1000 + 1);
    const left = this.awaitState(state === State.Active ? State.Inactive : State.Active);
    this.check.equal(`${name} is steady`, isNaN(left), true);
  }

  /** The time at which it came, or NaN if that took more than a period and a half. */
  private awaitState(state: State): number {
    const endUs = uptimeUs() + 1.5 * PERIOD_US;
    for (let nowUs = 0; nowUs < endUs;) {
      nowUs = uptimeUs();
      if (this.probe.getState().value === state) return nowUs;
    }
    return NaN;
  }
}

function checkRefusals(check: Checks, bench: PwmBench, output: PwmOutput): void {
  for (const frequencyHz of [0, -1, NaN, 0.001, 1e9, Infinity]) {
    const status = bench.output({ frequencyHz }).enable();
    check.status(`enable at ${frequencyHz} Hz`, status, Status.InvalidArgument);
    check.status(`${frequencyHz} Hz`, output.setFrequency(frequencyHz), Status.InvalidArgument);
  }
  for (const duty of [-0.01, 1.01, 50, NaN]) {
    check.status(`a duty of ${duty}`, output.setDuty(duty), Status.InvalidArgument);
  }
  for (const widthUs of [-1, PERIOD_US + 100, NaN]) {
    check.status(`${widthUs} us`, output.setPulseWidthUs(widthUs), Status.InvalidArgument);
  }
}

function checkSharing(check: Checks, bench: PwmBench, output: PwmOutput, scope: Scope): void {
  const partner = bench.partner({ frequencyHz: 2 * BASE_HZ, duty: 0.9 }, output);
  check.status("a partner that disagrees", partner.enable(), Status.AlreadyExists);
  check.ok("it changes its mind", partner.setFrequency(BASE_HZ));
  check.ok("a partner that agrees", partner.enable());
  check.status("a change under it", output.setFrequency(2 * BASE_HZ), Status.AlreadyExists);
  check.ok("no change under it", output.setFrequency(BASE_HZ));
  check.ok("its own duty", partner.setDuty(0.6));
  scope.pulses("beside a partner", PERIOD_US / 4, PERIOD_US);
  check.ok("disable the partner", partner.disable());
  scope.pulses("after it has gone", PERIOD_US / 4, PERIOD_US);
}

export async function pwmContract(bench: PwmBench): Promise<ContractResult> {
  const check = new Checks("pwm");
  const scope = new Scope(check, bench.probe);
  const output = bench.output({ frequencyHz: BASE_HZ });
  check.ok("enable the probe", bench.probe.enable());
  check.status("setDuty before enable", output.setDuty(0.5), Status.FailedPrecondition);
  check.status("a pulse before enable", output.setPulseWidthUs(1), Status.FailedPrecondition);
  check.equal("no frequency before enable", output.frequencyHz(), 0);
  check.ok("enable", output.enable());
  check.ok("enable again", output.enable());
  check.equal("the frequency", output.frequencyHz(), BASE_HZ);
  check.between("the steps", output.steps(), 0x8000, 0xffff);
  await scope.steady("the first duty", State.Inactive);

  check.ok("setDuty", output.setDuty(0.25));
  checkRefusals(check, bench, output);
  scope.pulses("a quarter", PERIOD_US / 4, PERIOD_US);
  checkSharing(check, bench, output, scope);
  check.ok("setFrequency", output.setFrequency(2 * BASE_HZ));
  scope.pulses("twice as fast", PERIOD_US / 8, PERIOD_US / 2);
  for (const frequencyHz of [59.94, 1000, 25_000, 440_000, BASE_HZ]) {
    check.ok("setFrequency", output.setFrequency(frequencyHz));
    const error = Math.abs(output.frequencyHz() / frequencyHz - 1);
    check.between(`the error at ${frequencyHz} Hz`, error, 0, 1 / output.steps());
  }
  check.ok("setPulseWidthUs", output.setPulseWidthUs(15_000.5));
  scope.pulses("a pulse width", 15_000, PERIOD_US);
  check.ok("a pulse as long as the period", output.setPulseWidthUs(PERIOD_US));
  await scope.steady("that", State.Active);
  check.ok("a duty of 0", output.setDuty(0));
  await scope.steady("0%", State.Inactive);
  check.ok("a duty of 1", output.setDuty(1));
  await scope.steady("100%", State.Active);
  check.ok("disable", output.disable());
  await scope.steady("a disabled pin", State.Inactive);

  const inverted = bench.output({ frequencyHz: BASE_HZ, duty: 0.25, polarity: Polarity.ActiveLow });
  check.ok("enable with ActiveLow", inverted.enable());
  scope.pulses("ActiveLow", (3 * PERIOD_US) / 4, PERIOD_US);
  check.ok("disable that", inverted.disable());
  await scope.steady("a disabled ActiveLow pin", State.Active);
  check.ok("disable the probe", bench.probe.disable());
  return check.finish();
}
