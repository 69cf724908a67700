// The ECMA-419 classes that the adapters take, and what all three do with them.

/// <reference types="@moddable/typings/embedded_io/_common.d.ts" preserve="true" />
/// <reference types="@moddable/typings/embedded_io/digital.d.ts" preserve="true" />
/// <reference types="@moddable/typings/embedded_io/i2c.d.ts" preserve="true" />
/// <reference types="@moddable/typings/embedded_io/serial.d.ts" preserve="true" />

import type Digital from "embedded:io/digital";
import type I2C from "embedded:io/i2c";
import type Serial from "embedded:io/serial";
import { log } from "../../core/log.ts";

export type DigitalClass = typeof Digital;
export type I2cClass = typeof I2C;
export type SerialClass = typeof Serial;

/** A number on most hosts; some name a pin by a string, or by an object with its port. */
export type PinSpecifier = number | string | object;
export type PortSpecifier = number | string;

/** For `claimPins`. Pins that were not given are left out. */
export function pinNames(pins: readonly (PinSpecifier | undefined)[]): string[] {
  return pins
    .filter((pin) => pin !== undefined)
    .map((pin) => `pin ${typeof pin === "object" ? JSON.stringify(pin) : pin}`);
}

/**
 * Makes an instance, or logs why the host refused. The typings lack options that hosts take, such
 * as `initialValue` and `timeout`, so `options` is not checked against them.
 */
export function open<Instance>(
  name: string,
  io: (new (options: never) => Instance) | undefined,
  options: object,
): Instance | undefined {
  if (io === undefined) {
    log.error("%s cannot be opened: the host has no class for it", name);
    return undefined;
  }
  // A host asks whether an option is there, and would take `undefined` for pin or port 0.
  const given = Object.entries(options).filter((entry) => entry[1] !== undefined);
  try {
    return new io(Object.fromEntries(given) as never);
  } catch (error) {
    log.error("%s cannot be opened: %s", name, String(error));
    return undefined;
  }
}
