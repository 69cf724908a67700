// One image for every test: each byte on the console names what to do.

import { board } from "../../../../src/api/device/board.ts";
import { InterruptTrigger } from "../../../../src/api/device/digital-io.ts";
import { log } from "../../../../src/api/device/log.ts";
import * as rp2040 from "../../../../src/api/device/rp2040.ts";
import { Status } from "../../../../src/api/device/status.ts";
import { rebootToBootloader, resetChip } from "../../../../src/boards/current.ts";
import { collectGarbage } from "../../../../src/engines/shared/system.ts";
import { UartSysIo } from "../../../../src/io/sys-io.ts";
import { awaitedI2cContract } from "../../../../src/contracts/awaited-i2c-contract.ts";
import { idleLineContract } from "../../../../src/contracts/idle-line-contract.ts";
import { digitalIoContract } from "../../../../src/contracts/digital-io-contract.ts";
import { i2cContract } from "../../../../src/contracts/i2c-contract.ts";
import { sysIoContract } from "../../../../src/contracts/sys-io-contract.ts";
import { uartContract } from "../../../../src/contracts/uart-contract.ts";
import { receiveWhileCollecting, reportReception } from "./echo.ts";

const RATES = [100_000, 400_000, 1_000_000];

function must(status: Status): void {
  if (status !== Status.Ok) throw new Error(`status ${status}`);
}

async function serialContracts(): Promise<void> {
  const uart = rp2040.uart1({ tx: 20, rx: 21 });
  await uartContract(uart);
  must(uart.enable());
  await sysIoContract(new UartSysIo(uart));
  must(uart.disable());
  await idleLineContract(uart);
}

function answerButton(): void {
  must(board.led.enable());
  must(board.button.enable());
  const status = board.button.setInterruptHandler(InterruptTrigger.BothEdges, (state) => {
    must(board.led.setState(state));
    log.info("button %u", state);
  });
  must(status);
  must(board.button.enableInterruptHandler());
  log.info("watching");
}

function countEdges(): void {
  const line = rp2040.digitalInterrupt(22);
  let heard = 0;
  must(line.enable());
  must(line.setInterruptHandler(InterruptTrigger.BothEdges, () => heard++));
  must(line.enableInterruptHandler());
  log.info("watching");
  setInterval(collectGarbage, 10);
  setTimeout(() => log.info("heard %u, lost %u", heard, line.lostEdges()), 150);
}

function feedThreeTimes(): void {
  must(board.watchdog.start(50));
  for (let i = 1; i <= 3; i++) setTimeout(() => board.watchdog.feed(), 40 * i);
  log.info("feeding");
}

const COMMANDS: Record<string, () => unknown> = {
  u: serialContracts,
  d: () =>
    digitalIoContract({
      output: (options) => rp2040.digitalInOut(6, options),
      input: (options) => rp2040.digitalInInterrupt(7, options),
    }),
  0: () => i2cContract(board.i2c, RATES),
  1: () => i2cContract(rp2040.i2c1({ sda: 26, scl: 27 }), [400_000]),
  a: () => awaitedI2cContract(board.i2c),
  e: () => receiveWhileCollecting(true),
  n: () => receiveWhileCollecting(false),
  "?": reportReception,
  b: answerButton,
  c: countEdges,
  w: feedThreeTimes,
  r: resetChip,
  f: () => must(rebootToBootloader()),
};

async function serve(): Promise<void> {
  const command = new Uint8Array(1);
  log.info(`ready at ${rp2040.systemClockHz()} Hz, watchdog ${board.watchdog.causedLastReset()}`);
  for (;;) {
    must((await board.uart.readExactly(command)).status);
    await COMMANDS[String.fromCharCode(command[0])]();
  }
}

void serve();
