// Refuses a pin that two drivers claim. It speaks only when the source leaves no doubt; the
// registry in io/pin-claims.ts catches the rest when a driver is enabled.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { shownPath } from "../problems.ts";
import type { Project } from "../project.ts";
import { lineOf, nameOf, operatorOf, unwrap, walk, withWrappers } from "../syntax.ts";
import { PinClaims, type PinClaim } from "./pin-claims.ts";
import { counterClash, type CounterUse } from "./pwm-counters.ts";

/** A variable or field that holds a driver, or the name of a member of `board`. */
type Holder = ts.Node | string;

interface HeldClaim extends PinClaim {
  readonly holder: Holder | undefined;
}

/** The one part of a board that is in use whether or not the application mentions it. */
const CONSOLE = "uart";
const SHORT_CIRCUIT = /^(&&|\|\||\?\?)=?$/;

function isBranch(node: ts.Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (ts.isBinaryExpression(parent)) return SHORT_CIRCUIT.test(operatorOf(parent));
  return (
    ts.isIfStatement(parent) ||
    ts.isConditionalExpression(parent) ||
    ts.isCaseBlock(parent) ||
    ts.isCatchClause(parent)
  );
}

/** Whether both are made if either is, or one always is and nothing guards the other. */
function meet(first: HeldClaim, second: HeldClaim): boolean {
  const [a, b] = [first, second].map(({ call, holder }) =>
    typeof holder === "string"
      ? { region: undefined, isGuarded: false }
      : {
          region: ts.findAncestor(call, (node) => isBranch(node) || ts.isFunctionLike(node)),
          isGuarded: ts.findAncestor(call, isBranch) !== undefined,
        },
  );
  return a.region === b.region || ((!a.region || !b.region) && !a.isGuarded && !b.isGuarded);
}

function holderOfCall(call: ts.Node): Holder | undefined {
  const { parent } = withWrappers(call);
  return ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) ? parent : undefined;
}

class PinCheck {
  private readonly claims: PinClaims;
  private readonly userClaims: HeldClaim[] = [];
  private readonly accesses: (ts.PropertyAccessExpression | ts.BindingElement)[] = [];

  constructor(
    private readonly project: Project,
    constants: Constants,
  ) {
    this.claims = new PinClaims(project, constants);
  }

  run(): void {
    for (const file of this.project.userFiles) walk(file, (node) => this.collect(node));
    if (this.userClaims.length === 0) return;

    const claims = [...this.boardClaims(), ...this.userClaims];
    const disabled = this.disabledHolders();
    // A driver that gets disabled may be sharing its pins in turn; and this could be any of them.
    const isKnown = (holder: Holder | undefined): boolean =>
      typeof holder === "string" || (!!holder && claims.some((claim) => claim.holder === holder));
    if (!disabled.every(isKnown)) return;

    const earlier = new Map<string, HeldClaim[]>();
    const refused = new Set<ts.Node>();
    for (const claim of claims) {
      if (disabled.includes(claim.holder) || refused.has(claim.call)) continue;
      const rivals = earlier.get(claim.pin) ?? [];
      const rival = rivals.find((other) => meet(other, claim));
      if (rival) {
        refused.add(claim.call);
        this.report(claim, rival);
      } else {
        earlier.set(claim.pin, [...rivals, claim]);
      }
    }
    this.checkCounters([...earlier.values()].flat().filter((claim) => claim.counter));
  }

  private checkCounters(claims: readonly HeldClaim[]): void {
    // The frequency in the options may then not be the one that `enable` asks for.
    const retunes = this.accesses.some((access) => {
      const method =
        ts.isPropertyAccessExpression(access) && this.project.declarationOf(access.name);
      const isOfPwm =
        method && this.project.isLibraryItem(method.parent, "io/pwm/pwm-output.ts", "PwmOutput");
      return isOfPwm && nameOf(method) === "setFrequency";
    });
    const useOf = ({ counter }: HeldClaim): CounterUse =>
      retunes ? { ...counter!, frequencyHz: undefined } : counter!;
    for (const [index, claim] of claims.entries()) {
      const rivals = claims.slice(0, index).filter((other) => meet(other, claim));
      const clash = rivals.map((rival) => counterClash(useOf(rival), useOf(claim))).find(Boolean);
      if (clash) this.project.problems.add(claim.node, clash);
    }
  }

  private collect(node: ts.Node): void {
    if (ts.isPropertyAccessExpression(node) || ts.isBindingElement(node)) this.accesses.push(node);
    for (const claim of this.claims.of(node)) {
      this.userClaims.push({ ...claim, holder: holderOfCall(node) });
    }
  }

  private report(claim: HeldClaim, rival: HeldClaim): void {
    const place = `${shownPath(rival.node.getSourceFile().fileName)}:${lineOf(rival.node)}`;
    const owner =
      typeof rival.holder === "string" ? `board.${rival.holder}` : `the driver at ${place}`;
    this.project.problems.add(
      claim.node,
      `${claim.pin} is already claimed by ${owner}; ` +
        "use another, or disable() one driver before enabling the other",
    );
  }

  /** The member of `Board` that `access` reads, if it reads one. */
  private boardMember(access: ts.Node): string | undefined {
    const { checker } = this.project;
    let member: ts.Declaration | undefined;
    if (ts.isPropertyAccessExpression(access)) {
      member = this.project.declarationOf(access.name);
    } else if (ts.isBindingElement(access)) {
      const name = (access.propertyName ?? access.name).getText();
      member = checker.getTypeAtLocation(access.parent).getProperty(name)?.valueDeclaration;
    }
    const isBoards = this.project.isLibraryItem(member?.parent, "boards/board.ts", "Board");
    return member && isBoards ? nameOf(member) : undefined;
  }

  private boardClaims(): HeldClaim[] {
    const used = new Set([CONSOLE, ...this.accesses.map((access) => this.boardMember(access))]);
    const board = this.valueOf(this.project.libraryItem("boards/current.ts", "board"));
    if (!ts.isObjectLiteralExpression(board)) return [];
    return board.properties.flatMap((property) => {
      const holder = nameOf(property);
      if (!used.has(holder)) return [];
      return this.claims.of(this.valueOf(property)).map((claim) => ({ ...claim, holder }));
    });
  }

  /** The expression that gives a variable or a property its value, through other variables. */
  private valueOf(node: ts.Node): ts.Node {
    if (ts.isShorthandPropertyAssignment(node)) return this.valueOf(node.name);
    if (ts.isIdentifier(node)) {
      const declaration = this.project.named(node);
      return declaration ? this.valueOf(declaration) : node;
    }
    const hasValue = ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node);
    return hasValue && node.initializer ? this.valueOf(unwrap(node.initializer)) : node;
  }

  private disabledHolders(): (Holder | undefined)[] {
    return this.accesses.flatMap((access) => {
      if (!ts.isPropertyAccessExpression(access) || access.name.text !== "disable") return [];
      const method = this.project.declarationOf(access.name);
      if (method && !this.project.isLibrary(method)) return [];
      const driver = unwrap(access.expression);
      return [this.boardMember(driver) ?? this.project.declarationOf(driver)];
    });
  }
}

export function checkPins(project: Project, constants: Constants): void {
  new PinCheck(project, constants).run();
}
