// A message is sent by a small generated function, shared by all calls with the same kinds of
// argument. It strings together library functions that pass a cursor along (core/message.ts).

import type { ArgumentKind } from "../../formats/tokens/format.ts";
import type { MessageArgument } from "./formats.ts";

export interface Encoder {
  /** Such as `log2_ii`. */
  readonly name: string;
  readonly target: "log" | "buffer";
  readonly kinds: readonly ArgumentKind[];
  /** pw_log's number for the level of a log. */
  readonly level?: number;
  /** The library file that exports the steps. */
  readonly file: string;
  readonly steps: readonly string[];
}

const LETTERS: Record<ArgumentKind, string> = { int32: "i", int64: "l", float: "f", string: "s" };

const RECIPES = {
  log: { file: "engines/shared/log-output.ts", begin: "beginLog", add: "log", end: "endLog" },
  buffer: { file: "core/message.ts", begin: "putToken", add: "put", end: "messageSize" },
};

/** @param level absent for `tokenizeToBuffer`. */
export function encoderFor(args: readonly MessageArgument[], level?: number): Encoder {
  const target = level === undefined ? "buffer" : "log";
  const { file, begin, add, end } = RECIPES[target];
  const kinds = args.map((each) => each.kind);
  const additions = kinds.map((kind) => add + kind[0].toUpperCase() + kind.slice(1));
  const name = `${target}${level ?? ""}_${kinds.map((kind) => LETTERS[kind]).join("")}`;
  return { name, target, kinds, level, file, steps: [begin, ...additions, end] };
}

/** The encoder's parameters and body, as one expression that reads the same in C and JavaScript. */
export function encoderCode(
  encoder: Encoder,
  stepName: (step: string) => string,
): { parameters: string[]; expression: string } {
  const buffer = encoder.target === "buffer" ? ["buffer"] : [];
  const level = encoder.level === undefined ? [] : [encoder.level];
  const values = encoder.kinds.map((_, i) => `value${i + 1}`);
  const [begin, ...rest] = encoder.steps.map(stepName);
  let expression = `${begin}(${[...buffer, "token", ...level].join(", ")})`;
  values.forEach((value, i) => {
    expression = `${rest[i]}(${[...buffer, expression, value].join(", ")})`;
  });
  return {
    parameters: [...buffer, "token", ...values],
    expression: `${rest.at(-1)}(${expression})`,
  };
}
