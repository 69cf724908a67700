// The four interfaces, called from native code and from a handler.
import { board } from "purslane/board";
import { State, type DigitalIn, type DigitalOut } from "purslane/digital-io";
import { Address, Message, RegisterDevice } from "purslane/i2c";
import { log } from "purslane/log";
import { InterruptPriority } from "purslane/native";
import { digitalIn, digitalOut, uart1 } from "purslane/rp2040";
import { Status, statusName } from "purslane/status";
import { UartSysIo, type SysIo } from "purslane/sys-io";
import { collectGarbage } from "purslane/system";
import { periodicTimer, sleep } from "purslane/time";
import type { Uart } from "purslane/uart";

const output: DigitalOut = digitalOut(2);
const input: DigitalIn = digitalIn(3);
const uart: Uart = uart1({ tx: 8, rx: 9, baudRate: 921600, transmitBufferBytes: 512 });
const sysIo: SysIo = new UartSysIo(uart);
const memory = new RegisterDevice(board.i2c, Address.sevenBit(0x50));

let rounds = 0;
let wrong = 0;
let busy = 0;

/** @native */
function useEach(): void {
  const state = rounds & 1 ? State.Active : State.Inactive;
  if (output.setState(state) !== Status.Ok || input.getState().value !== state) wrong |= 1;

  const bytes = new Uint8Array(4);
  bytes.fill(rounds);
  if (uart.write(bytes) !== Status.Ok || sysIo.writeByte(7) !== Status.Ok) wrong |= 2;
  bytes.fill(0);
  if (uart.tryReadFor(bytes, 1.5).size !== 4 || bytes[3] !== (rounds & 0xff)) wrong |= 4;
  if (sysIo.readByte().value !== 7 || sysIo.tryReadByte().status !== Status.Unavailable) wrong |= 8;

  const status = memory.writeRegister16(0, 0xbe00 | rounds, 20);
  if (status === Status.Unavailable) busy++;
  else if (memory.readRegister16(0, 20).value !== (0xbe00 | rounds)) wrong |= 16;
  const words = new Uint16Array(1);
  if (status === Status.Ok && (memory.readRegisters16(0, words, 20) || words[0] >> 8 !== 0xbe))
    wrong |= 32;
  rounds++;
}

/** @native */
function useOnEventLoop(messages: readonly Message[]): Status {
  void board.sysIo.writeLine("größe");
  return board.i2c.transferFor(messages, 10);
}

/** @native */
function interrupt(): void {
  log.info("tick %d", rounds++);
}

async function inHandler(): Promise<void> {
  for (const driver of [output, input, uart, board.i2c]) void driver.enable();
  void board.i2c.setFrequency(1_000_000);
  const timer = periodicTimer(2000, useEach, { priority: InterruptPriority.High });
  const block = new Uint8Array(100).fill(9);
  void timer.enable();
  for (let i = 0; i < 20; i++) {
    collectGarbage();
    if (memory.writeRegisters(100, block, new Uint8Array(101), 20) !== Status.Ok) wrong |= 64;
    if ((await memory.readRegistersAsync(100, block, 20)) !== Status.Ok || block[99] !== 9)
      wrong |= 128;
  }
  void timer.disable();
  const status = useOnEventLoop([Message.read(memory.address, block)]);
  log.info("rounds %d, busy %d, wrong %d, %s", rounds, busy, wrong, statusName(status));
}

/** Long logs and writes, made while a handler logs. */
async function interleave(periodUs: number): Promise<void> {
  const timer = periodicTimer(periodUs, interrupt);
  for (let i = 0; i < 12; i++) {
    const text = String.fromCharCode(97 + i).repeat(120);
    const line = new Uint8Array(400).fill(65 + i).fill(10, 399);
    void timer.enable();
    log.info("long %s %s", text, text);
    void board.uart.write(line);
    void timer.disable();
    await sleep(160);
  }
  log.info("interleaved %d", rounds);
}

const command = new Uint8Array(1);
while ((await board.uart.readExactly(command)).size === 1) {
  const letter = String.fromCharCode(command[0]);
  if (letter === "h") await inHandler();
  if (letter === "i") await interleave(130);
  if (letter === "j") await interleave(40);
  if (letter === "n") for (let i = 0; i < 2; i++) useEach();
}
