// Finds the function that a place is in, and asks the native compiler about it.
import ts from "typescript";
import { loadProject } from "../../compiler/compile.ts";
import { Constants } from "../../compiler/constants/constants.ts";
import { nativeVerdict } from "../../compiler/native/compile.ts";
import type { Project } from "../../compiler/project.ts";
import type { ProjectSettings } from "../../compiler/settings.ts";
import { lineOf, walk } from "../../compiler/syntax.ts";
import { backend } from "../../compiler/xs/backend.ts";
import { findBoard } from "../../formats/boards.ts";
import type { Place } from "./places.ts";

type Line = Pick<Place, "file" | "line">;

export interface Advice {
  /** Empty if `@native` would take the function. */
  readonly obstacles: readonly Obstacle[];
  /** The lines that it would still leave to the engine. */
  readonly engineCalls?: readonly Line[];
}

export interface SourceFunction extends Place {
  /** Undefined for a module's top level, and for a package's JavaScript. */
  readonly declaration?: ts.Declaration;
}

export interface Obstacle {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

interface Span {
  readonly declaration: ts.Declaration;
  /** As the engine knows it, and with its class. */
  readonly name: string;
  readonly fullName: string;
  readonly first: number;
  readonly last: number;
}

function spanOf(node: ts.SignatureDeclaration): Span {
  const { parent } = node;
  const isHeld =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent);
  const declaration = isHeld ? parent : node;
  const owner = ts.isClassLike(declaration.parent) ? declaration.parent.name?.text : undefined;
  const own = ts.isConstructorDeclaration(node)
    ? "constructor"
    : (declaration.name?.getText() ?? "");
  return {
    declaration,
    name: own === "constructor" ? (owner ?? "") : own,
    fullName: owner ? `${owner}.${own}` : own || "(anonymous)",
    first: lineOf(node),
    last: node.getSourceFile().getLineAndCharacterOfPosition(node.end).line + 1,
  };
}

export class SourceFunctions {
  private readonly project: Project;
  private readonly constants: Constants;
  private readonly files: Map<string, ts.SourceFile>;
  private readonly spans = new Map<string, Span[]>();
  private readonly functions = new Map<string, SourceFunction>();

  constructor(settings: ProjectSettings) {
    this.project = loadProject(settings, backend.profile(findBoard(settings.board)));
    this.constants = new Constants(this.project);
    this.files = new Map(this.project.files.map((file) => [this.project.portablePath(file), file]));
  }

  /** One object for each function. */
  around(place: Place): SourceFunction {
    const { file, line, name, isNative } = place;
    const enclosing = this.spansIn(file).filter(({ first, last }) => first <= line && line <= last);
    // A line may hold several functions. The bundler numbers a name that two modules use.
    const span =
      enclosing.findLast(
        (each) =>
          [each.name, each.fullName].includes(name.replace(/\d+$/, "")) ||
          [each.name, each.fullName].includes(name),
      ) ??
      enclosing.findLast(({ declaration }) => name || ts.isConstructorDeclaration(declaration));
    const fullName =
      span?.fullName ?? (name || (this.files.has(file) ? "(top level)" : "(anonymous)"));
    const key = `${isNative} ${file} ${span?.first} ${fullName}`;
    let found = this.functions.get(key);
    if (!found) {
      found = {
        ...place,
        name: fullName,
        line: span?.first ?? (name ? line : 1),
        declaration: span?.declaration,
      };
      this.functions.set(key, found);
    }
    return found;
  }

  adviceOn({ declaration, file, line }: SourceFunction): Advice {
    const { project, constants } = this;
    if (!declaration)
      return { obstacles: [{ file, line, message: "move the work into a top-level function" }] };
    const placeOf = (node: ts.Node): Line => ({
      file: project.portablePath(node),
      line: lineOf(node),
    });
    const { obstacles, engineCalls } = nativeVerdict(project, constants, declaration);
    const places = new Map(engineCalls.map(placeOf).map((each) => [JSON.stringify(each), each]));
    return {
      obstacles: obstacles.map(({ node, message }) => ({ ...placeOf(node), message })),
      engineCalls: [...places.values()],
    };
  }

  textOf({ file, line }: Place): string {
    return this.files.get(file)?.text.split("\n", line)[line - 1]?.trim() ?? "";
  }

  private spansIn(path: string): Span[] {
    let spans = this.spans.get(path);
    if (spans) return spans;
    this.spans.set(path, (spans = []));
    const file = this.files.get(path);
    if (file)
      walk(
        file,
        (node) =>
          void (ts.isFunctionLike(node) && "body" in node && node.body && spans.push(spanOf(node))),
      );
    return spans;
  }
}
