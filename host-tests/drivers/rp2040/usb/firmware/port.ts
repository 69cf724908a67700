// USB as a second port. Each byte on the console, which is the UART, names what to do with it.

import { board } from "../../../../../src/api/device/board.ts";
import { log } from "../../../../../src/api/device/log.ts";
import { usbSerial } from "../../../../../src/api/device/rp2040.ts";
import { Status, statusName } from "../../../../../src/api/device/status.ts";
import { collectGarbage } from "../../../../../src/api/device/system.ts";
import { uptimeUs } from "../../../../../src/api/device/time.ts";
import { UartSysIo } from "../../../../../src/io/sys-io.ts";
import { sysIoContract } from "../../../../../src/contracts/sys-io-contract.ts";
import { uartContract } from "../../../../../src/contracts/uart-contract.ts";

function must(status: Status): void {
  if (status !== Status.Ok) throw new Error(statusName(status));
}

async function contracts(): Promise<void> {
  const usb = usbSerial();
  await uartContract(usb, "usb");
  must(usb.enable());
  await sysIoContract(new UartSysIo(usb));
}

async function echoWhileCollecting(): Promise<void> {
  const usb = usbSerial({ receiveBufferBytes: 2048, transmitBufferBytes: 2048 });
  const buffer = new Uint8Array(2048);
  let litter: Uint8Array[] = [];
  must(usb.enable());
  for (let round = 1; ; round++) {
    const { size } = await usb.readAtLeast(buffer, 1);
    must((await usb.writeAsync(buffer.subarray(0, size))).status);
    if (round % 10 !== 0) continue;
    litter = [...litter.slice(-5), new Uint8Array(100), new Uint8Array(200)];
    collectGarbage();
    log.info("%u collections", round / 10);
  }
}

function writeToNobody(): void {
  const usb = usbSerial();
  must(usb.enable());
  const startUs = uptimeUs();
  const statuses = [usb.write(new Uint8Array(1000)), usb.flushOutput(), usb.disable()];
  log.info("%s in %u us", statuses.map(statusName).join(), uptimeUs() - startUs);
}

const COMMANDS: Record<string, () => unknown> = {
  c: contracts,
  e: echoWhileCollecting,
  w: writeToNobody,
};

const command = new Uint8Array(1);
must((await board.uart.readExactly(command)).status);
await COMMANDS[String.fromCharCode(command[0])]();
