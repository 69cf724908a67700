// The firmware of `purslane selftest`. Its logs are its protocol: see host/selftest/results.ts.

import { board } from "../boards/current.ts";
import { idleLineContract } from "../contracts/idle-line-contract.ts";
import { sysIoContract } from "../contracts/sys-io-contract.ts";
import { uartContract } from "../contracts/uart-contract.ts";
import { log } from "../core/log.ts";
import { Status } from "../core/status.ts";
import {
  Pull,
  State,
  type DigitalInOut,
  type DigitalIn,
  type LineOptions,
} from "../io/digital-io/digital-io.ts";
import { UartSysIo } from "../io/sys-io.ts";
import { busyWaitUs } from "../io/time.ts";
import type { Uart } from "../io/uart/uart.ts";
import { runBenchmarks } from "./benchmarks.ts";

/** What the host knows and the firmware does not. */
export interface Plan {
  readonly coreMhz: number;
  /** The jumpers to look for, by index. One whose pins the console has is left out. */
  readonly jumpers: readonly boolean[];
  readonly hasI2c: boolean;
}

export interface Jumper {
  output(options?: LineOptions): DigitalInOut;
  input(options?: LineOptions): DigitalIn;
  /** Runs the suites that need it. */
  run(): Promise<unknown>;
}

const ALL = 0x61; // a
const BENCHMARKS_ONLY = 0x62; // b
const READY_EVERY_MS = 300;
const SETTLE_US = 200;

/** Against a pull the other way, so that neither a floating pin nor a resistor passes for a wire. */
function isFitted(jumper: Jumper): boolean {
  return [State.Active, State.Inactive].every((state) => {
    const output = jumper.output();
    const input = jumper.input({ pull: state === State.Active ? Pull.Down : Pull.Up });
    const isReady = [output.enable(), input.enable(), output.setState(state)].every(
      (status) => status === Status.Ok,
    );
    busyWaitUs(SETTLE_US);
    const follows = isReady && input.getState().value === state;
    void output.disable();
    void input.disable();
    return follows;
  });
}

/** @param uart is disabled, and has TX wired to RX. */
export async function serialSuites(uart: Uart): Promise<void> {
  await uartContract(uart);
  await idleLineContract(uart);
  void uart.enable();
  await sysIoContract(new UartSysIo(uart));
  void uart.disable();
}

/** A console may be opened long after the boot, so the host says when to begin. */
async function nextCommand(): Promise<number> {
  const command = new Uint8Array(1);
  const ready = (): void => log.info("selftest ready");
  const timer = setInterval(ready, READY_EVERY_MS);
  ready();
  while (command[0] !== ALL && command[0] !== BENCHMARKS_ONLY)
    void (await board.uart.readExactly(command));
  clearInterval(timer);
  return command[0];
}

/**
 * @param unwired runs the suites that need no jumper.
 * @param jumpers the benchmarks toggle the last one's output.
 */
export async function selftest(
  plan: Plan,
  jumpers: readonly Jumper[],
  unwired: () => unknown,
): Promise<void> {
  const command = await nextCommand();
  log.info("selftest begun");
  await runBenchmarks(jumpers[plan.jumpers.lastIndexOf(true)].output(), plan.coreMhz);
  if (command === ALL) {
    await unwired();
    for (let index = 0; index < jumpers.length; index++) {
      if (plan.jumpers[index] && isFitted(jumpers[index])) await jumpers[index].run();
      else log.info("selftest lacks jumper %u", index);
    }
  }
  log.info("selftest done");
}
