import { test } from "uvu";
import * as assert from "uvu/assert";
import { explainOpenFailure } from "../../../src/host/serial/port-errors.ts";
import { choosePort, findAgain } from "../../../src/host/serial/ports.ts";

const probe = { path: "/dev/ttyACM0", vendorId: "2e8a", productId: "000c", serialNumber: "E661" };
const adapter = { path: "/dev/ttyUSB0", vendorId: "1a86", productId: "7523" };

test("the only port is chosen, and several are listed instead", () => {
  assert.is(choosePort([probe]), probe);
  assert.throws(() => choosePort([]), /no USB serial port/);
  assert.throws(() => choosePort([probe, adapter]), /--port: .*ACM0 \(E661\), \/dev\/ttyUSB0$/);
});

test("a USB descriptor cannot send control sequences", () => {
  assert.throws(() => choosePort([probe, { ...adapter, manufacturer: "\x1b[2J" }]), /\\x1b\[2J/);
});

test("a replugged port is found under its new name, but never guessed", () => {
  const moved = { ...probe, path: "/dev/ttyACM1" };
  const otherProbe = { ...probe, serialNumber: "F002" };
  assert.is(findAgain(probe, [otherProbe, moved]), "/dev/ttyACM1");
  assert.is(findAgain(probe, [otherProbe]), undefined);
  const twins = ["/dev/ttyUSB1", "/dev/ttyUSB2"].map((path) => ({ ...adapter, path }));
  assert.is(findAgain(adapter, twins), undefined);
  assert.is(findAgain(adapter, [...twins, adapter]), "/dev/ttyUSB0");
});

test("a denied or busy port gets its fix in one line", () => {
  for (const [platform, reason, fix] of [
    ["linux", "Error: Permission denied, cannot open P", /usermod -aG dialout/],
    ["darwin", "Error: Permission denied, cannot open P", /chown/],
    ["linux", "Error Resource temporarily unavailable Cannot lock port", /busy.*lsof P/],
    ["linux", "Error: Device or resource busy, cannot open P", /busy.*lsof P/],
    ["darwin", "Error: Resource busy, cannot open P", /busy.*lsof P/],
    ["win32", "Opening P: Access denied", /busy; close the program that has it open$/],
    ["win32", "Opening P: File not found", /--list/],
    ["linux", "Error: Input/output error, cannot open P", /cannot open P: Input\/output/],
  ]) {
    const { message } = explainOpenFailure("P", reason, platform);
    assert.match(message, fix);
    assert.not.match(message, "\n");
  }
});

test.run();
