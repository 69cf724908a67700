// The contracts are device code: the same files run on mocks, on register models and in an image.

import { log } from "../core/log.ts";
import { Status, statusName, type StatusWithSize } from "../core/status.ts";
import { uptimeUs } from "../io/time.ts";

/** How late a call may return: an interpreter's overhead, and one collection. */
const LATENESS_MS = 15;

export interface ContractResult {
  readonly passed: number;
  /** Each says what was checked, what came and what should have. */
  readonly failures: readonly string[];
}

/** Counts the checks of one contract. Each failure is logged, and kept in `failures`. */
export class Checks implements ContractResult {
  passed: number = 0;
  readonly failures: string[] = [];

  constructor(private readonly contract: string) {}

  equal(name: string, actual: unknown, expected: unknown): void {
    if (actual === expected) {
      this.passed++;
      return;
    }
    const failure = `${name}: got ${String(actual)}, not ${String(expected)}`;
    this.failures.push(failure);
    log.error("contract %s failed: %s", this.contract, failure);
  }

  status(name: string, actual: Status, expected: Status): void {
    this.equal(name, statusName(actual), statusName(expected));
  }

  ok(name: string, actual: Status): void {
    this.status(name, actual, Status.Ok);
  }

  sized(name: string, actual: StatusWithSize, status: Status, size: number): void {
    this.equal(
      name,
      `${statusName(actual.status)} ${actual.size}`,
      `${statusName(status)} ${size}`,
    );
  }

  bytes(name: string, actual: ArrayLike<number>, expected: ArrayLike<number>): void {
    let same = 0;
    while (same < expected.length && actual[same] === expected[same]) same++;
    this.equal(`${name} (bytes that match)`, same, Math.max(actual.length, expected.length));
  }

  between(name: string, actual: number, low: number, high: number): void {
    const range = `${low} to ${high}`;
    this.equal(name, actual >= low && actual <= high ? range : actual, range);
  }

  /** A wait that began at `startUs` has just ended, neither early nor late. */
  lasted(name: string, startUs: number, expectedMs: number): void {
    this.between(name, (uptimeUs() - startUs) / 1000, expectedMs, expectedMs + LATENESS_MS);
  }

  throws(name: string, action: () => void): void {
    let threw = false;
    try {
      action();
    } catch {
      threw = true;
    }
    this.equal(`${name} throws`, threw, true);
  }

  /** Logs the line that a test of an image waits for. */
  finish(): ContractResult {
    log.info("contract %s: %u passed, %u failed", this.contract, this.passed, this.failures.length);
    return this;
  }
}

/** Bytes that show a shift, a repeat or a stuck bit. */
export function pattern(size: number, seed: number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let i = 0; i < size; i++) bytes[i] = (i * 37 + seed + (i >> 8)) & 0xff;
  return bytes;
}
