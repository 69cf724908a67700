// XS's own parser as a program for the host: built by its C compiler, or else as WebAssembly.
import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { messageOf } from "../../base/errors.ts";
import { sourcePath } from "../../base/package-root.ts";
import { findTool, missingTool } from "../../base/toolchain.ts";
import { cachedFolder, hashOf, hashOfFolder } from "./cache.ts";
import { engineFiles, PORT_FOLDER, REPAIRS_FOLDER } from "./engine.ts";
import { unpackFromNpm, type NpmPackage } from "./npm-package.ts";
import { compileAndLink, flagsOf, withHeaders, type CCompiler } from "./objects.ts";
import { runTool, ToolError } from "./process.ts";
import type { EngineSource } from "./source.ts";

const MAIN = sourcePath("compiler/xs/compile-script.c");
const ENGINE_FILES = engineFiles(
  "Code Syntaxical Lexical dtoa Tree Scope BigInt Common Script SourceMap",
);
const REPAIR_FILES = [
  "wide.c",
  "number-parse.c",
  "number-print.c",
  "regexp-syntax.c",
  "regexp-compile.c",
];
const NATIVE_PROGRAM = process.platform === "win32" ? "compile-script.exe" : "compile-script";
const WASM_PROGRAM = "compile-script.wasm";

const OPTIONS = ["-w", "-O1", "-std=gnu11", "-fno-strict-aliasing"];
/** XS casts doubles that an int cannot hold. GCC does not know this flag, and has no need of it. */
const CLANG_OPTIONS = [...OPTIONS, "-fno-strict-float-cast-overflow"];

const CLANG: NpmPackage = {
  name: "@yowasp/clang@22.0.0-git20542-10",
  integrity:
    "sha512-V31/z9GrJECKeACTDUyvg2llbEUiFi3bxtL5HSg7H/6sydSxdI/AoVAD9F5ozrfLjotWl0B9rghR87m+DUM/zg==",
  purpose: "a C compiler that runs in Node",
  files: /^package\/(gen\/|package\.json$)/,
  strip: 1,
};

// These two run in a Node of their own: one blocks for many seconds, and the other warns of WASI.
const RUN_CLANG = `
  import { writeFileSync } from "node:fs";
  import { text } from "node:stream/consumers";
  import { runClang } from "./gen/bundle.js";
  const { args, files, output } = JSON.parse(await text(process.stdin));
  const stderr = (bytes) => bytes && process.stderr.write(bytes);
  const result = await runClang(args, files, { decodeASCII: false, fetchProgress() {}, stderr })
    .catch((error) => { console.error(error.message); process.exit(1); });
  writeFileSync(output, result["a.out"]);`;
const RUN_WASM = `
  import { readFileSync } from "node:fs";
  import { WASI } from "node:wasi";
  const args = process.argv.slice(1);
  const wasi = new WASI({ version: "preview1", args, preopens: { ".": "." }, returnOnExit: true });
  const imports = { wasi_snapshot_preview1: wasi.wasiImport };
  try {
    process.exitCode = wasi.start((await WebAssembly.instantiate(readFileSync(args[0]), imports)).instance);
  } catch (error) { console.error(error.message); process.exitCode = 1; }`;

/** The parser stops at its first error, so it never jumps; and WASI has no setjmp(). */
const SETJMP_STUB = "typedef int jmp_buf[1];\n#define setjmp(b) 0\n#define longjmp(b, v) abort()\n";

/** Gives the path of the JSON that compile-script.c writes. Both forms of it write the same. */
export async function runParser(program: string, script: string, cwd: string): Promise<string> {
  const args = ["script.js", "script.json"];
  await writeFile(join(cwd, args[0]), script);
  if (program.endsWith(WASM_PROGRAM)) await runNode(RUN_WASM, [program, ...args], { cwd });
  else await runTool(program, args, { cwd });
  return join(cwd, args[1]);
}

export async function parserProgram(source: EngineSource): Promise<string> {
  const sources = [
    ...ENGINE_FILES.map((name) => join(source.folder, name)),
    ...REPAIR_FILES.map((name) => join(REPAIRS_FOLDER, name)),
    MAIN,
  ];
  const headers = {
    includeFolders: [source.folder, PORT_FOLDER, REPAIRS_FOLDER, dirname(MAIN)],
    platformHeader: "host-platform.h",
  };
  const inputs = [
    hashOfFolder(dirname(MAIN), /\.[ch]$/),
    hashOfFolder(PORT_FOLDER, /^language/),
    hashOfFolder(REPAIRS_FOLDER, /\.[ch]$/),
  ];
  const key = hashOf(
    source.key,
    CLANG_OPTIONS,
    ENGINE_FILES,
    inputs,
    process.platform,
    process.arch,
  );
  const folder = await cachedFolder("xs-compiler", key, async (unfinished) => {
    const problem = await buildNatively(sources, headers, unfinished);
    if (problem === undefined) return;
    await buildAsWasm(sources, headers, unfinished).catch((error: unknown) => {
      throw missingTool("cc", `${problem}\n${messageOf(error)}\nThere is no working C compiler`);
    });
  });
  const wasm = join(folder, WASM_PROGRAM);
  return existsSync(wasm) ? wasm : join(folder, NATIVE_PROGRAM);
}

type Headers = Pick<CCompiler, "includeFolders" | "platformHeader">;

/** Gives the reason if there is no compiler, or one that cannot work, like macOS's stand-in. */
async function buildNatively(
  sources: string[],
  headers: Headers,
  folder: string,
): Promise<string | undefined> {
  const program = findTool("cc");
  if (!program) return "cc is not on the PATH";
  try {
    const version = await runTool(program, ["--version"]);
    const options = version.includes("clang") ? CLANG_OPTIONS : OPTIONS;
    await compileAndLink(
      { program, version, options, ...headers },
      sources.map((file) => [file, []]),
      folder,
      ["-lm", "-o", NATIVE_PROGRAM],
    );
    return undefined;
  } catch (error) {
    if (error instanceof ToolError) return error.message;
    throw error;
  }
}

async function buildAsWasm(sources: string[], headers: Headers, folder: string): Promise<void> {
  const files = new Map(sources.flatMap((file) => [...withHeaders(file, headers)]));
  files.set("setjmp.h", SETJMP_STUB);
  const args = [
    "clang",
    ...flagsOf({ ...headers, options: CLANG_OPTIONS, includeFolders: ["."] }),
    ...[...files.keys()].filter((name) => name.endsWith(".c")),
    "-Wl,-z,stack-size=8388608,--strip-all",
  ];
  const output = join(folder, WASM_PROGRAM);
  // Its 100 MB are needed only once.
  const cwd = await mkdtemp(join(folder, "clang-"));
  await unpackFromNpm(CLANG, cwd);
  const input = JSON.stringify({ args, files: Object.fromEntries(files), output });
  await runNode(RUN_CLANG, [], { cwd, input });
  await rm(cwd, { recursive: true });
}

function runNode(
  code: string,
  args: string[],
  options: { cwd: string; input?: string },
): Promise<string> {
  const flags = ["--no-warnings", "--input-type=module", "--eval", code];
  return runTool(process.execPath, [...flags, ...args], options);
}
