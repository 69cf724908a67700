// The cost of turning a binary message into text, without framing or output, and of the text filter.
import { detokenizeStream } from "../src/api/host/databases.ts";
import { Detokenizer, formatCsv, TokenDatabase } from "../src/api/host/detokenizer.ts";
import { putFloat, putInt32, putString, putToken } from "../src/core/message.ts";
import { tokenHash } from "../src/core/token-hash.ts";

const MESSAGES = 1_400_000;
const FORMATS = 200;
const WORDS = ["idle", "pump", "stalled", "left valve", "calibrating"];
const SPECIFIERS = ["%s", "%d", "%u", "%.2f"];

let seed = 1;
function random(limit: number): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return Math.floor((seed / 2 ** 32) * limit);
}

/** Messages with 0 to 2 arguments, end to end; `ends[i]` is where message `i` ends. */
function makeMessages(dress: (message: string) => string, timestamps: boolean) {
  const formats = Array.from({ length: FORMATS }, (_, index) => {
    const specifiers = Array.from({ length: index % 3 }, () => SPECIFIERS[random(4)]);
    const text = dress(`sensor ${index} reports${specifiers.map((s) => ` value ${s}`).join(",")}`);
    return { specifiers, text, token: tokenHash(text), domain: "" };
  });
  const bytes = new Uint8Array(MESSAGES * 24);
  const ends = new Int32Array(MESSAGES);
  const message = new Uint8Array(52);
  for (let i = 0, end = 0; i < MESSAGES; i++) {
    const { token, specifiers } = formats[random(FORMATS)];
    let size = putToken(message, token);
    for (const specifier of specifiers) {
      if (specifier === "%s") size = putString(message, size, WORDS[random(WORDS.length)]);
      else if (specifier === "%.2f") size = putFloat(message, size, random(2e6) / 1e3 - 1e3);
      else size = putInt32(message, size, random(2 ** (1 + random(24))));
    }
    if (timestamps) size = putInt32(message, size, i * 700);
    bytes.set(message.subarray(0, size), end);
    ends[i] = end += size;
  }
  return { bytes, ends, detokenizer: new Detokenizer(formatCsv(new TokenDatabase(formats))) };
}

type Messages = ReturnType<typeof makeMessages>;

/** CPU time, which other processes disturb less than the clock; the best of three runs. */
async function bestSeconds(run: () => unknown): Promise<number> {
  let best = Infinity;
  for (let round = 0; round < 3; round++) {
    const start = process.cpuUsage();
    await run();
    const { user, system } = process.cpuUsage(start);
    best = Math.min(best, (user + system) / 1e6);
  }
  return best;
}

function decodeAll({ bytes, ends, detokenizer }: Messages): void {
  for (let i = 0, start = 0; i < MESSAGES; start = ends[i++]) {
    if (!detokenizer.decodeLog(bytes, start, ends[i])?.ok) throw new Error(`message ${i} failed`);
  }
}

async function filterSpeed({ bytes, ends, detokenizer }: Messages): Promise<string> {
  const lines = Array.from(ends.subarray(0, MESSAGES / 4), (end, i) => {
    return `[12.345] INF $${Buffer.from(bytes.subarray(ends[i - 1] ?? 0, end)).toString("base64")}\n`;
  });
  const log = Buffer.from(lines.join(""));
  const size = 1 << 16;
  const chunks = Array.from({ length: Math.ceil(log.length / size) }, (_, i) =>
    log.subarray(i * size, (i + 1) * size),
  );
  const seconds = await bestSeconds(async () => {
    for await (const chunk of detokenizeStream(detokenizer, chunks)) {
      if (Buffer.from(chunk).includes("$")) throw new Error("a token was left");
    }
  });
  return `${(log.length / 1e6 / seconds).toFixed(1)} MB/s`;
}

const plain = makeMessages((message) => message, false);
const ours = makeMessages(
  (message) => `■msg♦${message}■level♦INFO■module♦app■file♦src/app/main.ts■time_us♦%llu`,
  true,
);
const perMessage = async (messages: Messages): Promise<string> =>
  `${Math.round(((await bestSeconds(() => decodeAll(messages))) * 1e9) / MESSAGES)} ns`;

console.table({
  "Binary message to text": { measured: await perMessage(plain) },
  "The same with fields and a timestamp": { measured: await perMessage(ours) },
  "Filter of Base64 lines": { measured: await filterSpeed(plain) },
});
