import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { test } from "uvu";
import { generateProtoModules, refreshProtoModule } from "../../../src/compiler/proto/index.ts";
import { UserError } from "../../../src/base/errors.ts";
import { sourcePath } from "../../../src/base/package-root.ts";
import { decodeMessage } from "../../../src/host/rpc/messages.ts";
import { methodsOf } from "../../../src/host/rpc/methods.ts";
import { purslane } from "../../support/cli.ts";
import { encodeWith, importProto, TEST_PROTO } from "../../support/proto.ts";
import { scratchFolder } from "../../support/scratch.ts";

const SYNTAX = 'syntax = "proto3";\n';

const IMPORTS = {
  "api/main.proto": `${SYNTAX}package api;
    import "common/units.proto";
    import "options.proto";
    import "google/protobuf/empty.proto";
    import "google/protobuf/timestamp.proto";
    message Reading {
      units.Length length = 1 [(opt.note) = "a;{b"];
      .units.Unit unit = 2;
      google.protobuf.Timestamp at = 3;
    }
    service Ruler { rpc LEDMeasure(google.protobuf.Empty) returns (Reading); }`,
  "common/units.proto": `${SYNTAX}package units;
    enum Unit { option allow_alias = true; METRE = 0; FOOT = 1; PIED = 1; }
    message Length { uint32 value = 1; }`,
  "api/options.proto": `syntax = "proto2"; package opt;
    import "google/protobuf/descriptor.proto";
    extend google.protobuf.FieldOptions { optional string note = 5000; }`,
};

const AWKWARD = `${SYNTAX}
  // */ throw new Error("ran"); /* @native \u2028 \x1b[2J
  message class { int32 default = 1; bytes data = 2; int64 big = 3; Record empty = 4; }
  message Uint8Array {} message BigInt {} message Record {} message undefined {}
  enum void { delete = 0; }
  service export { rpc New(class) returns (undefined); }`;

function generate(files) {
  const folder = scratchFolder({ "package.json": '{"type":"module"}', ...files });
  refreshProtoModule(join(folder, Object.keys(files)[0]));
  return folder;
}

test("our own generated modules are current", () => {
  const protos = readdirSync(sourcePath(""), { recursive: true }).filter((name) =>
    name.endsWith(".proto"),
  );
  assert.ok(protos.length >= 3);
  for (const { path, text } of protos.flatMap((name) => generateProtoModules(sourcePath(name)))) {
    assert.equal(readFileSync(path, "utf8"), text, `run purslane proto for ${path}`);
  }
});

test("imports are found upwards; files that only declare options get no module", async () => {
  const folder = generate(IMPORTS);
  assert.ok(existsSync(join(folder, "common/units.pb.ts")));
  assert.ok(!existsSync(join(folder, "api/options.pb.ts")));

  const pb = await importProto(IMPORTS);
  const [method] = methodsOf(pb.RulerClient);
  assert.equal(method.handlerName, "ledMeasure");
  const reading = { length: { value: 7 }, unit: 1, at: { seconds: 5n, nanos: 6 } };
  assert.deepEqual(decodeMessage(method.response, encodeWith(pb.encodeReading, reading)), reading);
});

test("two files may import each other", async () => {
  const pb = await importProto({
    "a.proto": `${SYNTAX}import "b.proto"; message A { B b = 1; }`,
    "b.proto": `${SYNTAX}import "a.proto"; message B { A a = 1; }`,
  });
  assert.deepEqual(encodeWith(pb.encodeA, { b: { a: {} } }), Uint8Array.of(10, 2, 10, 0));
});

test("names, comments and file names stay text", async () => {
  const pb = await importProto({ "it's\u2028a $name.proto": AWKWARD });
  assert.deepEqual(encodeWith(pb.encodeclass, { default: 1 }), Uint8Array.of(8, 1));
  const [{ text }] = generateProtoModules(join(generate({ "a.proto": AWKWARD }), "a.proto"));
  assert.doesNotMatch(text, /@native|[^\n -~]/);
});

test("generated modules type-check, and their types hold handlers and callers to the .proto", () => {
  const usage = `
    import { implement } from ${JSON.stringify(sourcePath("core/rpc/service.ts"))};
    import type { RpcClient } from ${JSON.stringify(sourcePath("host/rpc/client.ts"))};
    import { Color, Maths, MathsClient } from "./test.pb.ts";
    export const service = implement(Maths, {
      mirror: (request) => ({ plain: { f16Value: Color.RED, f8Value: request.plain?.f8Value } }),
      double: async ({ value }) => ({ value }),
      count: (_request, call) => call.closed(),
      // @ts-expect-error a client stream has no write
      sum: (call) => (call.write({}), {}),
      // @ts-expect-error value is a number
      negate: (call) => call.write({ value: "1" }),
    });
    // @ts-expect-error every method needs a handler
    implement(Maths, {});
    export async function use(client: RpcClient): Promise<number> {
      const maths = client.service(MathsClient);
      // @ts-expect-error the device's definition holds no schema
      client.service(Maths);
      // @ts-expect-error no such field
      await maths.double({ valeu: 1 });
      // @ts-expect-error a 64-bit field is a bigint
      await maths.mirror({ plain: { f8Value: 1 } });
      for await (const { value } of maths.negate([{ value: 1 }])) return value;
      return (await maths.sum([])).value;
    }`;
  const folder = generate({ "test.proto": TEST_PROTO, "usage.ts": usage, "odd.proto": AWKWARD });
  refreshProtoModule(join(folder, "odd.proto"));
  const roots = ["usage.ts", "odd.pb.ts"].map((name) => join(folder, name));
  roots.push(join(generate(IMPORTS), "api/main.pb.ts"));
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: assert.fail };
  const { options } = ts.getParsedCommandLineOfConfigFile(sourcePath("../tsconfig.json"), {}, host);
  const program = ts.createProgram(roots, {
    ...options,
    rootDir: "/",
    noEmit: true,
    rewriteRelativeImportExtensions: false,
    allowImportingTsExtensions: true,
  });
  const problems = program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.includes("purslane-test-"))
    .flatMap((file) => ts.getPreEmitDiagnostics(program, file))
    .map(
      ({ file, messageText }) =>
        `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
  assert.deepEqual(problems, []);
});

const REFUSALS = [
  ["message A {\n  map<string, int32> by_name = 1;\n}", /:3: A.by_name: map fields are not/],
  ["message A { message B {\n\n Nope x = 1; } }", /:4: A.B.x: there is no type Nope/],
  ["message A { message B {} }\nmessage C { B b = 1; }", /:3: C.b: there is no type B/],
  ["message A {\n  extensions 100 to 199;\n}", /:3: extensions are not supported/],
  ["\nextend Other { int32 x = 100; }", /:3: extensions are not supported/],
  ["message A {\n repeated group G = 1 { optional int32 x = 1; }\n}", /:3: A.G: groups are not/],
  ["message A {\n  int32 x = 1 [default = 4];\n}", /:3: A.x: default values are not/],
  ["message A {\n  required int32 x = 1;\n}", /:3: illegal token 'required'/],
  [
    'import "google/protobuf/any.proto";\nmessage A { google.protobuf.Any a = 1; }',
    /:3: .*Any is not/,
  ],
  ['\nimport "gone.proto";', /:3: cannot find "gone.proto"/],
  ["message A {\n  int32 x = 1\n}", /:4: illegal token '}', ';' expected/],
  ["message A {\n  int32 x = 1;\n  int32 y = 1;\n}", /:4: duplicate id 1/],
  ["message A {\n  int32 a_b = 1;\n  int32 aB = 2;\n}", /:4: duplicate name 'aB'/],
  ["message A {\n  int32 x = 0;\n}", /:3: A.x: field numbers run from 1/],
  [
    "message A {\n  oneof o {\n int32 to_string = 1; } }",
    /:4: A.to_string: every JavaScript object/,
  ],
  ["message A { message B {} }\nmessage A_B {}", /:3: A_B and A.B both need the TypeScript name/],
  ["\nenum E { A = 1; }", /:3: E: an enum's first value must be 0/],
  ["enum E { A = 0; }\nservice S {\n rpc M(E) returns (E); }", /:4: S.M: E is an enum/],
  [
    "message A {}\nservice S { rpc Go(A) returns (A);\n rpc go(A) returns (A); }",
    /:4: S.go: .* as Go/,
  ],
  ['message A { int32 x = 1 [note = "open\n]; }', /:2: illegal/],
].map(([body, expected]) => [SYNTAX + body, expected]);

for (const [text, expected] of [
  ...REFUSALS,
  ['\nsyntax = "proto2";\nmessage A {}', /:2: proto2 is not supported/],
  ['edition = "2023";\nmessage A {}', /:1: edition 2023 is not supported/],
  ["message A { int32 x = 1; }", /:1: the file must begin with syntax = "proto3"/],
  [Uint8Array.of(0x2f, 0x2f, 0xe9), /:1: the file is not valid UTF-8/],
]) {
  test(`refuses with ${expected}`, () => {
    const folder = scratchFolder({ "bad.proto": text });
    assert.throws(
      () => refreshProtoModule(join(folder, "bad.proto")),
      (error) => {
        assert.ok(error instanceof UserError, error);
        assert.match(error.message, RegExp(`bad\\.proto${expected.source}`));
        return true;
      },
    );
    assert.deepEqual(readdirSync(folder), ["bad.proto"]);
  });
}

test("a file saved with a BOM, CRLF or as UTF-16 gives the same module", () => {
  const text = `${SYNTAX}// Größe\nmessage A {\n  int32 x = 1; // in mm\n}\n`;
  const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
  const [clean, ...others] = [text, windows, Buffer.from(windows, "utf16le")].map((content) =>
    readFileSync(join(generate({ "a.proto": content }), "a.pb.ts"), "utf8"),
  );
  assert.match(clean, /\/\*\* Größe \*\/[^]*\/\*\* in mm \*\//);
  assert.deepEqual(others, [clean, clean]);
});

test("a module is rewritten only when it changes, and never if it is not ours", () => {
  const folder = generate({ "a.proto": `${SYNTAX}message A {}` });
  const [proto, module] = [join(folder, "a.proto"), join(folder, "a.pb.ts")];
  const { ino } = statSync(module);
  refreshProtoModule(proto);
  assert.equal(statSync(module).ino, ino);
  writeFileSync(proto, `${SYNTAX}message B {}`);
  refreshProtoModule(proto);
  assert.match(readFileSync(module, "utf8"), /decodeB/);
  writeFileSync(module, "export const mine = 1;");
  assert.throws(() => refreshProtoModule(proto), /a.pb.ts was not generated by Purslane/);
  assert.equal(readFileSync(module, "utf8"), "export const mine = 1;");
});

test("purslane proto writes the module, or says why not", () => {
  const cwd = scratchFolder({ "a.proto": `${SYNTAX}message A {}`, "b.proto": `${SYNTAX}oops` });
  const { status, stderr } = purslane(["proto", "a.proto", "b.proto"], { cwd });
  assert.ok(existsSync(join(cwd, "a.pb.ts")));
  assert.equal(stderr, "purslane: b.proto:2: illegal token 'oops'\n");
  assert.equal(status, 1);
});

test.run();
