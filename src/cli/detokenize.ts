import { createReadStream, createWriteStream, fstatSync, statSync, type Stats } from "node:fs";
import { pipeline } from "node:stream/promises";
import { Option, type Command } from "commander";
import { UserError } from "../base/errors.ts";
import { refuseToOverwrite } from "../base/output-file.ts";
import { safeText, warn } from "../base/terminal.ts";

interface Options {
  db: string[];
  output?: string;
  follow?: boolean;
  prefix?: string;
  showErrors?: boolean;
}

export function register(program: Command): void {
  program
    .command("detokenize")
    .description("replace $Base64 messages and nested tokens in text")
    .usage("--db <database>... [options] [file]")
    .argument("[file...]", "the text to read (default: standard input)")
    .requiredOption(
      "--db <database>",
      "a token database, ELF file or glob, with an optional #domain; may be repeated",
      (spec: string, specs: string[] = []) => [...specs, spec],
    )
    .option("-o, --output <file>", "write here instead of to standard output")
    .option("-f, --follow", "keep reading as the file grows")
    .option("-p, --prefix <character>", "what begins a token (default: $)")
    .option("-s, --show-errors", "print an argument that fails to decode as <[%d ERROR]>")
    .addOption(new Option("--show_errors").hideHelp().implies({ showErrors: true }))
    .action(detokenize);
}

async function detokenize(paths: string[], options: Options): Promise<void> {
  const { ReloadingDetokenizer } = await import("../host/tokens/reloading.ts");
  const { detokenizeStream } = await import("../host/tokens/text-filter.ts");
  const { followFile } = await import("../host/tokens/follow.ts");
  const { namesDatabase } = await import("../formats/tokens/files.ts");
  const { sourceFiles } = await import("../formats/tokens/sources.ts");
  const { output = "-", follow, prefix, showErrors } = options;

  // In `--db a.csv b.csv log.txt` the last path is the text, unless it is a database too.
  const last = paths.at(-1);
  const hasFile = last !== undefined && !namesDatabase(last);
  const file = hasFile ? last : "-";
  const db = [...options.db, ...(hasFile ? paths.slice(0, -1) : paths)];
  const read = statInput(file);
  if (output !== "-") refuseToOverwrite(output, [read, ...sourceFiles(db)]);
  const detokenizer = new ReloadingDetokenizer(db, {
    prefix,
    showErrors,
    onError: (error) => warn(`kept the old database: ${error.message}`),
  });
  if (detokenizer.database.size === 0) warn(`${db.join(", ")} holds no tokens`);

  const input = file === "-" ? process.stdin : follow ? followFile(file) : createReadStream(file);
  const text = detokenizeStream(detokenizer, input);
  if (output !== "-") await pipeline(text, createWriteStream(output));
  else
    await pipeline(process.stdout.isTTY ? forTerminal(text) : text, process.stdout, { end: false });

  const { refusedExpansions } = detokenizer;
  if (refusedExpansions > 0)
    warn(`nested tokens grew past the limit on ${refusedExpansions} line(s)`);
}

function statInput(file: string): Stats {
  const stats = file === "-" ? fstatSync(0) : statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new UserError(`${file}: no such file`);
  if (stats.isDirectory()) throw new UserError(`${file} is a directory`);
  return stats;
}

/** Spells out control characters. A CR is held back until it is known not to end a line. */
async function* forTerminal(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let held = "";
  for await (const chunk of chunks) {
    const text = (held + decoder.decode(chunk, { stream: true })).replaceAll("\r\n", "\n");
    held = text.endsWith("\r") ? "\r" : "";
    yield safeText(text.slice(0, text.length - held.length));
  }
  yield safeText(held + decoder.decode());
}
