// What is known of the native part of a program. Lowering is repeated until this stops changing:
// a store can widen a variable that an earlier pass has already used.

import { posix } from "node:path";
import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { classOf, type Table } from "../constants/literal.ts";
import type { Encoder } from "../logging/encoders.ts";
import type { MessageCalls } from "../logging/message-calls.ts";
import type { Project } from "../project.ts";
import { lineOf, nameOf } from "../syntax.ts";
import { Names } from "./c-text.ts";
import { CTypes } from "./c-types.ts";
import type { Cell } from "./cells.ts";
import { Classes } from "./classes.ts";
import { Fractions } from "./fractions.ts";
import { Functions } from "./functions.ts";
import { joinWidths, type Width } from "./integers.ts";
import { States } from "./state.ts";
import type { Ancestry } from "./types.ts";

/** What depends on the source alone, and so serves every model of a project. */
export interface Survey {
  readonly classes: Classes;
  readonly fractions: Fractions;
  readonly types: Map<ts.Node, ts.Type>;
}

const surveys = new WeakMap<Project, Survey>();

function survey(project: Project, constants: Constants): Survey {
  const classes = new Classes(project);
  return { classes, fractions: new Fractions(project, constants, classes), types: new Map() };
}

export class Model {
  readonly classes: Classes;
  readonly fractions: Fractions;
  readonly functions: Functions = new Functions(this);
  readonly states: States = new States(this);
  readonly cTypes = new CTypes();
  readonly tables = new Map<object, { name: string; table: Table }>();
  readonly encoders = new Map<string, Encoder>();
  /** The classes that the bridge must know, with the C name of each one's number. */
  readonly classIds = new Map<ts.ClassDeclaration, string>();
  /** Methods that native code calls, of classes whose decorators must leave them alone. */
  readonly lockedMethods = new Set<ts.Declaration>();
  /** The token of each file that a check can fail in. */
  readonly fileTokens: number[] = [];
  /** The names of properties that C looks up in the engine. */
  readonly keys: string[] = [];
  /** Each list of keys that a record can have. */
  readonly shapes: (readonly string[])[] = [];
  /** Each list of strings that some state can choose from. */
  readonly choiceLists: (readonly string[])[] = [];
  /** The names of built-ins and methods that native code has the engine look up. */
  readonly spelled = new Set<string>();
  /** The classes that native code makes instances of. */
  readonly constructed = new Set<ts.ClassDeclaration>();
  /** Functions of the script's, with which native code has the engine apply an operator. */
  readonly formulas: string[] = [];
  hasChanged = false;
  /** Counts changes. A change to the model itself is one to every function. */
  time = 0;

  private readonly types: Survey["types"];
  private readonly changeTimes = new Map<object, number>();
  private readonly names = new Names();

  /** @param isLive whether a class is in the firmware, and so can have instances. */
  constructor(
    readonly project: Project,
    readonly constants: Constants,
    readonly messages: MessageCalls,
    readonly isLive: (statement: ts.Statement) => boolean = () => true,
  ) {
    const known = surveys.get(project) ?? survey(project, constants);
    surveys.set(project, known);
    ({ classes: this.classes, fractions: this.fractions, types: this.types } = known);
  }

  noteChange(subject: object): void {
    this.hasChanged = true;
    this.changeTimes.set(subject, ++this.time);
  }

  changedSince(subject: object, time: number): boolean {
    return (this.changeTimes.get(subject) ?? 0) > time;
  }

  /** Sets something that lowering depends on. */
  update<Owner extends object, Key extends keyof Owner>(
    owner: Owner,
    key: Key,
    value: Owner[Key],
  ): void {
    if (owner[key] !== value) this.noteChange(owner);
    owner[key] = value;
  }

  include<Item>(set: Set<Item>, item: Item): void {
    if (!set.has(item)) this.noteChange(set);
    set.add(item);
  }

  widen(cell: Cell, width: Width): void {
    if (!cell.hasFixedWidth) this.update(cell, "width", joinWidths(cell.width, width));
  }

  typeAt(node: ts.Node): ts.Type {
    const type = this.types.get(node) ?? this.project.checker.getTypeAtLocation(node);
    this.types.set(node, type);
    return type;
  }

  site(node: ts.Node): string {
    const token = this.messages.tokens.add(node, this.project.portablePath(node));
    return `PL_AT(${indexIn(this.fileTokens, token)}, ${lineOf(node)})`;
  }

  key(name: string): string {
    return `pl_keys[${indexIn(this.keys, name)}]`;
  }

  /** As `key`, for what the image has only if the program spells it. */
  spelledKey(name: string): string {
    this.spelled.add(name);
    return this.key(name);
  }

  /** C that gives the script's function with this source. */
  formula(source: string): string {
    const index = indexIn(this.formulas, source);
    return `pl_lasting_global(&pl_formulas[${index}], ${this.key(`$formula${index}`)})`;
  }

  shape(keys: readonly string[]): number {
    return listIndexIn(this.shapes, keys);
  }

  choiceList(choices: readonly string[]): number {
    return listIndexIn(this.choiceLists, choices);
  }

  globalName(declaration: ts.Node, owner?: ts.Node): string {
    const scope = owner ? nameOf(owner) : posix.parse(declaration.getSourceFile().fileName).name;
    return this.names.global(scope, nameOf(declaration));
  }

  /** The classes that an object of this ancestry can be of. */
  candidates(ancestry: Ancestry): ts.ClassDeclaration[] {
    const found = this.classes
      .of(ancestry)
      .filter((each) => this.isLive(each) && this.classes.canBeInstantiated(each));
    for (const each of found) this.classId(each);
    return found;
  }

  classId(owner: ts.ClassDeclaration): string {
    const id = this.classIds.get(owner) ?? `${this.globalName(owner)}_id`;
    this.classIds.set(owner, id);
    return id;
  }

  /** C's test of whether the class with this number is one of `classes`. */
  isAmong(id: string, classes: readonly ts.ClassDeclaration[]): string {
    const tests = classes.map((each) => `${id} == ${this.classIds.get(each)}`);
    return tests.length === 0 ? "false" : `(${tests.join(" || ")})`;
  }

  /** The C name of a build-time array, which goes to flash. */
  table(identity: object, table: Table, wish: string = classOf(table)): string {
    const entry = this.tables.get(identity) ?? { name: this.names.global("table", wish), table };
    this.tables.set(identity, entry);
    return entry.name;
  }
}

function indexIn<Item>(list: Item[], item: Item): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}

function listIndexIn(lists: (readonly string[])[], items: readonly string[]): number {
  const isSame = (list: readonly string[]): boolean =>
    list.length === items.length && list.every((item, i) => item === items[i]);
  return indexIn(lists, lists.find(isSame) ?? items);
}
