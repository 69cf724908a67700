// Which pin can serve which signal. Pins are GPIO numbers, not positions on a header.

export type Uart0TxPin = 0 | 12 | 16 | 28;
export type Uart0RxPin = 1 | 13 | 17 | 29;
export type Uart0CtsPin = 2 | 14 | 18;
export type Uart0RtsPin = 3 | 15 | 19;
export type Uart1TxPin = 4 | 8 | 20 | 24;
export type Uart1RxPin = 5 | 9 | 21 | 25;
export type Uart1CtsPin = 6 | 10 | 22 | 26;
export type Uart1RtsPin = 7 | 11 | 23 | 27;

export type I2c0SdaPin = 0 | 4 | 8 | 12 | 16 | 20 | 24 | 28;
export type I2c0SclPin = 1 | 5 | 9 | 13 | 17 | 21 | 25 | 29;
export type I2c1SdaPin = 2 | 6 | 10 | 14 | 18 | 22 | 26;
export type I2c1SclPin = 3 | 7 | 11 | 15 | 19 | 23 | 27;

export type Spi0RxPin = 0 | 4 | 16 | 20;
export type Spi0SckPin = 2 | 6 | 18 | 22;
export type Spi0TxPin = 3 | 7 | 19 | 23;
export type Spi1RxPin = 8 | 12 | 24 | 28;
export type Spi1SckPin = 10 | 14 | 26;
export type Spi1TxPin = 11 | 15 | 27;

export type AnalogPin = 26 | 27 | 28 | 29;

/** 0 to 29. */
export type GpioPin = I2c0SdaPin | I2c0SclPin | I2c1SdaPin | I2c1SclPin;

export const PIN_COUNT = 30;
/** This and those above it can serve the ADC. */
export const FIRST_ANALOG_PIN = 26;

/**
 * The name of `pin`, which is to serve as `signal`.
 * @param canServe false, for a number that got past the types, throws.
 */
export function pinName(pin: number, signal: string, canServe: boolean): string {
  if (!canServe || pin >>> 0 !== pin || pin >= PIN_COUNT) {
    throw new Error(`GP${pin} cannot be ${signal}`);
  }
  return `GP${pin}`;
}
