// Files that the device's codecs refuse, and imports from other roots.
import assert from "node:assert/strict";
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { generateProtoModules } from "../../../src/compiler/proto/index.ts";
import { describeMethod, loadMethods } from "../../../src/host/rpc/catalog.ts";
import { decodeJson, encodeJson } from "../../../src/host/rpc/json.ts";
import { purslane } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";

const SERVICE = "service S { rpc Do(M) returns (M); }";
const methodOf = (text: string) =>
  loadMethods([join(scratchFolder({ "a.proto": `${text}\n${SERVICE}` }), "a.proto")]).at(-1);

/** The bytes are worked out from the encoding's specification. */
function travels(text: string, json: object, hex: string, shown = json) {
  const { request, response } = methodOf(text);
  assert.equal(Buffer.from(encodeJson(request, JSON.stringify(json))).toString("hex"), hex);
  assert.deepEqual(decodeJson(response, Buffer.from(hex, "hex")), shown);
}

test("maps", () => {
  const text = 'syntax = "proto3"; message M { map<string, float> a = 1; map<sint64, M> b_c = 2; }';
  travels(text, { a: { x: 0.1 }, bC: {} }, "0a080a017815cdcccc3d");
  travels(text, { bC: { "-2": {} } }, "120408031200", { a: {}, bC: { "-2": { a: {}, bC: {} } } });
  assert.match(describeMethod(methodOf(text)), /{a: map<string, float>, bC: map<sint64, M>}/);
});

test("proto2, with presence, defaults, groups and extensions", () => {
  const text = `package p; enum E { ONE = 1; }
    message M {
      required E e = 1; optional int32 n = 2 [default = 7]; repeated int32 r = 3;
      optional group G = 4 { optional bool on = 1; }
      extensions 10 to 20;
    }
    extend M { optional int32 more_data = 10; }`;
  travels(text, { e: "ONE", r: [1, 2] }, "080118011802");
  travels(text, { e: "ONE", n: 0, r: [], g: { on: true } }, "0801100023080124");
  travels(text, { e: "ONE", r: [], "[p.more_data]": 5 }, "08015005");
  assert.throws(() => encodeJson(methodOf(text).request, "{}"), /M lacks its required field e;/);
});

test("editions, Google's types and options of one's own", () => {
  travels('edition = "2023"; message M { int32 a = 1; int32 b = 2; }', { a: 0 }, "0800");
  const text = `syntax = "proto3";
    import "google/protobuf/struct.proto"; import "google/protobuf/any.proto";
    import "google/protobuf/descriptor.proto"; import "google/api/annotations.proto";
    extend google.protobuf.FieldOptions { string unit = 5000; }
    message M { google.protobuf.Value v = 1 [(unit) = "V"]; google.protobuf.Any constructor_ = 2; }`;
  travels(text, { v: true }, "0a022001");
});

test("a fault in the file or in the request has its line", () => {
  assert.throws(() => methodOf("message M {\n\n optional Gone a = 1; }"), /a.proto:3: M.a: .*Gone/);
  const { request } = methodOf("message M { optional int32 a = 1; }");
  assert.throws(() => encodeJson(request, '{\n"a": 1,\n}'), /line 3: not valid JSON/);
});

const ROOTED = {
  "app/pump.proto": `syntax = "proto3"; import "common/m.proto"; ${SERVICE}`,
  "lib/common/m.proto": 'syntax = "proto3"; import "units.proto"; message M { Litres l = 1; }',
  "more/units.proto": 'syntax = "proto3"; message Litres { float value = 1; }',
  "units.proto": "What lies above the file loses to a root.",
};

test("-I gives import roots, which later builds find again", () => {
  const cwd = scratchFolder(ROOTED);
  assert.match(
    purslane(["proto", "app/pump.proto"], { cwd }).stderr,
    /pump.proto:1: cannot find.* -I/,
  );
  const listed = purslane(["rpc", "-Ilib:app", "--proto_path=more", "--proto", "pump.proto"], {
    cwd,
  });
  assert.match(listed.stdout, /^S.Do {l: Litres}/m, listed.stderr);
  assert.equal(
    purslane(["proto", "-I", "lib", "-I", "more", "app/pump.proto"], { cwd }).stderr,
    "",
  );

  const moved = join(scratchFolder(), "clone");
  renameSync(cwd, moved);
  const modules = generateProtoModules(join(moved, "app/pump.proto"));
  assert.equal(modules.length, 3);
  for (const { path, text } of modules) assert.equal(readFileSync(path, "utf8"), text);
  assert.match(modules[0].text, /from "..\/lib\/common\/m.pb.ts"/);
});

test("nanopb's options, in a file or inline, are said to be ignored", () => {
  const cwd = scratchFolder({
    "a.proto": 'syntax = "proto3";\nmessage M {\n  string s = 1 [(nanopb).max_size = 8];\n}',
    "a.options": "M.s max_size:8\n",
  });
  const { stderr, status } = purslane(["proto", "a.proto"], { cwd });
  assert.match(
    stderr,
    /^purslane: a.options is ignored.*\npurslane: a.proto:3: \(nanopb\).max_size is ignored.*\n$/,
  );
  assert.equal(status, 0);
});

test.run();
