// Strings, which native code reads in place.

import ts from "typescript";
import { bare } from "../c-text.ts";
import { refuse } from "../check.ts";
import { cType, integer, type Integer } from "../integers.ts";
import type { Body } from "./body.ts";
import { splitText } from "./lists.ts";
import { callInEngine } from "./engine-calls.ts";
import { isText, lowerBuildingMethod } from "./text-building.ts";
import { checkedIndex, LENGTHS, lowerPosition } from "./indexes.ts";
import { lowerExpression } from "./expressions.ts";
import { evaluateAs } from "./formulas.ts";
import { double, toFloat } from "./floats.ts";
import { present } from "./storage.ts";
import { demand, tellApart } from "./demands.ts";
import { boolean, constantText, type Text, type Value } from "./values.ts";

export function textLength(text: Text): Integer {
  return integer(`${text.code}.length`, LENGTHS);
}

function part(text: Text, code: string): Text {
  return { kind: "text", code, origins: [...text.origins, "part"] };
}

/** `text[index]`, which is undefined past either end. */
export function characterAt(body: Body, text: Text, index: string): Value {
  const at = body.declare("uint32_t", "at", index);
  const absent = `(${at} >= (uint32_t)${text.code}.length)`;
  const unit = `(${absent} ? 0 : pl_unit(${text.code}, ${at}))`;
  const code = `pl_substring(${text.code}, ${at}, ${at} + 1)`;
  return { ...part(text, code), unit, absent, nothing: "undefined" };
}

export function compareTexts(operator: string, a: Text, b: Text): string {
  if (a.unit && b.unit) return `(${a.unit} ${operator} ${b.unit})`;
  if (operator !== "==") return `(pl_compare_text(${a.code}, ${b.code}) ${operator} 0)`;
  if (a.literal !== undefined && b.literal !== undefined) return String(a.literal === b.literal);
  const [{ choice }, { literal }] = a.choice ? [a, b] : [b, a];
  if (!choice || literal === undefined) return `pl_same_text(${a.code}, ${b.code})`;
  return `(${choice.index} == ${choice.choices.indexOf(literal)})`;
}

export function choiceIndex(
  body: Body,
  node: ts.Node,
  text: Text,
  choices: readonly string[],
): string {
  const { model } = body;
  const list = model.choiceList(choices);
  if (text.literal !== undefined && choices.includes(text.literal)) {
    return String(choices.indexOf(text.literal));
  }
  if (text.choice && model.choiceList(text.choice.choices) === list) return text.choice.index;
  return `pl_choose(${text.code}, pl_choices_${list}, ${choices.length}, ${model.site(node)})`;
}

/** A C string, as `String(value)` would give it. */
export function toPrintable(body: Body, node: ts.Node, value: Value): string {
  if (value.absent) {
    if (value.nothing === "either") tellApart(body, node, value);
    if (value.kind === "void") return `"${value.nothing}"`;
    const content = toPrintable(body, node, { ...value, absent: undefined });
    return `(${value.absent} ? "${value.nothing}" : ${content})`;
  }
  const digits = (): string => {
    const name = body.names.local("digits");
    body.prologue.push(`char ${name}[PL_NUMBER_TEXT];`);
    return name;
  };
  switch (value.kind) {
    case "printable":
      return value.code;
    case "never":
      return '""';
    case "boolean":
      return `(${value.code} ? "true" : "false")`;
    case "text":
      if (value.unit && value.literal === undefined)
        return `pl_terminated(${value.code}, ${digits()})`;
      demand(body, node, value, "whole");
      return `${value.code}.data`;
    case "integer":
    case "float":
      if (value.kind === "integer" && !value.asDouble) {
        const helper = cType(value) === "int32_t" ? "pl_decimal" : "pl_wide_decimal";
        return `${helper}(${bare(value.code)}, ${digits()})`;
      }
      body.usesEngine(node, "put a fraction in a template; log it with %f");
      return `pl_number_text(${bare(toFloat(value).code)}, ${digits()})`;
    default:
      return `${evaluateAs("text", body, node, "String($0)", [value]).code}.data`;
  }
}

/** A loop that never looks at the length counts on `charCodeAt` to give NaN at the end. */
function mayRunOff({ model }: Body, call: ts.CallExpression): boolean {
  const loop = ts.findAncestor(call, (each) => ts.isIterationStatement(each, false));
  return !!loop && !model.project.isLibrary(call) && !/\blength\b/.test(loop.getText());
}

/** Only the version in doubles can give NaN, so any other fails as an overflow does. */
function unitOrNaN(body: Body, call: ts.CallExpression, text: Text): Value {
  const at = body.declare(
    "uint32_t",
    "at",
    lowerPosition(body, call.arguments[0], undefined, "0", false),
  );
  const isInside = `${at} < (uint32_t)${text.code}.length`;
  const unit = `pl_unit(${text.code}, ${at})`;
  if (body.fn.isSpare) return double(`(${isInside} ? ${unit} : __builtin_nan(""))`);
  body.found.mayOverflow = true;
  body.require(isInside, "PL_FRACTION", call);
  return integer(unit, { min: 0, max: 0xffff });
}

export function lowerTextMethod(
  body: Body,
  call: ts.CallExpression,
  given: Text,
  name: string,
): Value {
  const text = body.keep(given);
  const [first, second] = call.arguments;
  const length = `${text.code}.length`;
  const other = (): string => {
    const value = present(body, first, lowerExpression(body, first, false));
    if (value.kind === "never") return constantText("").code;
    return value.kind === "text"
      ? value.code
      : refuse(first, "search for this; search for a string");
  };
  const position = (node: ts.Expression | undefined, absent: string, wraps = false): string =>
    lowerPosition(body, node, length, absent, wraps);
  const found = (code: string): Integer => integer(code, { min: -1, max: LENGTHS.max });
  switch (name) {
    case "charCodeAt": {
      if (first && mayRunOff(body, call)) return unitOrNaN(body, call, text);
      const index = first
        ? checkedIndex(body, first, length).code
        : `pl_index(0, ${length}, ${body.model.site(call)})`;
      const code = !first && text.unit ? text.unit : `pl_unit(${text.code}, ${index})`;
      return integer(code, { min: 0, max: 0xffff });
    }
    case "codePointAt": {
      const unit = body.declare(
        "int32_t",
        "unit",
        `pl_unit(${text.code}, ${checkedIndex(body, first, length).code})`,
      );
      // JavaScript would join the halves of a surrogate pair.
      body.require(`${unit} >> 10 != 0x36`, "PL_INDEX", call);
      return integer(unit, { min: 0, max: 0xffff });
    }
    case "at": {
      const index = lowerPosition(body, first, undefined, "0", false);
      return characterAt(body, text, `${index} < 0 ? ${index} + ${length} : ${index}`);
    }
    case "split":
      if (second || !first || !isText(body, first)) return callInEngine(body, call, name, text);
      return splitText(body, call, text, other());
    case "charAt": {
      const at = body.declare("int32_t", "at", lowerPosition(body, first, undefined, "0", false));
      return part(text, `pl_substring(${text.code}, ${at}, ${at} + 1u)`);
    }
    case "slice":
      return part(
        text,
        `pl_substring(${text.code}, ${position(first, "0", true)}, ${position(second, length, true)})`,
      );
    case "substring": {
      const [a, b] = [position(first, "0"), position(second, length)];
      return part(
        text,
        `pl_substring(${text.code}, pl_min_int32_t(${a}, ${b}), pl_max_int32_t(${a}, ${b}))`,
      );
    }
    case "trim":
      return part(text, `pl_trim(${text.code})`);
    case "indexOf":
      return found(`pl_find_text(${text.code}, ${other()}, ${position(second, "0")}, 1)`);
    case "lastIndexOf":
      if (second) return callInEngine(body, call, name, text);
      return found(`pl_find_text(${text.code}, ${other()}, ${length}, -1)`);
    case "includes":
      return boolean(`(pl_find_text(${text.code}, ${other()}, ${position(second, "0")}, 1) >= 0)`);
    case "startsWith":
      return boolean(`pl_has_text_at(${text.code}, ${other()}, ${position(second, "0")})`);
    case "endsWith": {
      const end = body.declare("pl_text", "ending", other());
      return boolean(
        `pl_has_text_at(${text.code}, ${end}, ${position(second, length)} - ${end}.length)`,
      );
    }
    default:
      return lowerBuildingMethod(body, call, text, name) ?? callInEngine(body, call, name, text);
  }
}
