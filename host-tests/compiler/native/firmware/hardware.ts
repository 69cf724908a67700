// What differs by chip: the divider and the FPU under interrupts, and Math beside the engine's.

import { log } from "purslane/log";
import type { Float } from "purslane/native";
import { periodicTimer } from "purslane/time";

const gains = { kp: 0.75 + Math.floor(Math.random()) };
const history = new Float32Array(1);
let ticks = 0;
let wrongInHandler = 0;

/** @native */
function tick(): void {
  ticks++;
  if (Math.floor((ticks * 7) / ticks) !== 7) wrongInHandler++;
  history[0] += Math.fround(gains.kp);
}

/** @native */
function churn(rounds: number, samples: Float32Array): number {
  let wrong = 0;
  for (let i = 1; ticks < rounds; i = (i % 997) + 1) {
    const dividend = -12_345 * i;
    if (Math.trunc(dividend / i) !== -12_345 || (dividend - 1) % (i + 1) > 0) wrong++;
    samples[1] = Math.fround(samples[0] * Math.fround(i & 255)) / samples[0];
    if (samples[1] !== (i & 255)) wrong++;
  }
  return wrong;
}

const timer = periodicTimer(200, tick);
void timer.enable();
const wrong = churn(200, Float32Array.of(1.5, 0));
void timer.disable();
log.info(`wrong ${wrong} ${wrongInHandler} ${history[0] / ticks}`);

/** For interpreted callers it is interpreted. */
function mathOf(x: number, y: number, out: Float64Array): void {
  out.set([Math.sin(x), Math.cos(x), Math.tan(x), Math.asin(x), Math.acos(x), Math.atan(x)]);
  out.set(
    [Math.sinh(x), Math.cosh(x), Math.tanh(x), Math.asinh(x), Math.acosh(x), Math.atanh(x)],
    6,
  );
  out.set(
    [Math.exp(x), Math.expm1(x), Math.log(x), Math.log2(x), Math.log10(x), Math.log1p(x)],
    12,
  );
  out.set(
    [Math.cbrt(x), Math.sqrt(x), Math.atan2(x, y), Math.hypot(x, y), Math.hypot(x, y, 3)],
    18,
  );
  out.set(
    [x ** y, x ** 2, 2 ** y, x % y, Math.round(x), Math.sign(x), Math.max(x, y), Math.min(y, x)],
    23,
  );
}

/** @native */
function nativeMathOf(x: Float, y: Float, out: Float64Array): void {
  mathOf(x, y, out);
}

const inputs = [0, -0, 1, -1, 0.3, -2.5, 7, 1e-310, 1e200, 710.1, NaN, Infinity, -Infinity];
const [expected, actual] = [new Float64Array(31), new Float64Array(31)];
let differences = 0;
inputs.forEach((x, i) => {
  for (const y of [
    inputs[(i + 1) % inputs.length],
    inputs[(i * 5 + 3) % inputs.length],
    -Infinity,
  ]) {
    mathOf(x, y, expected);
    nativeMathOf(x, y, actual);
    expected.forEach((value, at) => {
      if (!Object.is(value, actual[at]) && differences++ < 5)
        log.info(`${at} of ${x}, ${y}: ${actual[at]}, not ${value}`);
    });
  }
});
log.info(`Math differs ${differences} times`);
