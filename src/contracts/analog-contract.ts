import { Status } from "../core/status.ts";
import type { AnalogInput, AnalogOptions, TemperatureSensor } from "../io/analog/analog-input.ts";
import { Checks, type ContractResult } from "./checks.ts";

export interface AnalogBench {
  /** Always on the same pin, of a chip with a 3.3 V reference. */
  input(options?: AnalogOptions): AnalogInput;
  /** Puts that pin at 3.3 V or at 0 V. */
  drive(isHigh: boolean): void;
  /** A second pin that is held at a known voltage, if the bench has one. */
  readonly steady?: { readonly input: AnalogInput; readonly microvolts: number };
  readonly sensor: TemperatureSensor;
  /** What the die's temperature lies between. */
  readonly celsius: readonly [number, number];
}

/** A real converter has an offset, and some noise. */
const SLACK_COUNTS = 40;
const SLACK_MICROVOLTS = 33_000;

function checkRails(check: Checks, bench: AnalogBench, input: AnalogInput): void {
  for (const isHigh of [true, false, true]) {
    bench.drive(isHigh);
    const counts = isHigh ? input.maxCounts - SLACK_COUNTS : 0;
    check.between("counts at a rail", input.read().value ?? -1, counts, counts + SLACK_COUNTS);
    const slack = input.referenceMicrovolts / 100;
    const least = isHigh ? input.referenceMicrovolts - slack : 0;
    check.between("microvolts at a rail", input.readMicrovolts().value ?? -1, least, least + slack);
  }
}

export function analogContract(bench: AnalogBench): ContractResult {
  const check = new Checks("analog");
  const { steady, sensor } = bench;
  const input = bench.input();
  check.status("read before enable", input.read().status, Status.FailedPrecondition);
  check.status(
    "microvolts before enable",
    input.readMicrovolts().status,
    Status.FailedPrecondition,
  );
  check.status("celsius before enable", sensor.readCelsius().status, Status.FailedPrecondition);
  check.ok("enable", input.enable());
  check.ok("enable again", input.enable());
  check.status("a second input on the pin", bench.input().enable(), Status.AlreadyExists);
  check.equal("maxCounts", input.maxCounts, 4095);
  check.equal("the reference", input.referenceMicrovolts, 3_300_000);
  checkRails(check, bench, input);

  check.ok("enable the sensor", sensor.enable());
  check.between("celsius", sensor.readCelsius().value ?? NaN, bench.celsius[0], bench.celsius[1]);
  if (steady) {
    const { microvolts } = steady;
    check.ok("enable a second pin", steady.input.enable());
    const read = steady.input.readMicrovolts().value ?? -1;
    check.between(
      "its voltage",
      read,
      microvolts - SLACK_MICROVOLTS,
      microvolts + SLACK_MICROVOLTS,
    );
    check.ok("disable it", steady.input.disable());
  }
  check.ok("disable the sensor", sensor.disable());
  check.status("celsius after that", sensor.readCelsius().status, Status.FailedPrecondition);
  checkRails(check, bench, input);
  check.ok("disable", input.disable());
  check.status("read after disable", input.read().status, Status.FailedPrecondition);

  const inVolts = bench.input({ referenceMicrovolts: 3.3 });
  check.status("a reference given in volts", inVolts.enable(), Status.InvalidArgument);
  const other = bench.input({ referenceMicrovolts: 2_500_000 });
  check.ok("enable with another reference", other.enable());
  checkRails(check, bench, other);
  check.ok("disable that", other.disable());
  return check.finish();
}
