// What Espruino's own build for each board leaves to a script.

export interface EspruinoBoard {
  /** Its `process.env.BOARD`. */
  readonly id: string;
  /** The flash that holds saved code. */
  readonly storageBytes: number;
  /** The size of the heap, in blocks of 13 or 14 bytes. */
  readonly variables: number;
  /** Whether the engine's console is on the UART that carries the logs. */
  readonly sharesConsole: boolean;
}

/** Beside firmware.js, if that is too long for the board: what to store in its place. */
export const PACKED_FILE = "firmware.packed";

const KB = 1024;

export const ESPRUINO_BOARDS: Readonly<Record<string, EspruinoBoard>> = {
  // Release 2v29 has no port to this chip: it came to Espruino's main branch afterwards.
  pico: { id: "ESPR_RP2040_PICO", storageBytes: 256 * KB, variables: 12000, sharesConsole: false },
  "stm32f4-discovery": {
    id: "STM32F4DISCOVERY",
    storageBytes: 256 * KB,
    variables: 5450,
    sharesConsole: false,
  },
  "nucleo-f411re": {
    id: "NUCLEOF411RE",
    storageBytes: 128 * KB,
    variables: 7423,
    sharesConsole: true,
  },
  "espruino-pico": {
    id: "PICO_R1_3",
    storageBytes: 48 * KB,
    variables: 5100,
    sharesConsole: false,
  },
};
