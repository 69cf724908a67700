import { uiFrame } from "../../src/core/hdlc.ts";
import { formatCsv } from "../../src/formats/tokens/csv.ts";
import { TokenDatabase } from "../../src/formats/tokens/database.ts";

const ours = (format: string, level: string, module: string, more = "") =>
  `■msg♦${format}■level♦${level}■module♦${module}■file♦src/${module}.ts${more}`;

/** The strings of an imaginary firmware. Each one's token is 0xa0b0c000 plus its place, from 1. */
const STRINGS = {
  hello: "hello",
  count: "count %d",
  say: "%s",
  tick: ours("tick %d", "INFO", "main", "■time_us♦%llu"),
  hot: ours("too hot", "WARN", "sensor"),
  trace: ours("heard %s", "DEBUG", "radio"),
  crash: ours("%s", "FATAL", "crash"),
  lost: ours("%u logs dropped", "WARN", "purslane", "■dropped♦%u"),
  boot: ours("boot, build %08x", "INFO", "purslane", "■build♦%08x"),
  pigweed: "■msg♦valve %d■module♦tank■file♦tank.cc■zone♦north",
};
type Name = keyof typeof STRINGS;

export const tokenOf = (name: Name) => 0xa0b0c001 + Object.keys(STRINGS).indexOf(name);

export const TOKENS_CSV = formatCsv(
  new TokenDatabase([
    ...Object.entries(STRINGS).map(([name, text]) => ({ token: tokenOf(name), domain: "", text })),
    { token: 0x1234, domain: "pw_log_module_names", text: "pump" },
  ]),
);

function encodeArgument(value: number | string) {
  if (typeof value === "string") return [Buffer.byteLength(value), ...Buffer.from(value)];
  const bytes = [];
  let rest = value < 0 ? -2 * value - 1 : 2 * value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80);
  return [...bytes, rest];
}

/** A binary message, encoded apart from the product's encoder. */
export function message(token: Name | number, ...args: (number | string)[]) {
  const bytes = Buffer.from([0, 0, 0, 0, ...args.flatMap(encodeArgument)]);
  bytes.writeUInt32LE(typeof token === "number" ? token : tokenOf(token));
  return bytes;
}

export const frame = (payload: Uint8Array | string, address = 1) =>
  Buffer.from(uiFrame(address, Buffer.from(payload)));

export const logFrame = (...args: Parameters<typeof message>) => frame(message(...args));

export const base64 = (...args: Parameters<typeof message>) =>
  `$${message(...args).toString("base64")}`;

export const capture = (...parts: (Uint8Array | string | number[])[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));

export const DEBUG_INFO = {
  version: 1,
  buildId: 0x0badcafe,
  logLines: { [tokenOf("hot").toString(16)]: 42 },
  files: [{ path: "src/main.ts", library: false }],
  bytecode: [[0, 0, 7, "explode"]],
  functions: [],
};
