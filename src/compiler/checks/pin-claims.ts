// Which pins a call asks for. Drivers say so in their JSDoc, so this knows no chip:
// `@pin GP` marks a parameter or an option whose value, after that prefix, names a pin, and
// `@claims UART0` marks a function that always takes the block of that name.

import ts from "typescript";
import { isObject, type Constants } from "../constants/constants.ts";
import type { Project } from "../project.ts";
import { findTag, functionOf, nameOf, unwrap } from "../syntax.ts";
import { counterUse, type CounterUse } from "./pwm-counters.ts";

export interface PinClaim {
  readonly pin: string;
  readonly call: ts.CallExpression | ts.NewExpression;
  /** Where the source gives the pin. */
  readonly node: ts.Node;
  /** Of a PWM output. */
  readonly counter?: CounterUse;
}

function tagText(declaration: ts.Node | undefined, name: string): string | undefined {
  const tag = declaration && findTag(declaration, name);
  return tag && (ts.getTextOfJSDocComment(tag.comment) ?? "").trim().split(/\s/)[0];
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
    const parameters = callee && this.signatureOf(callee, call)?.parameters;
    if (!parameters) return [];

    const claims: PinClaim[] = [];
    const add = (prefix: string | undefined, value: unknown, node: ts.Node): void => {
      if (prefix !== undefined && Array.isArray(value))
        value.forEach((pin) => add(prefix, pin, node));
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
    const table = tagText(callee, "counters");
    return table ? claims.map((claim) => this.withCounter(claim, callee, table)) : claims;
  }

  private withCounter(claim: PinClaim, callee: ts.Declaration, tableName: string): PinClaim {
    const table = callee
      .getSourceFile()
      .statements.filter(ts.isVariableStatement)
      .flatMap(({ declarationList }) => declarationList.declarations)
      .find((declaration) => nameOf(declaration) === tableName)?.initializer;
    const options = (claim.call.arguments ?? []).flatMap((each) => this.optionsIn(unwrap(each)));
    const frequency = options.find(({ name }) => name === "frequencyHz")?.value;
    return { ...claim, counter: counterUse(table && this.valueOf(table), claim.pin, frequency) };
  }

  /** A function in a variable may leave its parameters to the variable's type. */
  private signatureOf(
    callee: ts.Declaration,
    call: PinClaim["call"],
  ): ts.SignatureDeclaration | undefined {
    if (ts.isClassDeclaration(callee)) return callee.members.find(ts.isConstructorDeclaration);
    const isTyped = ts.isVariableDeclaration(callee) && callee.type && functionOf(callee);
    const declared = isTyped && this.project.checker.getResolvedSignature(call)?.declaration;
    const hasPins = declared && declared.parameters.some((each) => findTag(each, "pin"));
    return hasPins && ts.isFunctionTypeNode(declared) ? declared : functionOf(callee);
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
