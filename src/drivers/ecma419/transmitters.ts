// A Serial is a script object, which native code cannot call. This is the one way round that.

const globals = globalThis as { $transmit?: () => void };

let transmitters: (() => void)[] = [];

function transmitAll(): void {
  for (let i = 0; i < transmitters.length; i++) transmitters[i]();
}

/** `transmit` must not throw, and should not allocate: the collector may be held off meanwhile. */
export function addTransmitter(transmit: () => void): void {
  transmitters = transmitters.concat([transmit]);
  globals.$transmit = transmitAll;
}

export function removeTransmitter(transmit: () => void): void {
  transmitters = transmitters.filter((other) => other !== transmit);
}

/** @intrinsic */
export function runTransmitters(): void {
  globals.$transmit?.();
}
