// What the static page is given about a firmware: token databases, debug information, .proto files.
import protobuf from "protobufjs";
import { messageOf, UserError } from "../../base/errors.ts";
import type { ClientDefinition } from "../../core/rpc/definition.ts";
import { parseDebugInfo, type DebugInfo } from "../../formats/debug-info.ts";
import { TokenDatabase } from "../../formats/tokens/database.ts";
import { parseDatabase } from "../../formats/tokens/parse-database.ts";
import { decodeTextFile } from "../../formats/tokens/text-encoding.ts";

const MAX_FILE_BYTES = 256 * 1024 * 1024;

function servicesIn(namespace: protobuf.NamespaceBase): protobuf.Service[] {
  return namespace.nestedArray.flatMap((nested) => {
    if (nested instanceof protobuf.Service) return [nested];
    return nested instanceof protobuf.Namespace ? servicesIn(nested) : [];
  });
}

/** A browser sees no folders, so the files that are imported must be among `texts`. */
function parseServices(texts: Iterable<string>): ClientDefinition[] {
  const root = new protobuf.Root();
  const imports = [...texts].flatMap((text) => protobuf.parse(text, root).imports ?? []);
  for (const name of new Set(imports)) root.addJSON(protobuf.common.get(name)?.nested ?? {});
  root.resolveAll();
  const schema = root.toJSON();
  return servicesIn(root).map(({ fullName }) => ({ name: fullName.slice(1), schema }));
}

/** A file replaces an earlier one of its name. */
export class ProjectFiles {
  database = new TokenDatabase();
  services: ClientDefinition[] = [];
  private readonly databases = new Map<string, TokenDatabase>();
  private readonly builds = new Map<string, DebugInfo>();
  private protos = new Map<string, string>();

  get debugInfo(): DebugInfo[] {
    return [...this.builds.values()];
  }

  get names(): string[] {
    return [...this.databases.keys(), ...this.builds.keys(), ...this.protos.keys()];
  }

  /** Takes the files that it can. Returns what is wrong with the others. */
  async add(files: readonly File[]): Promise<string[]> {
    const problems: string[] = [];
    const protos = new Map(this.protos);
    for (const file of files) {
      try {
        if (file.size > MAX_FILE_BYTES) throw new UserError("it is larger than 256 MB");
        const bytes = new Uint8Array(await file.arrayBuffer());
        if (/\.proto$/i.test(file.name)) protos.set(file.name, decodeTextFile(bytes));
        else if (!/\.debug\.json$/i.test(file.name))
          this.databases.set(file.name, parseDatabase(bytes));
        else
          this.builds.set(
            file.name,
            parseDebugInfo("this", () => decodeTextFile(bytes)),
          );
      } catch (error) {
        problems.push(`${file.name}: ${messageOf(error)}`);
      }
    }
    this.database = TokenDatabase.merge([...this.databases.values()]);
    try {
      this.services = parseServices(protos.values());
      this.protos = protos;
    } catch (error) {
      problems.push(
        `.proto: ${messageOf(error)}; choose a file together with those that it imports`,
      );
    }
    return problems;
  }
}
