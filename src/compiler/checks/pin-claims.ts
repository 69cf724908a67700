// Which pins a call asks for. Drivers say so in their JSDoc, so this knows no chip:
// `@pin GP` marks a parameter or an option whose value, after that prefix, names a pin, and
// `@claims UART0` marks a function that always takes the block of that name.

import ts from "typescript";
import { isObject, type Constants } from "../constants/constants.ts";
import type { Project } from "../project.ts";
import { findTag, functionOf, nameOf, unwrap } from "../syntax.ts";

export interface PinClaim {
  readonly pin: string;
  readonly call: ts.CallExpression | ts.NewExpression;
  /** Where the source gives the pin. */
  readonly node: ts.Node;
}

function tagText(declaration: ts.Node | undefined, name: string): string | undefined {
  const tag = declaration && findTag(declaration, name);
  return tag && (ts.getTextOfJSDocComment(tag.comment) ?? "").trim().split(/\s/)[0];
}

function signatureOf(callee: ts.Declaration): ts.SignatureDeclaration | undefined {
  return ts.isClassDeclaration(callee)
    ? callee.members.find(ts.isConstructorDeclaration)
    : functionOf(callee);
}

export class PinClaims {
  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
  ) {}

  /** The claims of `call` whose pins are known at build time. */
  of(call: ts.Node): PinClaim[] {
    if (!ts.isCallExpression(call) && !ts.isNewExpression(call)) return [];
    const callee = this.project.named(call.expression);
    const parameters = callee && signatureOf(callee)?.parameters;
    if (!parameters) return [];

    const claims: PinClaim[] = [];
    const add = (prefix: string | undefined, value: unknown, node: ts.Node): void => {
      if (prefix === undefined || (typeof value !== "number" && typeof value !== "string")) return;
      claims.push({ pin: `${prefix}${value}`, call, node });
    };
    for (const [index, argument] of (call.arguments ?? []).entries()) {
      const parameter = parameters[index];
      if (!parameter || ts.isSpreadElement(argument)) break;
      add(tagText(parameter, "pin"), this.valueOf(argument), argument);
      for (const { name, value, node } of this.optionsIn(unwrap(argument))) {
        const type = this.project.checker.getTypeAtLocation(parameter).getNonNullableType();
        add(tagText(type.getProperty(name)?.declarations?.[0], "pin"), value, node);
      }
    }
    add("", tagText(callee, "claims"), call);
    return claims;
  }

  private valueOf(expression: ts.Expression): unknown {
    return this.project.problems.attempt(() => this.constants.of(expression)?.value);
  }

  private optionsIn(argument: ts.Expression): { name: string; value: unknown; node: ts.Node }[] {
    if (!ts.isObjectLiteralExpression(argument)) {
      const options = this.valueOf(argument);
      if (!isObject(options) || ArrayBuffer.isView(options) || Array.isArray(options)) return [];
      return Object.entries(options).map(([name, value]) => ({ name, value, node: argument }));
    }
    // A spread may replace any option before it.
    const lastSpread = argument.properties.map(ts.isSpreadAssignment).lastIndexOf(true);
    return argument.properties.slice(lastSpread + 1).flatMap((node) => {
      const isShorthand = ts.isShorthandPropertyAssignment(node);
      if (!isShorthand && !ts.isPropertyAssignment(node)) return [];
      const value = this.valueOf(isShorthand ? node.name : node.initializer);
      return [{ name: nameOf(node), value, node }];
    });
  }
}
