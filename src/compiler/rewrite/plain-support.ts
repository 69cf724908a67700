// The globals that rewritten code names, for engines that run everything as JavaScript.

import { classOf, primitiveLiteral } from "../constants/literal.ts";
import { encoderCode, type Encoder } from "../logging/encoders.ts";
import { libraryFileName } from "../program.ts";
import type { ExpressionRewriter } from "./expressions.ts";
import { tableGlobal } from "./results.ts";

export function plainTables({ tables }: ExpressionRewriter): string {
  return tables
    .map((table, index) => {
      const items = Array.from(table, primitiveLiteral).join(",");
      return `globalThis.${tableGlobal(index)} = new ${classOf(table)}([${items}]);\n`;
    })
    .join("");
}

function plainEncoder(encoder: Encoder): string {
  const module = `${encoder.name}_steps`;
  const { parameters, expression } = encoderCode(encoder, (step) => `${module}.${step}`);
  return (
    `import * as ${module} from ${JSON.stringify(libraryFileName(encoder.file))};\n` +
    `globalThis.$${encoder.name} = function (${parameters.join(", ")}) ` +
    `{ return ${expression}; };\n`
  );
}

export function plainEncoders({ encoders }: ExpressionRewriter): string {
  return [...encoders.values()].map(plainEncoder).join("");
}
