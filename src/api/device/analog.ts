export type {
  AnalogInput,
  AnalogOptions,
  TemperatureSensor,
} from "../../io/analog/analog-input.ts";
