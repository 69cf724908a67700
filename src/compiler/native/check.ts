// The first stage: refuses what lies outside the subset, and says what to write instead.

import ts from "typescript";
import { SourceError } from "../problems.ts";
import { hasModifier, nameOf, operatorOf, unwrap, type FunctionNode } from "../syntax.ts";
import { describeType, isOpaque, type NativeType } from "./types.ts";

const { SyntaxKind: Kind } = ts;

const NO_ALLOCATION = "allocate; create it outside and pass it in, or keep it in a field";
const NO_LITERALS = "allocate; mark it `as const` if it is constant, or else create it outside";
const NO_CLOSURES = "hold a function; call a top-level @native function";

const REFUSALS: Partial<Record<ts.SyntaxKind, string>> = {
  [Kind.NewExpression]: NO_ALLOCATION,
  [Kind.ArrayLiteralExpression]: NO_LITERALS,
  [Kind.ObjectLiteralExpression]: NO_LITERALS,
  [Kind.ArrowFunction]: NO_CLOSURES,
  [Kind.FunctionExpression]: NO_CLOSURES,
  [Kind.FunctionDeclaration]: NO_CLOSURES,
  [Kind.TemplateExpression]: "build a string; pass the template to `log` directly",
  [Kind.ThrowStatement]: "throw; return a Status",
  [Kind.TryStatement]: "catch; put the `try` in the interpreted caller",
  [Kind.ForInStatement]: "use `for...in`; count with an index",
  [Kind.AwaitExpression]: "await; raise a Signal, and await in interpreted code",
  [Kind.SpreadElement]: "spread; pass each argument",
  [Kind.TypeOfExpression]: "use `typeof`; every type is fixed at build time",
};

const OPERATOR_ADVICE: Record<string, string | undefined> = {
  "**": "multiply, or shift with `1 << n`",
  "||": "write `a = a || b`",
  "&&": "write `a = a && b`",
  "??": "native values are never undefined, so leave it out",
};

export function refuse(node: ts.Node, what: string): never {
  throw new SourceError(node, `native code cannot ${what}`);
}

export function unsupported(node: ts.Node): never {
  const operator = ts.isBinaryExpression(node) ? operatorOf(node) : undefined;
  const advice = OPERATOR_ADVICE[operator?.replace(/=$/, "") ?? ""];
  const elsewhere = advice ?? "move it to interpreted code";
  refuse(node, REFUSALS[node.kind] ?? `use ${operator ? `\`${operator}\`` : "this"}; ${elsewhere}`);
}

export function checkSignature(node: FunctionNode, resultType: () => NativeType): void {
  if (!node.body) refuse(node, "be abstract; mark the method that implements it");
  if (node.asteriskToken || hasModifier(node, Kind.AsyncKeyword)) {
    refuse(node, "be async or a generator; call it from an interpreted function that is");
  }
  if (node.name && ts.isComputedPropertyName(node.name)) refuse(node, "have a computed name");
  for (const parameter of node.parameters) {
    const { name, questionToken, initializer, dotDotDotToken } = parameter;
    if (name.getText() === "this") refuse(parameter, "declare `this`; make it a method");
    if (questionToken ?? initializer ?? dotDotDotToken ?? !ts.isIdentifier(name)) {
      refuse(parameter, "have an optional, rest or destructured parameter; make it a plain one");
    }
  }
  const type = resultType();
  if ("class" in type || isOpaque(type)) {
    refuse(
      node.type ?? node,
      `return a ${describeType(type)}; return a number or a boolean, or fill an array passed in`,
    );
  }
}

/** @returns the type of a module variable or a field, if that can live in C. */
export function checkState(
  use: ts.Node,
  declaration: ts.VariableDeclaration | ts.PropertyDeclaration | ts.ParameterDeclaration,
  typeOf: () => NativeType,
): NativeType {
  const name = `\`${nameOf(declaration)}\``;
  const flags = ts.getCombinedModifierFlags(declaration);
  if (flags & ts.ModifierFlags.Static) refuse(use, `use static ${name}; make it a module variable`);
  if (flags & (ts.ModifierFlags.Abstract | ts.ModifierFlags.Ambient | ts.ModifierFlags.Accessor)) {
    refuse(use, `use ${name}; make it a plain variable or field with a value`);
  }
  const lacksValue = ts.isVariableDeclaration(declaration)
    ? !declaration.initializer
    : !ts.isParameter(declaration) && declaration.exclamationToken;
  if (lacksValue) refuse(use, `use ${name} while it may be undefined; give it an initial value`);
  const value = declaration.initializer && unwrap(declaration.initializer);
  if (value && (ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value))) {
    const changing = ts.isArrayLiteralExpression(value)
      ? "a typed array"
      : "an instance of a class";
    refuse(
      use,
      `use ${name}, which could change; make it a module's \`const\` marked \`as const\`, or ${changing}`,
    );
  }
  const type = typeOf();
  if (type.kind === "text")
    refuse(use, `keep a string in ${name}; use a numeric enum, or pass it in`);
  if (isOpaque(type) || type.kind === "void") {
    refuse(use, `keep a ${describeType(type)} in ${name}; make it a constant, or pass it in`);
  }
  return type;
}
