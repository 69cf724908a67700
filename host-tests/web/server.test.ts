// What `monitor --web` answers, and to whom.
import { once } from "node:events";
import { get } from "node:http";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { WebSocket } from "ws";
import { exposeAsPty } from "../../src/host/serial/pty.ts";
import { Backlog, toItem } from "../../src/host/web/backlog.ts";
import { startWeb } from "../support/browser.ts";
import { purslane } from "../support/cli.ts";
import { logFrame, TOKENS_CSV } from "../support/logs.ts";
import { scratchFolder } from "../support/scratch.ts";
import { fakeDevice, until } from "../support/serial.ts";

const cwd = scratchFolder({ "tokens.csv": TOKENS_CSV });
const device = fakeDevice();
let pty, monitor, url: URL;

async function statusOf(path: string, headers = {}) {
  const [response] = await once(get(new URL(path, url), { headers, agent: false }), "response");
  response.resume();
  return response.statusCode;
}

function openSocket(path: string, options) {
  const socket = new WebSocket(new URL(path, url), options);
  const received = [];
  socket.on("message", (data, isBinary) => received.push(isBinary ? data : JSON.parse(data)));
  return once(socket, "open").then(() => ({ socket, received }));
}

test.before(async () => {
  pty = await exposeAsPty(device, join(cwd, "port"));
  monitor = await startWeb(["monitor", "--port", pty.path, "--db", "tokens.csv"], { cwd });
  url = new URL(monitor.url);
  await monitor.until(() => monitor.stdout.includes("connected"));
});
test.after(async () => {
  await monitor.interrupt();
  await pty.close();
});

test("serves its own files, on loopback, only with the secret", async () => {
  assert.match(monitor.url, /^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\/$/);
  for (const path of ["", "console.js", "console.css"]) assert.is(await statusOf(path), 200);
  assert.is(await statusOf("..%2fpackage.json"), 404);
  const wrong = url.pathname.replace(/.\/$/, "x/");
  for (const path of ["/", "/console.js", wrong, url.pathname.slice(0, -2)]) {
    assert.is(await statusOf(path), 403, path);
  }
});

test("refuses another Host or Origin, even with the secret", async () => {
  assert.is(await statusOf("", { host: `localhost:${url.port}` }), 200);
  for (const host of ["site.example", `127.0.0.1.site.example:${url.port}`]) {
    assert.is(await statusOf("", { host }), 403, host);
  }
  for (const origin of ["http://site.example", "null", "http://127.0.0.1:1"]) {
    assert.is(await statusOf("", { origin }), 403, origin);
  }
  const refusals = [
    ["socket", { origin: "http://site.example" }],
    ["socket", {}],
    ["/socket", { origin: url.origin }],
    ["socket", { origin: "http://site.example", headers: { host: "site.example" } }],
  ];
  for (const [path, options] of refusals) {
    assert.match(await openSocket(path, options).catch((error) => error.message), "403");
  }
});

test("relays the port both ways, the past included, and outlives a bad message", async () => {
  device.send(logFrame("count", 1));
  await monitor.until(() => monitor.stdout.includes("count 1"));
  const { socket, received } = await openSocket("socket", { origin: url.origin });
  socket.send("{not json");
  socket.send(Buffer.from("ping"));
  await until(() => String(Buffer.concat(device.received)) === "ping");
  device.send(logFrame("count", 2));
  const both = Buffer.concat([logFrame("count", 1), logFrame("count", 2)]);
  await until(() => Buffer.concat(received.filter(Buffer.isBuffer)).equals(both));
  const tokensAt = received.findIndex(({ type }) => type === "tokens");
  assert.is(received[tokensAt].csv, TOKENS_CSV);
  assert.ok(tokensAt < received.findIndex(Buffer.isBuffer));
  assert.is(received.find(({ type }) => type === "status").status.phase, "live");
});

test("names a port that is taken", async () => {
  const other = createServer().listen(0, "127.0.0.1");
  await once(other, "listening");
  const port = String(other.address().port);
  const { status, stderr } = purslane(["monitor", "--file", "-", "--web-port", port], { cwd });
  other.close();
  assert.is(status, 1);
  assert.match(stderr, /try another --web-port.*EADDRINUSE/);
});

test("the backlog counts what it forgets, and keeps the tokens of what is left", () => {
  const backlog = new Backlog(10_000);
  backlog.add("old tokens", true);
  for (let i = 0; i < 50; i++) {
    if (i === 10) backlog.add("new tokens", true);
    backlog.add(new Uint8Array(1000).fill(i));
  }
  const [tokens, notice, ...chunks] = backlog;
  assert.is(tokens, "new tokens");
  assert.is(notice, toItem({ type: "break", lostBytes: 1000 * chunks[0][0] }));
  assert.ok(chunks.length >= 7 && chunks.length <= 10);
  assert.is(chunks.at(-1)[0], 49);
});

test.run();
