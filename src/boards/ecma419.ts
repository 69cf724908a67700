// Any board of the Moddable SDK. Its `device` provider gives the classes and the pins, and
// `config.purslane` in a manifest overrides the pins.

/// <reference types="@moddable/typings/embedded_provider/builtin.d.ts" />
/// <reference types="@moddable/typings/mc/config.d.ts" />

import device from "embedded:provider/builtin";
// eslint-disable-next-line no-restricted-imports -- The SDK makes this module from the manifests.
import config from "mc/config";
import { CONSOLE_BAUD_RATE, LOG_QUEUE_BYTES } from "../core/settings.ts";
import { Status } from "../core/status.ts";
import {
  digitalInInterrupt,
  digitalOut,
  type Ecma419LineOptions,
} from "../drivers/ecma419/digital-io.ts";
import { Ecma419I2c } from "../drivers/ecma419/i2c.ts";
import { Ecma419Uart } from "../drivers/ecma419/uart.ts";
import { Polarity, Pull } from "../io/digital-io/digital-io.ts";
import { UartSysIo } from "../io/sys-io.ts";
import type { Board } from "./board.ts";

/** The SDK's own, on microcontrollers. */
declare const System: { restart(): void };

interface LineConfig {
  readonly pin?: number;
  readonly activeLow?: boolean;
}

function line(name: "led" | "button", isActiveLow: boolean): Ecma419LineOptions {
  const given: LineConfig = config.purslane[name] ?? {};
  const activeLow = given.activeLow ?? isActiveLow;
  return {
    io: device.io.Digital,
    pin: given.pin ?? device.pin?.[name],
    polarity: activeLow ? Polarity.ActiveLow : Polarity.ActiveHigh,
  };
}

function button(): Ecma419LineOptions {
  const options = line("button", true);
  const pull = options.polarity === Polarity.ActiveLow ? Pull.Up : Pull.Down;
  return { ...options, pull, debounceMs: 20 };
}

export const consoleUart: Ecma419Uart = new Ecma419Uart({
  io: device.io.Serial,
  ...device.Serial?.default,
  ...config.purslane.console,
  baudRate: CONSOLE_BAUD_RATE,
  receiveBufferBytes: 1024,
  transmitBufferBytes: LOG_QUEUE_BYTES,
});

export const board: Board = {
  name: "ecma419",
  led: digitalOut(line("led", false)),
  button: digitalInInterrupt(button()),
  uart: consoleUart,
  sysIo: new UartSysIo(consoleUart),
  i2c: new Ecma419I2c({ io: device.io.I2C, ...device.I2C?.default, ...config.purslane.i2c }),
  // ECMA-419 has no watchdog.
  watchdog: { start: () => Status.Unimplemented, feed() {}, causedLastReset: () => false },
};

/** The SDK has started the chip. */
export function startChip(): void {}

export function resetChip(): void {
  System.restart();
}

export const canRebootToBootloader: boolean = false;

export function rebootToBootloader(): Status {
  return Status.Unimplemented;
}
