// The built-ins that Espruino has on every supported board, and runs as JavaScript does.
// `Owner.name` is a static member and `Owner#name` an instance's.

import ts from "typescript";
import type { Project } from "../project.ts";
import { isReference } from "../syntax.ts";

const TYPED_ARRAY = /^(Uint|Int|Float)(8|8Clamped|16|32|64)Array/;

const GLOBALS =
  "Array ArrayBuffer Boolean DataView Date Error Function Infinity JSON Math NaN Number Object " +
  "ReferenceError String SyntaxError TypeError TypedArray decodeURIComponent " +
  "encodeURIComponent isFinite isNaN parseFloat parseInt";

const DATA_VIEW_TYPES = "Float32 Float64 Int8 Int16 Int32 Uint8 Uint16 Uint32".split(" ");
const DATE_FIELDS = "Date FullYear Hours Milliseconds Minutes Month Seconds Time".split(" ");
const SEQUENCE =
  "every fill find findIndex forEach includes indexOf join length map reduce reverse some sort";

function accessors(fields: readonly string[]): string {
  return fields.map((field) => `get${field} set${field}`).join(" ");
}

const MEMBERS: Readonly<Record<string, string>> = {
  "Array.": "isArray prototype",
  "Array#": `${SEQUENCE} concat filter pop push shift slice splice toString unshift`,
  "ArrayBuffer.": "",
  "ArrayBuffer#": "byteLength",
  "DataView#": `buffer byteLength byteOffset ${accessors(DATA_VIEW_TYPES)}`,
  "Date.": "now parse",
  "Date#": `getDay getTimezoneOffset toISOString toJSON valueOf ${accessors(DATE_FIELDS)}`,
  "Error.": "prototype",
  "Error#": "message stack",
  "Function#": "apply bind call prototype",
  "JSON.": "parse stringify",
  "Math.":
    "E LN10 LN2 LOG10E LOG2E PI SQRT1_2 SQRT2 abs acos asin atan atan2 ceil cos exp floor log " +
    "max min random sign sin sqrt tan",
  "Number.": "MAX_VALUE MIN_VALUE NEGATIVE_INFINITY NaN POSITIVE_INFINITY",
  "Number#": "toFixed toString valueOf",
  "Object.":
    "assign create defineProperty entries fromEntries getPrototypeOf keys prototype " +
    "setPrototypeOf values",
  "Object#": "constructor hasOwnProperty toString valueOf",
  "Promise.": "prototype reject resolve",
  "Promise#": "catch then",
  "String.": "fromCharCode",
  "String#":
    "charAt charCodeAt concat endsWith includes indexOf lastIndexOf length padEnd padStart " +
    "repeat replace replaceAll slice split startsWith substr substring toLowerCase toString " +
    "toUpperCase trim",
  "TypedArray.": "",
  "TypedArray#": `${SEQUENCE} buffer byteLength byteOffset`,
};

export const SOUND_BUILT_INS: ReadonlySet<string> = new Set([
  ...GLOBALS.split(" "),
  ...Object.entries(MEMBERS).flatMap(([owner, names]) =>
    names.split(" ").map((name) => owner + name),
  ),
]);

/** `Array.` for ArrayConstructor, `Array#` for ReadonlyArray, and so on. */
function ownerOf(interfaceName: string): string {
  const name = interfaceName
    .replace(TYPED_ARRAY, "TypedArray")
    .replace(/^(Readonly|Callable|Newable)/, "");
  if (name === "Math" || name === "JSON") return `${name}.`;
  return name.endsWith("Constructor") ? name.replace(/Constructor$/, ".") : `${name}#`;
}

/** The language's own global or member that `node` names, spelled as in the tables here. */
export function builtInOf(project: Project, node: ts.Node): string | undefined {
  if (isReference(node)) {
    const name = project.declarationOf(node) && project.builtInName(node);
    return name?.replace(TYPED_ARRAY, "TypedArray");
  }
  const member = memberOf(project, node);
  const declaration = member?.declarations?.[0];
  if (!member || !declaration || !ts.isInterfaceDeclaration(declaration.parent)) return undefined;
  if (!project.loaded.program.isSourceFileDefaultLibrary(declaration.getSourceFile())) {
    return undefined;
  }
  const owner = ownerOf(declaration.parent.name.text);
  // Other interfaces describe plain objects, or belong to a global that is refused itself.
  return owner in MEMBERS ? owner + member.name : undefined;
}

function memberOf({ checker }: Project, node: ts.Node): ts.Symbol | undefined {
  if (ts.isPropertyAccessExpression(node)) return checker.getSymbolAtLocation(node.name);
  if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)) {
    return checker.getSymbolAtLocation(node.argumentExpression);
  }
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
    const name = (node.propertyName ?? node.name).getText();
    return checker.getTypeAtLocation(node.parent).getProperty(name);
  }
  return undefined;
}

export function isTypedArrayName(name: string): boolean {
  return TYPED_ARRAY.exec(name)?.[0] === name;
}
