// Checks the objects in a project's JSON files, with errors that name the key and what it takes.
import { UserError } from "../base/errors.ts";

export interface Rule {
  readonly expected: string;
  readonly isRequired?: boolean;
  /** The value as it is kept, or undefined if it is wrong. */
  read(value: unknown, where: string): unknown;
}

export type Rules = Readonly<Record<string, Rule>>;

export function required(rule: Rule): Rule {
  return { ...rule, isRequired: true };
}

export function number([min, max]: readonly [number, number], isWhole = false): Rule {
  return {
    expected: `a ${isWhole ? "whole " : ""}number from ${min} to ${max}`,
    read: (value) =>
      typeof value === "number" && value >= min && value <= max && !(isWhole && value % 1)
        ? value
        : undefined,
  };
}

/** Text matches in any letter case. */
export function oneOf(choices: readonly (string | number | boolean)[]): Rule {
  const folded = (value: unknown): unknown =>
    typeof value === "string" ? value.toLowerCase() : value;
  return {
    expected: choices.length === 2 ? choices.join(" or ") : `one of ${choices.join(", ")}`,
    read: (value) => choices.find((choice) => folded(choice) === folded(value)),
  };
}

export function text(maxLength: number): Rule {
  return {
    expected: `text of 1 to ${maxLength} characters`,
    read: (value) =>
      typeof value === "string" && value !== "" && value.length <= maxLength ? value : undefined,
  };
}

export function object(rules: Rules): Rule {
  return {
    expected: `an object with ${Object.keys(rules).join(", ")}`,
    read: (value, where) =>
      typeof value === "object" && value !== null && !Array.isArray(value)
        ? readObject(value, rules, `${where}.`)
        : undefined,
  };
}

export const FLAG: Rule = oneOf([true, false]);
export const GPIO: Rule = { ...number([0, 29], true), expected: "a GPIO's number, from 0 to 29" };

/** @param where names the value in an error. */
export function readValue(value: unknown, rule: Rule, where: string): unknown {
  const kept = rule.read(value, where);
  if (kept !== undefined) return kept;
  const found = value === undefined ? "" : `, not ${JSON.stringify(value)}`;
  throw new UserError(`${where} must be ${rule.expected}${found}`);
}

/** @param prefix goes before a key in an error. */
export function readObject(given: object, rules: Rules, prefix: string): Record<string, unknown> {
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(rules, key));
  if (unknown !== undefined) {
    throw new UserError(
      `${prefix}${unknown} is unknown; there are ${Object.keys(rules).join(", ")}`,
    );
  }
  const values = given as Record<string, unknown>;
  const present = Object.entries(rules).filter(
    ([key, rule]) => rule.isRequired || values[key] !== undefined,
  );
  return Object.fromEntries(
    present.map(([key, rule]) => [key, readValue(values[key], rule, prefix + key)]),
  );
}
