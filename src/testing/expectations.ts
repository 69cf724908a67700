import { AssertionError } from "node:assert";
import { Status } from "../core/status.ts";
import type { Address } from "../io/i2c/address.ts";

const unfinalized = new Set<{ report(): string[] }>();

/** Pigweed checks a mock as it is destroyed. The nearest thing here is the end of the process. */
function checkAtExit(): void {
  for (const problem of [...unfinalized].flatMap((mock) => mock.report())) {
    console.error(`An I2C mock was never finalized: ${problem}`);
    process.exitCode ||= 1;
  }
}

/** The transactions that a mock initiator awaits, and how the calls so far have differed. */
export class Expectations<Transaction> {
  private taken = 0;
  private readonly mismatches: string[] = [];

  constructor(private readonly transactions: readonly Transaction[]) {
    if (!process.listeners("exit").includes(checkAtExit)) process.on("exit", checkAtExit);
    unfinalized.add(this);
  }

  next(): Transaction {
    if (this.taken < this.transactions.length) return this.transactions[this.taken++];
    unfinalized.delete(this);
    throw new AssertionError({
      message: `I2C transaction ${this.taken + 1} was not expected: the list has ${this.taken}`,
    });
  }

  /** A difference fails the test at `finalize`, and the call goes on. */
  compare(what: string, actual: string, expected: string): void {
    if (actual !== expected) this.mismatches.push(this.describe(what, actual, expected));
  }

  /** For a difference that leaves no way to go on. */
  require(what: string, actual: number, expected: number): void {
    if (actual === expected) return;
    unfinalized.delete(this);
    throw new AssertionError({ message: this.describe(what, `${actual}`, `${expected}`) });
  }

  compareTimeout(actualMs: number, expectedMs: number | undefined): void {
    if (expectedMs !== undefined) this.compare("timeout", `${actualMs} ms`, `${expectedMs} ms`);
  }

  finalize(): Status {
    unfinalized.delete(this);
    if (this.mismatches.length > 0)
      throw new AssertionError({ message: this.mismatches.join("\n") });
    return this.taken < this.transactions.length ? Status.OutOfRange : Status.Ok;
  }

  report(): string[] {
    const left = this.transactions.length - this.taken;
    return left > 0
      ? [...this.mismatches, `${left} of its transactions never came`]
      : this.mismatches;
  }

  private describe(what: string, actual: string, expected: string): string {
    return `I2C transaction ${this.taken}: the ${what} was ${actual}, not ${expected}`;
  }
}

export function showAddress(address: Address): string {
  return `0x${address.value.toString(16).padStart(2, "0")}`;
}

export function showBytes(bytes: ArrayLike<number>): string {
  return `[${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ")}]`;
}
