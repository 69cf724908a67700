// Sums and products that are written so as to pass 32 bits. Their variables are given room for 2^53.

import ts from "typescript";
import { isAssignment, isConst, operatorOf, unwrap, withWrappers } from "../../syntax.ts";
import type { Body } from "./body.ts";
import { usesOf } from "./patterns.ts";

/** A counter with shorter steps stays in 32 bits. */
const LONG_STEP = 256;

export function needsRoom(body: Body, node: ts.BinaryExpression): boolean {
  if (body.model.project.isLibrary(node)) return false;
  if (/^\*\*?$/.test(operatorOf(node))) return isLateProduct(body, node);
  if (!/^[+-]=?$/.test(operatorOf(node))) return false;
  return addsWholeWords(body, node) || addsUpProducts(body, node) || isRunningTotal(body, node);
}

/** `energy += sample * sample`, in state or on the way to a mean. A filter's sum is shifted instead. */
function addsUpProducts(body: Body, sum: ts.BinaryExpression): boolean {
  const { project, constants } = body.model;
  const term = unwrap(sum.right);
  if (!isAssignment(sum) || !ts.isBinaryExpression(term) || constants.of(term.left)) return false;
  if (operatorOf(term) !== "**" && (operatorOf(term) !== "*" || constants.of(term.right)))
    return false;
  const declaration = project.named(sum.left);
  if (!declaration || !body.locals.has(declaration)) return true;
  const isDivided = (use: ts.Node): boolean => {
    const { parent } = withWrappers(use);
    return ts.isBinaryExpression(parent)
      ? operatorOf(parent) === "/"
      : ts.isCallExpression(parent) && project.mathMember(parent.expression) === "sqrt";
  };
  return ts.isVariableDeclaration(declaration) && usesOf(body, declaration).some(isDivided);
}

/** `this.total += sample`, in state that no quick integer work depends on. It would overflow one day. */
function isRunningTotal(body: Body, sum: ts.BinaryExpression): boolean {
  const { project, constants } = body.model;
  const declaration = isAssignment(sum) && project.declarationOf(unwrap(sum.left));
  const step = Math.abs(Number(constants.of(sum.right)?.value ?? Infinity));
  if (!declaration || body.locals.has(declaration) || step < LONG_STEP) return false;
  return !project.usesOf(declaration).some(needsWord);
}

/** Hashes and generators, as in `h += h << 10`, count on their sums to pass 32 bits. */
function addsWholeWords({ model }: Body, sum: ts.BinaryExpression): boolean {
  const { project, constants } = model;
  const step = isAssignment(sum) && constants.of(sum.right)?.value;
  if (typeof step === "number") return Math.abs(step) >= 2 ** 28;
  return [sum.left, sum.right].map(unwrap).some((side) => {
    if (constants.of(side)) return false;
    if (ts.isCallExpression(side)) return project.mathMember(side.expression) === "imul";
    return ts.isBinaryExpression(side) && ["<<", "^"].includes(operatorOf(side));
  });
}

/** Whether this use of a number is one that would be slow with more than 32 bits. */
function needsWord(use: ts.Node): boolean {
  const { parent } = withWrappers(use);
  if (ts.isElementAccessExpression(parent)) return true;
  return ts.isBinaryExpression(parent) && /^([*&|^]|<<|>>>?)=?$/.test(operatorOf(parent));
}

/** `const power = volts * amps`, too late to start again, and with no quick integer work to follow. */
function isLateProduct(body: Body, product: ts.BinaryExpression): boolean {
  const { parent } = withWrappers(product);
  if (!body.found.hasEffects || !ts.isVariableDeclaration(parent) || !isConst(parent)) return false;
  const isPassedOn = (use: ts.Node): boolean => ts.isCallExpression(use.parent);
  return !usesOf(body, parent).some((use) => needsWord(use) || isPassedOn(use));
}
