// The part of Espruino's own API that this port uses.

/** An instance of Espruino's Pin class. */
export type EnginePin = object;

export interface EngineSerial {
  setup(baudRate: number, options: { tx?: EnginePin; rx: EnginePin; errors: boolean }): void;
  unsetup(): void;
  flush(): void;
  on(event: "data", listener: (bytes: string) => void): void;
  /** Each comes before the data that holds the damaged byte. */
  on(event: "framing" | "parity", listener: () => void): void;
  removeAllListeners(event: string): void;
}

export interface WatchEvent {
  readonly state: boolean;
  /** In seconds, like `getTime`. */
  readonly time: number;
}

interface Espruino extends Record<`Serial${number}`, EngineSerial> {
  readonly USB?: EngineSerial;
  readonly E: {
    CRC32(bytes: Uint8Array | string): number;
    toString(...parts: (number | number[] | Uint8Array | string)[]): string;
    toUint8Array(bytes: string): Uint8Array;
    setConsole(device: EngineSerial | null, options: { force: boolean }): void;
    nativeCall(address: number, signature: string): (first: number, second: number) => number;
    sum(values: Uint8Array | Int8Array): number;
    /** Clears them too; a flag that is still set is not reported again. */
    getErrorFlags(): string[];
    on(event: "errorFlag", listener: (flags: string[]) => void): void;
  };
  readonly process: {
    memory(collects: boolean): { free: number; usage: number; blocksize: number };
    on(event: "uncaughtException", listener: (error: unknown) => void): void;
  };
  readonly Pin: new (name: string) => EnginePin;
  readonly peek32: (address: number) => number;
  readonly poke32: (address: number, value: number) => void;
  getTime(): number;
  setTimeout(callback: () => void, delayMs: number): number;
  setInterval(callback: () => void, periodMs: number): number;
  /** Clears either kind of timer; without an id, all of them. */
  clearTimeout(id?: number): void;
  getPinMode(pin: EnginePin): string;
  pinMode(pin: EnginePin, mode: string): void;
  setWatch(
    callback: (event: WatchEvent) => void,
    pin: EnginePin,
    options: { repeat: boolean; edge: string; debounce: number },
  ): number;
  clearWatch(id?: number): void;
}

export const engine: Espruino = globalThis as unknown as Espruino;
