// The TypeScript names in one generated module. Ours hold a `$`, which no name in a .proto can.
import protobuf from "protobufjs";
import { typesUsedBy } from "./check.ts";
import { moduleSpecifier, modulePathOf } from "./files.ts";
import { fullName, localName, type Declaration, type ProtoFile, type ProtoSet } from "./load.ts";

/** Keywords, and the globals and variables that generated code uses. */
const RESERVED = new Set(
  `any arguments as await bigint boolean break case catch class const continue debugger default
  delete do else enum eval export extends false finally for function if implements import in infer
  instanceof interface keyof let never new null number object package private protected public
  readonly return static string super switch symbol this throw true try typeof undefined unique
  unknown var void while with yield BigInt Record Uint8Array`.split(/\s+/),
);

/** Each name that a declaration gives rise to. */
const NAME_FORMS = {
  type: (name: string) => (RESERVED.has(name) ? `${name}$` : name),
  decode: (name: string) => `decode${name}`,
  encode: (name: string) => `encode${name}`,
  client: (name: string) => `${name}Client`,
};
type NameForm = keyof typeof NAME_FORMS;

function formsOf(declaration: Declaration): NameForm[] {
  if (declaration instanceof protobuf.Enum) return ["type"];
  return declaration instanceof protobuf.Type ? ["type", "decode", "encode"] : ["type", "client"];
}

export class ModuleScope {
  /** The file's own, then the well-known types that it uses: they have no module to come from. */
  readonly declarations: readonly Declaration[];
  readonly #aliases = new Map<ProtoFile, string>();

  constructor(
    private readonly set: ProtoSet,
    readonly file: ProtoFile,
  ) {
    const wellKnown = file.declarations.flatMap(typesUsedBy).filter((type) => !set.fileOf(type));
    this.declarations = [...file.declarations, ...new Set(wellKnown)];
    this.#refuseClashes();
  }

  name(declaration: Declaration, form: NameForm = "type"): string {
    const home = this.set.fileOf(declaration);
    const name = NAME_FORMS[form](
      home
        ? localName(home, declaration).replaceAll(".", "_")
        : fullName(declaration).replaceAll(".", "$"),
    );
    if (!home || home === this.file) return name;
    if (!this.#aliases.has(home)) this.#aliases.set(home, `$${this.#aliases.size + 1}`);
    return `${this.#aliases.get(home)}.${name}`;
  }

  /** Of the modules that `name` has referred to. */
  imports(): { alias: string; specifier: string }[] {
    return [...this.#aliases].map(([{ source }, alias]) => ({
      alias,
      specifier: moduleSpecifier(this.file.source.path, modulePathOf(source.path)),
    }));
  }

  #refuseClashes(): void {
    const owners = new Map<string, string>();
    for (const declaration of this.file.declarations) {
      const owner = localName(this.file, declaration);
      for (const name of formsOf(declaration).map((form) => this.name(declaration, form))) {
        if (owners.has(name)) {
          const problem = `${owner} and ${owners.get(name)} both need the TypeScript name ${name}`;
          throw this.file.source.error(owner, problem);
        }
        owners.set(name, owner);
      }
    }
  }
}
