export type PartName = "STM32F401" | "STM32F405" | "STM32F411";

/** A part's limits at 2.7 to 3.6 V, from its datasheet. */
export interface Part {
  /** DEV_ID in DBGMCU_IDCODE. */
  readonly id: number;
  readonly temperatureChannel: number;
  readonly coreMhz: number;
  readonly apb1Mhz: number;
  readonly apb2Mhz: number;
  readonly minVcoMhz: number;
  /** The top speed with 0, 1, 2... flash wait states. */
  readonly mhzByWaitStates: readonly number[];
  /** PWR_CR.VOS after reset, and the top speed at each of its values. */
  readonly resetVoltageScale: number;
  readonly mhzByVoltageScale: readonly number[];
}

export const PARTS: Readonly<Record<PartName, Part>> = {
  STM32F401: {
    id: 0x423,
    temperatureChannel: 16,
    coreMhz: 84,
    apb1Mhz: 42,
    apb2Mhz: 84,
    minVcoMhz: 192,
    mhzByWaitStates: [30, 60, 84],
    resetVoltageScale: 2,
    mhzByVoltageScale: [60, 60, 84, 84],
  },
  STM32F405: {
    id: 0x413,
    temperatureChannel: 16,
    coreMhz: 168,
    apb1Mhz: 42,
    apb2Mhz: 84,
    minVcoMhz: 100,
    mhzByWaitStates: [30, 60, 90, 120, 150, 168],
    resetVoltageScale: 1,
    mhzByVoltageScale: [144, 168, 144, 168],
  },
  STM32F411: {
    id: 0x431,
    temperatureChannel: 18,
    coreMhz: 100,
    apb1Mhz: 50,
    apb2Mhz: 100,
    minVcoMhz: 100,
    mhzByWaitStates: [30, 64, 90, 100],
    resetVoltageScale: 2,
    mhzByVoltageScale: [64, 64, 84, 100],
  },
};
