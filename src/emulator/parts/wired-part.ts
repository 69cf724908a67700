import type { PartType } from "../../formats/parts.ts";

/** Something about a part that the world decides: a temperature, a finger on a button. */
export interface Control {
  readonly key: string;
  readonly label: string;
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

/** What a part shows. */
export interface PartView {
  /** An LED, from 0 to 1. */
  readonly brightness?: number;
  /** A servo's pulse, while pulses come. */
  readonly pulseUs?: number;
  /** A display, top row first: `#` is lit and `.` dark. */
  readonly rows?: readonly string[];
  /** A strip of LEDs, each 0xRRGGBB. */
  readonly colors?: readonly number[];
}

/** How one type of part behaves once it is wired. */
export interface PartModel {
  /** For people: `I2C 0x48`, `GP15`. */
  readonly wiring: string;
  readonly pins: readonly number[];
  readonly controls?: readonly Control[];
  /** Holds each control's value under its key. */
  readonly state?: object;
  view?(): PartView;
}

/** One of the parts that a project lists, on the emulated board. */
export class WiredPart {
  /** @internal */
  readonly model: PartModel;

  constructor(
    readonly name: string,
    readonly type: PartType,
    model: PartModel,
  ) {
    this.model = model;
  }

  get(key: string): number {
    return this.stateWith(key)[key];
  }

  set(key: string, value: number | boolean): void {
    const { min, max } = this.control(key);
    const number = Number(value);
    if (!(number >= min && number <= max)) {
      throw new RangeError(`${key} of ${this.name} is from ${min} to ${max}, not ${value}`);
    }
    this.stateWith(key)[key] = number;
  }

  get view(): PartView {
    return this.model.view?.() ?? {};
  }

  private stateWith(key: string): Record<string, number> {
    this.control(key);
    return this.model.state as Record<string, number>;
  }

  private control(key: string): Control {
    const { controls = [] } = this.model;
    const control = controls.find((each) => each.key === key);
    if (control) return control;
    const keys = controls.map((each) => each.key).join(", ") || "nothing to set";
    throw new RangeError(`${this.name} has no ${key}; it has ${keys}`);
  }
}
