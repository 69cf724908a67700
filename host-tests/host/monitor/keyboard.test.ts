// The commands on a real pseudo-terminal, which is their controlling terminal.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { exposeAsPty } from "../../../src/host/serial/pty.ts";
import { PURSLANE } from "../../support/cli.ts";
import { logFrame, TOKENS_CSV } from "../../support/logs.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { exposeOnLoopback, fakeDevice, startPurslane, until } from "../../support/serial.ts";

const quoted = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;

/** Runs `lines` in a shell with job control, where `./purslane` is the command. */
function inTerminal(lines: string, files = {}) {
  const cwd = scratchFolder({
    ...files,
    "build/tokens.csv": TOKENS_CSV,
    purslane: `echo $$ > pid; exec ${[process.execPath, ...PURSLANE].map(quoted).join(" ")} "$@"`,
    "session.sh": `set -m; stty -g > before\n${lines}\necho "status $?"; stty -g > after`,
  });
  const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: "" };
  const socat = spawn("socat", ["STDIO", "EXEC:sh session.sh,pty,setsid,ctty,stderr"], {
    cwd,
    env,
  });
  process.once("exit", () => socat.kill("SIGKILL"));
  const closed = once(socat, "close");
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  let screen = "";
  let seen = 0;
  socat.stdout.setEncoding("utf8").on("data", (text) => (screen += text));
  const terminal = {
    read,
    type: (keys: string) => socat.stdin.write(keys),
    async shows(text: string) {
      await until(
        () => screen.includes(text, seen),
        () => JSON.stringify({ text, screen }),
      );
      seen = screen.indexOf(text, seen) + text.length;
    },
    async endsRestored(status: number) {
      await terminal.shows(`status ${status}\r\n`);
      await closed;
      assert.equal(read("after"), read("before"));
    },
  };
  return terminal;
}

const SHELL = `import { board } from "purslane/board";
import { writeUiFrame } from "purslane/hdlc";
import { log } from "purslane/log";
import { prefixedBase64Decode } from "purslane/tokenizer";
const line = new Uint8Array(40);
for (;;) {
  void board.sysIo.writeBytes(Uint8Array.of(0x3f, 0x20));
  let size = 0;
  for (; board.uart.read(line.subarray(size, size + 1)) === 0 && line[size] !== 13; size++) {
    void board.sysIo.writeByte(line[size]);
  }
  void board.sysIo.writeLine("");
  if (size === 0) throw new Error("no input");
  size = prefixedBase64Decode(line, size, line);
  log.info("%d bytes", size);
  void writeUiFrame(1, line.subarray(0, size), board.uart);
}`;

test("a shell in the emulator can be typed at, and a crash restores the terminal", async () => {
  const terminal = inTerminal("sh purslane run main.ts", { "main.ts": SHELL });
  await terminal.shows("\n? ");
  terminal.type("$SGVsbG8g");
  await terminal.shows("$SGVsbG8g");
  terminal.type("dGhlcmU=\r");
  await terminal.shows("main: 11 bytes");
  await terminal.shows("Hello there\r\n? ");
  terminal.type("\r");
  await terminal.shows("no input");
  await terminal.endsRestored(1);
});

async function monitorOn(device, after = "") {
  const port = await exposeAsPty(device);
  const terminal = inTerminal(`sh purslane monitor --port ${port.path}\n${after}`);
  await terminal.shows("connected");
  device.send(Buffer.from("> "));
  await terminal.shows("> ");
  return { terminal, port };
}
const typedAt = (device) => Buffer.concat(device.received).toString();

test("the monitor sends each key but Ctrl-C, and the device cannot control the terminal", async () => {
  const device = fakeDevice();
  const { terminal, port } = await monitorOn(device);
  terminal.type("é\x04\x1b[A\x7f\r");
  await until(() => typedAt(device) === "é\x04\x1b[A\x7f\r");
  device.send(Buffer.from("\x1b[2J"));
  await terminal.shows("\\x1b[2J");
  device.send(logFrame("hello"));
  await terminal.shows("\r\nhello\r\n");
  terminal.type("\x03");
  await terminal.endsRestored(0);
  await port.close();
  assert.ok(!typedAt(device).includes("\x03"));
});

test("the terminal is restored when the monitor is suspended or killed", async () => {
  const device = fakeDevice();
  const { terminal, port } = await monitorOn(device, "stty -g > suspended; echo back; fg");
  terminal.type("\x1a");
  await terminal.shows("back");
  assert.equal(terminal.read("suspended"), terminal.read("before"));
  terminal.type("k");
  await until(() => typedAt(device) === "k");
  process.kill(Number(terminal.read("pid")), "SIGHUP");
  await terminal.endsRestored(129);
  await port.close();
});

test("a monitor in the background leaves the terminal alone", async () => {
  const device = fakeDevice();
  const port = await exposeAsPty(device);
  const terminal = inTerminal(
    `sh purslane monitor --port ${port.path} & read line; kill $!; wait $!`,
  );
  await terminal.shows("connected");
  device.send(logFrame("hello"));
  await terminal.shows("hello");
  terminal.type("for the shell\n");
  await terminal.endsRestored(0);
  await port.close();
  assert.equal(typedAt(device), "");
});

test("a pipe is sent only on request", async () => {
  const cwd = scratchFolder({ "build/tokens.csv": TOKENS_CSV, input: "reboot\x03\n" });
  const device = fakeDevice({ echo: true });
  const server = await exposeOnLoopback(device);
  for (const flags of [[], ["--keys"]]) {
    const stdio = [openSync(join(cwd, "input"), "r"), "pipe", "pipe"];
    const monitor = startPurslane(["monitor", "--tcp", server.address, ...flags], { cwd, stdio });
    await monitor.until(() => monitor.stdout.includes(flags.length > 0 ? "reboot" : "connected"));
    // It says that it is connected a moment before it listens for Ctrl-C.
    device.send(logFrame("hello"));
    await monitor.until(() => monitor.stdout.includes("hello"));
    assert.equal(await monitor.interrupt(), 0);
  }
  await server.close();
  assert.equal(typedAt(device), "reboot\x03\n");
});

test.run();
