// Tests have Node's types, and import firmware, to which a timer is a number.
/// <reference types="node" />

export {};

declare global {
  function setTimeout<Args extends unknown[]>(
    callback: (...args: Args) => void,
    delayMs?: number,
    ...args: Args
  ): NodeJS.Timeout & number;
  function setInterval<Args extends unknown[]>(
    callback: (...args: Args) => void,
    periodMs?: number,
    ...args: Args
  ): NodeJS.Timeout & number;
}
