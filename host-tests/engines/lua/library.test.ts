import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { crc32 } from "../../../src/core/crc32.ts";
import { FrameDecoder, uiFrame } from "../../../src/core/hdlc.ts";
import { Status, statusName } from "../../../src/core/status.ts";
import { tokenHash } from "../../../src/core/token-hash.ts";
import { tokenizeToBuffer } from "../../../src/core/tokenize.ts";
import { argumentKinds, parseFormat } from "../../../src/formats/tokens/format.ts";
import { toHex } from "../../support/bytes.ts";
import {
  builtLibrary,
  luaFloat,
  luaHex,
  luaInteger,
  luaLines,
  luaString,
} from "../../support/lua.ts";
import { readVectors, testWithShared } from "../../support/shared.ts";

const { folder, run, evaluate } = builtLibrary();
const vectorTest = testWithShared(test);
const sample = (arbitrary, numRuns = 300) => fc.sample(arbitrary, { seed: 54, numRuns });

/** Each case is a Lua expression and what it must print. */
function expectAll(cases: [string, unknown][]) {
  assert.ok(cases.length > 0);
  const printed = evaluate(cases.map(([expression]) => expression));
  cases.forEach(([expression, expected], i) => assert.is(printed[i], String(expected), expression));
}

const showEvents = (events) =>
  events
    .map(({ status, address, control, payload }) =>
      status === "OK" ? `${BigInt.asIntN(64, BigInt(address))}:${control}:${payload}` : status,
    )
    .join(" ");

/** Each case is a stream, a buffer size and its events, which no chunking may change. */
function expectDecoded(cases: [string, number, object[]][]) {
  const lines = run(`local function decode(stream, bufferSize)
      for _, step in ipairs { 1, 7, #stream + 1 } do
        local decoder, shown = hdlc.decoder(bufferSize), {}
        for i = 1, #stream, step do
          for _, e in ipairs(decoder:process(stream:sub(i, i + step - 1))) do
            shown[#shown + 1] = e.payload and e.address .. ":" .. e.control .. ":" .. hex(e.payload) or e.status
          end
        end
        print(table.concat(shown, " "))
      end
    end
    ${cases.map(([stream, size]) => `decode(${luaHex(stream)}, ${size})`).join("\n")}`);
  assert.equal(
    lines,
    cases.flatMap(([, , events]) => Array(3).fill(showEvents(events))),
  );
}

test("small cases", () => {
  expectAll([
    [`hex(hdlc.uiFrame(82, "~}"))`, toHex(uiFrame(82, Uint8Array.of(0x7e, 0x7d)))],
    [`hdlc.uiFrame(1.0, "") == hdlc.uiFrame(hdlc.LOG_ADDRESS, "")`, true],
    [`hdlc.crc32("123456789")`, 0xcbf43926],
    [`hdlc.maxEncodedFrameSize(10), hdlc.maxSafePayloadSize(52.0)`, "51\t10"],
    [
      `tokenizer.tokenHash("a"), tokenizer.tokenHash("ab", 1)`,
      `${1 + 97 * 65599}\t${2 + 97 * 65599}`,
    ],
    [
      `hex(tokenizer.encoder("%d %u %s %f", { token = 1 })(-1, true, "hi", 1))`,
      "0100000001020268690000803f",
    ],
    [`hex(tokenizer.encoder("%s %s", { token = 0 })(nil, 12))`, "00000000044e554c4c023132"],
    [`hex(tokenizer.encoder("%s%d", { token = 0, maxSize = 7 })("abc", 1))`, "00000000826162"],
    [`hex(tokenizer.encoder("%f%f", { token = 0 })(0/0, -(0/0)))`, "000000000000c07f0000c07f"],
    [
      `hex(tokenizer.encoder("%lld", { token = 0 })(math.mininteger))`,
      `00000000${"ff".repeat(9)}01`,
    ],
    [`tokenizer.prefixedBase64(""), tokenizer.prefixedBase64("\\255abcd")`, "$\t$/2FiY2Q="],
    [`purslane.statusName(15), purslane.statusName(-1)`, "DATA_LOSS\tINVALID STATUS"],
  ]);
});

const bytes = fc.oneof(
  fc.uint8Array({ maxLength: 500, size: "max" }),
  fc.array(fc.constantFrom(0x7e, 0x7d, 0x5e, 0)).map((each) => Uint8Array.from(each)),
);
const address = fc
  .tuple(fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(0n, 63n))
  .map(([n, by]) => n >> by);

test("frames, CRCs, hashes and Base64 agree with Node", () => {
  expectAll(
    sample(fc.tuple(address, bytes, fc.string({ unit: "binary" }))).flatMap(
      ([to, payload, text]) => [
        [
          `hex(hdlc.uiFrame(${luaInteger(to)}, ${luaString(payload)}))`,
          toHex(uiFrame(to, payload)),
        ],
        [`hdlc.crc32(${luaString(payload)})`, crc32(payload)],
        [`tokenizer.tokenHash(${luaString(text)})`, tokenHash(text)],
        [
          `tokenizer.prefixedBase64(${luaString(payload)})`,
          `$${Buffer.from(payload).toString("base64")}`,
        ],
      ],
    ),
  );
});

test("damaged streams decode as in Node", () => {
  const frame = fc.tuple(address, bytes).map(([to, payload]) => uiFrame(to, payload));
  const stream = fc.array(fc.oneof(frame, frame, bytes), { maxLength: 5 }).map(Buffer.concat);
  const cases = sample(fc.tuple(stream, fc.nat(600)), 100).map(([input, size]) => {
    const decoder = new FrameDecoder(new Uint8Array(size));
    const events = [];
    for (let position = 0; position < input.length;) {
      position = decoder.process(input, position, input.length);
      if (decoder.status === Status.Unavailable) continue;
      events.push({
        status: statusName(decoder.status),
        address: (BigInt(decoder.addressHigh) << 32n) | BigInt(decoder.addressLow),
        control: decoder.control,
        payload: toHex(decoder.payload()),
      });
    }
    return [toHex(input), size, events];
  });
  assert.is(new Set(cases.flatMap(([, , events]) => events.map(({ status }) => status))).size, 3);
  expectDecoded(cases);
});

test("messages agree with Node, whole and cut", () => {
  const argument = fc.oneof(
    fc.integer().map((n) => ["%d", n, n]),
    fc.nat(2 ** 32 - 1).map((n) => ["%08x", n, n]),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((n) => ["%lld", n, luaInteger(n)]),
    fc.double({ noNaN: true }).map((x) => ["%g", x, luaFloat(x)]),
    fc.float({ noNaN: true }).map((x) => ["%.2f", x, luaFloat(x)]),
    fc.string({ unit: "binary", maxLength: 60, size: "max" }).map((s) => ["%s", s, luaString(s)]),
  );
  expectAll(
    sample(fc.tuple(fc.array(argument), fc.nat(60))).flatMap(([args, maxSize]) => {
      const format = args.map(([specifier]) => specifier).join(" ");
      const values = args.map(([, , source]) => source);
      const inNode = (size: number) => {
        const buffer = new Uint8Array(size);
        const end = tokenizeToBuffer(buffer, format, ...args.map(([, value]) => value));
        return toHex(buffer.subarray(0, end));
      };
      return [
        [`hex(tokenizer.encode(${[`"${format}"`, ...values]}))`, inNode(2000)],
        [
          `hex(tokenizer.encoder("${format}", { maxSize = ${maxSize} })(${values}))`,
          inNode(maxSize),
        ],
      ];
    }),
  );
});

test("formats are read as the host reads them", () => {
  const maybe = (...choices: string[]) => fc.constantFrom("", "", ...choices);
  const specifier = fc.tuple(
    maybe("x"),
    fc.constant("%"),
    maybe("-", "+", " ", "#", "0", "-0"),
    maybe("8", "*", "1024", "1025"),
    maybe(".", ".3", ".*", ".1025"),
    maybe("h", "hh", "l", "ll", "j", "z", "L", "lll"),
    fc.constantFrom(..."csdioxXufFeEaAgGnp%q "),
  );
  const formats = fc.array(specifier, { maxLength: 3 }).map((parts) => parts.flat().join(""));
  // A value of each kind that no other kind accepts or encodes alike.
  const PROBES = {
    int32: ["1", "02"],
    int64: ["1 << 40", "808080808040"],
    float: ["0.5", "0000003f"],
    string: ['"s"', "0173"],
  };
  expectAll(
    sample(formats, 1500).map((format) => {
      const specifiers = parseFormat(format).filter((part) => typeof part !== "string");
      if (specifiers.some(({ problem }) => problem))
        return [`(pcall(tokenizer.encoder, "${format}"))`, false];
      const probes = specifiers.flatMap(argumentKinds).map((kind) => PROBES[kind]);
      const call = `tokenizer.encoder("${format}")(${probes.map(([value]) => value)})`;
      return [`hex(${call}:sub(5))`, probes.map(([, encoded]) => encoded).join("")];
    }),
  );
});

test("a bad argument is named, at the line of the call", () => {
  const log = (more = "") => `purslane.logger { write = print, ${more} }`;
  const cases = [
    [`hdlc.uiFrame("1", "")`, "uiFrame: address must be an integer, got string"],
    [`hdlc.uiFrame(1.5, "")`, "uiFrame: address must be an integer, got 1.5"],
    [`hdlc.uiFrame(1)`, "uiFrame: payload must be a string, got nil"],
    [
      `hdlc.decoder(1 << 40)`,
      "decoder: bufferSize must be an integer from 0 to 1048576, got 1099511627776",
    ],
    [`hdlc.decoder(8).process("x")`, "process: call it with a colon, as in object:process(...)"],
    [`hdlc.decoder(8):process(7)`, "process: bytes must be a string, got 7"],
    [
      `hdlc.maxSafePayloadSize(-1)`,
      "maxSafePayloadSize: frameSize must be an integer from 0 to 4294967295, got -1",
    ],
    [`tokenizer.tokenHash({})`, "tokenHash: text must be a string, got table"],
    [`tokenizer.encode("%d")`, "encode: the format takes 1 value, got 0"],
    [`tokenizer.encode("%q", nil)`, "encode: the format takes 0 values, got 1"],
    [`tokenizer.encode("%s%d", 1, 0.5)`, "encode: value 2, for %d, must be an integer, got 0.5"],
    [
      `tokenizer.encode("%d", 1 << 31)`,
      "encode: value 1, for %d, must be a 32-bit integer (for 64 bits, use %lld), got 2147483648",
    ],
    [`tokenizer.encoder("%f")("1")`, "encoder: value 1, for %f, must be a number, got string"],
    [`tokenizer.encoder("%#s")`, "encoder: bad specifier %#s: the '#' flag does not apply"],
    [`tokenizer.encoder(("%d"):rep(15))`, "encoder: a message takes 14 values at most; split it"],
    [`tokenizer.encoder("", { size = 3 })`, "encoder: there is no option 'size'"],
    [`purslane.logger(print)`, "logger: options must be a table, got function"],
    [`purslane.logger {}`, "logger: write must be a function, got nil"],
    [log("module = 1"), "logger: module must be a string, got 1"],
    [
      log('level = "loud"'),
      "logger: level must be one of debug, info, warn, error, critical, got 'loud'",
    ],
    [`${log()}.info("x")`, "info: call it with a colon, as in object:info(...)"],
    [`${log()}:warn("%n")`, "warn: bad specifier %n: it is not supported"],
    [`${log()}:error("%d", nil)`, "error: value 1, for %d, must be an integer, got nil"],
    [
      `${log("clock = function() end")}:info("x")`,
      "info: the clock's result must be an integer, got nil",
    ],
  ];
  assert.equal(
    evaluate(cases.map(([call]) => `select(2, pcall(function() ${call} end))`)),
    cases.map(([, message], index) => `stdin:${index + 1}: ${message}`),
  );
});

test("the file needs no io, os or debug, and neither reads nor sets a global of the user's", () => {
  const lines = luaLines(
    folder,
    `local allowed = { require = false }
    for name in ("error getmetatable ipairs math pairs select setmetatable string table tonumber tostring type"):gmatch("%S+") do
      allowed[name] = _G[name]
    end
    local function refuse(_, name) error("touched the global " .. name, 2) end
    local purslane = loadfile("purslane.lua", "t", setmetatable(allowed, { __index = refuse, __newindex = refuse }))()
    local decoder = purslane.hdlc.decoder(64)
    local function write(bytes) print(decoder:process(bytes)[1].status) end
    purslane.logger { write = write, clock = os.clock }:info("%s %f", "a", 1)
    for _, table_ in ipairs { purslane, purslane.hdlc, purslane.tokenizer } do
      local names = {}
      for name in pairs(table_) do names[#names + 1] = name end
      table.sort(names)
      print(table.concat(names, " "))
    end`,
  );
  assert.equal(lines, [
    "OK",
    "hdlc logger statusName tokenizer",
    "LOG_ADDRESS RPC_ADDRESS crc32 decoder maxEncodedFrameSize maxEncodedFrameSizeFor maxSafePayloadSize requiredBufferSizeForFrameSize uiFrame",
    "encode encoder prefixedBase64 tokenHash",
  ]);
});

test("a Lua with 32-bit integers is refused", () => {
  assert.throws(
    () => luaLines(folder, `math.maxinteger = 0x7fffffff require("purslane")`),
    /needs Lua 5.4 with 64-bit integers/,
  );
});

vectorTest("hdlc-encode vectors", () => {
  expectAll(
    readVectors("hdlc-encode").cases.map(({ address, payload, frame }) => [
      `hex(hdlc.uiFrame(${luaInteger(address)}, ${luaHex(payload)}))`,
      frame,
    ]),
  );
});

vectorTest("hdlc-decode vectors", () => {
  const { cases, bounded } = readVectors("hdlc-decode");
  const asCpp = (event) => (event.status === "OK" ? event : { status: "DATA_LOSS" });
  expectDecoded([
    ...cases.map(({ stream, frames, cpp }) => [stream, 4096, (cpp ?? frames).map(asCpp)]),
    ...bounded.map(({ stream, bufferSize, frames }) => [stream, bufferSize, frames]),
  ]);
});

vectorTest("hdlc-sizes vectors", () => {
  const { cases, exact } = readVectors("hdlc-sizes");
  expectAll([
    ...cases.flatMap(({ n, ...sizes }) =>
      Object.entries(sizes).map(([name, size]) => [`hdlc.${name}(${n})`, size]),
    ),
    ...exact.map(({ address, payload, maxEncodedFrameSize }) => [
      `hdlc.maxEncodedFrameSizeFor(${luaInteger(address)}, ${luaHex(payload)})`,
      maxEncodedFrameSize,
    ]),
  ]);
});

vectorTest("token-hash vectors", () => {
  expectAll(
    readVectors("token-hash").cases.flatMap((each) => [
      [`tokenizer.tokenHash(${luaString(each.string)})`, each.token],
      ...[80, 96, 128, 256]
        .filter((limit) => `c${limit}` in each)
        .map((limit) => [
          `tokenizer.tokenHash(${luaString(each.string)}, ${limit})`,
          each[`c${limit}`],
        ]),
    ]),
  );
});

vectorTest("encode-args vectors", () => {
  const SPECIFIERS = { i32: "%d", u32: "%u", i64: "%lld", u64: "%llu", float: "%f", string: "%s" };
  const source = ({ type, value }) => {
    if (type === "string") return value === null ? "nil" : luaString(value);
    return type === "float" ? luaFloat(Number(value)) : luaInteger(value);
  };
  expectAll(
    readVectors("encode-args").cases.map(({ token, args, bufferSize, encoded }) => {
      const format = args.map(({ type }) => SPECIFIERS[type]).join("");
      const options = `{ token = ${token}, maxSize = ${bufferSize} }`;
      return [`hex(tokenizer.encoder("${format}", ${options})(${args.map(source)}))`, encoded];
    }),
  );
});

test.run();
