export type { Bme280Reading } from "../../drivers/sensors/bme280-calibration.ts";
export { Bme280, type Bme280Options } from "../../drivers/sensors/bme280.ts";
export { Tmp102, type Tmp102Options, type Tmp102Settings } from "../../drivers/sensors/tmp102.ts";
