// A real kernel as the host. It runs only with PURSLANE_LINUX: see docs/usb.md.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { globSync } from "tinyglobby";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build } from "../../../../src/compiler/build.ts";
import { EchoServiceClient } from "../../../../src/core/rpc/echo.pb.ts";
import { RpcClient } from "../../../../src/host/rpc/client.ts";
import { EmulatedBoard } from "../../../../src/testing/emulated-board.ts";
import { purslane } from "../../../support/cli.ts";
import { scratchFolder } from "../../../support/scratch.ts";
import { testIf } from "../../../support/shared.ts";
import { redirectUsb } from "../../../support/usb-redir.ts";

const LINUX = process.env.PURSLANE_LINUX;
const MODULES = ["usb-common", "usbcore", "ehci-hcd", "uhci-hcd", "cdc-acm"];
const DEADLINE_MS = 400_000;
/** QEMU emulates its processor too, so the board is slowed to keep the two in proportion. */
const WALL_MS_PER_DEVICE_MS = 25;

/** Joins the board's port to the guest's second serial port, until a line comes on the first. */
const INIT = `#!/busybox sh
/busybox mkdir -p /bin /dev /sys; /busybox --install -s /bin
mount -t devtmpfs dev /dev; mount -t sysfs sys /sys
for name in ${MODULES.join(" ")}; do insmod /$name.ko; done
until [ -e /dev/ttyACM0 ]; do sleep 0.2; done
echo "found $(cat /sys/class/tty/ttyACM0/device/../serial)"
exec 4<>/dev/ttyS1; stty raw -echo clocal <&4
exec 3<>/dev/ttyACM0; stty raw -echo 115200 <&3
cat <&3 >&4 &
cat <&4 >&3 &
read line
stty 1200 <&3
while [ -e /dev/ttyACM0 ]; do sleep 0.2; done
echo "it has gone"
read line
`;

const inLinux = (pattern: string) => globSync(pattern, { cwd: LINUX, absolute: true })[0];

function initialDisk() {
  const busybox = inLinux("**/bin/busybox");
  const paths = [busybox, ...MODULES.map((name) => inLinux(`**/${name}.ko`))];
  const files = Object.fromEntries(paths.map((path) => [basename(path), readFileSync(path)]));
  const cwd = scratchFolder({ ...files, init: INIT });
  for (const name of ["init", "busybox"]) chmodSync(join(cwd, name), 0o755);
  const input = ["init", ...Object.keys(files)].join("\n");
  execFileSync(busybox, ["cpio", "-o", "-H", "newc", "-F", "initrd"], { cwd, input });
  return join(cwd, "initrd");
}

async function connection(path: string) {
  const server = createServer().listen(path).unref();
  const [socket] = await once(server, "connection");
  server.close();
  return socket.on("error", () => {});
}

testIf(LINUX, test)("Linux reads its logs, gets an Echo, and reboots it by the touch", async () => {
  const folder = scratchFolder();
  const entry = fileURLToPath(new URL("firmware/console.ts", import.meta.url));
  const firmware = await build({ entry, outDir: folder, settings: { console: "usb" } });
  const board = await EmulatedBoard.boot(firmware, { usb: { plugged: false } });
  await board.waitUntil(() => board.pico.chip.usb.isAttached);

  const sockets = Promise.all(["usb", "relay"].map((name) => connection(join(folder, name))));
  // prettier-ignore
  const qemu = spawn("qemu-system-x86_64", [
    "-nodefaults", "-display", "none", "-m", "256", "-no-reboot",
    "-kernel", inLinux("boot/vmlinuz-*"), "-initrd", initialDisk(),
    "-append", "console=ttyS0 panic=-1 loglevel=4",
    "-serial", "stdio", "-serial", `unix:${join(folder, "relay")}`,
    "-chardev", `socket,id=usb,path=${join(folder, "usb")}`,
    "-device", "piix3-usb-uhci", "-device", "usb-redir,chardev=usb",
  ]);
  let said = "";
  for (const stream of [qemu.stdout, qemu.stderr]) stream.on("data", (text) => (said += text));
  const endMs = Date.now() + DEADLINE_MS;
  async function runUntil(isDone: () => unknown) {
    while (!isDone()) {
      assert.ok(Date.now() < endMs && qemu.exitCode === null, `${isDone} never held:\n${said}`);
      await board.runFor(1);
      await sleep(WALL_MS_PER_DEVICE_MS);
    }
  }

  try {
    const [usb, relay] = await sockets;
    redirectUsb(board.pico, usb);
    let capture = Buffer.alloc(0);
    relay.on("data", (bytes) => (capture = Buffer.concat([capture, bytes])));
    await runUntil(() => said.includes(`found ${board.pico.chip.flashChip.model.uniqueId}`));
    await runUntil(() => capture.length > 0);

    const client = new RpcClient(
      {
        write: async (bytes) => void relay.write(bytes),
        onData: (listener) => (relay.on("data", listener), () => relay.off("data", listener)),
        close: async () => {},
      },
      { timeoutMs: DEADLINE_MS },
    );
    const msg = "through a real kernel".padEnd(63, ".");
    let reply;
    void client
      .service(EchoServiceClient)
      .echo({ msg })
      .then((answer) => (reply = answer));
    await runUntil(() => reply);
    assert.equal(reply, { msg });

    const saved = join(scratchFolder({ capture }), "capture");
    const { stdout } = purslane(["monitor", "--file", saved, "--db", firmware.tokensPath]);
    assert.match(stdout, /booted build.*INFO +console: first line/s);

    qemu.stdin.write("\n");
    await runUntil(() => board.events.some(({ event }) => event === "bootsel"));
    await runUntil(() => said.includes("it has gone"));
  } finally {
    qemu.kill();
    await board.close();
  }
});

test.run();
