import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { checkPins } from "../../../src/compiler/checks/pins.ts";
import { checkTypes } from "../../../src/compiler/checks/types.ts";
import { Constants } from "../../../src/compiler/constants/constants.ts";
import { fileNameOf, loadProgram } from "../../../src/compiler/program.ts";
import { Project } from "../../../src/compiler/project.ts";
import { resolveSettings } from "../../../src/compiler/settings.ts";
import { buildFirmware } from "../../support/firmware.ts";
import { sourceOfBoard } from "../../support/boards.ts";
import { scratchFolder } from "../../support/scratch.ts";

const header = (chip) =>
  `import { board } from "purslane/board"; import * as chip from "purslane/${chip}"; ` +
  "void [board, chip];\n";

/** The problems with a program whose first line is line 2, each as "line: message". */
function problems(lines: string[], { board = "pico", chip = "rp2040", files = {} } = {}) {
  const folder = scratchFolder({ "main.ts": header(chip) + lines.join("\n"), ...files });
  const entry = join(folder, "main.ts");
  const roots = [fileNameOf(entry)];
  const [bindings, generated] = [{}, { "boards/current.ts": sourceOfBoard(board) }];
  const loaded = loadProgram({ roots, bindings, generated, declarations: [] });
  const project = new Project(loaded, roots, resolveSettings({ entry, board }), bindings);
  checkTypes(project);
  checkPins(project, new Constants(project));
  try {
    project.problems.throwIfAny();
    return [];
  } catch (error) {
    const found = error.message.replaceAll(`${fileNameOf(folder)}/`, "");
    return [...found.matchAll(/^\w+\.ts:(\d+):\d+: ([^;\n]*)/gm)].map((m) => `${m[1]}: ${m[2]}`);
  }
}

test("a build refuses a pin that is claimed twice, with both places and the way out", async () => {
  const source = `${header("rp2040")}chip.digitalOut(3);\nchip.digitalIn(3);`;
  const error = await buildFirmware(source).catch((error) => error);
  assert.match(
    error.message,
    /main\.ts:3:16: GP3 is already claimed by the driver at .*main\.ts:2; use another, or disable/,
  );
});

test("a pin that cannot serve a signal is a type error that names both", () => {
  const found = problems([
    "chip.uart1({ tx: 2 });",
    "chip.i2c1({ sda: 6, scl: 9 });",
    "chip.digitalIn(30);",
  ]);
  assert.equal(found, [
    "2: GP2 cannot be `tx` of chip.uart1",
    "3: GP9 cannot be `scl` of chip.i2c1",
    "4: GP30 cannot be `pin` of chip.digitalIn",
  ]);
});

test("pins are followed through constants, options, renames and files", () => {
  const files = {
    "wiring.ts": [
      'import { digitalOut as output } from "purslane/rp2040";',
      "export const RELAY = 8;",
      "export const BUS = { sda: 6, scl: 7 } as const;",
      "output(RELAY);",
    ].join("\n"),
  };
  const lines = [
    'import { BUS, RELAY } from "./wiring.ts";',
    "const tx = RELAY;",
    "chip.uart1({ tx, baudRate: Date.now() });",
    "chip.i2c1(BUS);",
    "chip.digitalIn(BUS.scl);",
  ];
  assert.equal(problems(lines, { files }), [
    "4: GP8 is already claimed by the driver at wiring.ts:4",
    "6: GP7 is already claimed by the driver at main.ts:5",
  ]);
});

test("the console always counts, and the board's other parts only where they are used", () => {
  const lines = [
    "chip.digitalOut(0);",
    "chip.uart0({ tx: 12 });",
    "chip.digitalOut(25);",
    "chip.digitalIn(15);",
    "chip.uart1({ tx: 4, rx: 5 });",
  ];
  const console = [
    "2: GP0 is already claimed by board.uart",
    "3: UART0 is already claimed by board.uart",
  ];
  assert.equal(problems(lines), console);
  assert.equal(problems([...lines, "const { i2c } = board;", "void [i2c, board.led];"]), [
    ...console,
    "4: GP25 is already claimed by board.led",
    "6: GP4 is already claimed by board.i2c",
  ]);
});

test("claims that may never meet are left to run time", () => {
  const lines = [
    "void (Date.now() ? chip.digitalIn(2) : chip.digitalOut(2));",
    "export function one() { return chip.digitalIn(3); }",
    "export function other() { return chip.digitalOut(3); }",
    'if (board.name === "other") chip.digitalOut(0);',
    "export const any = (pin: chip.GpioPin) => [chip.digitalIn(pin), chip.digitalOut(pin)];",
    "export const port = (more: { tx?: 8 }) => chip.uart1({ tx: 4, ...more });",
    "chip.digitalIn(4);",
  ];
  assert.equal(problems(lines), []);
});

test("claims within one function, or in a function and at the top, do meet", () => {
  const lines = [
    "chip.digitalIn(2);",
    "export function start() {",
    "  chip.digitalOut(2);",
    "  chip.digitalOut(3);",
    "  chip.digitalOut(3);",
    "}",
  ];
  assert.equal(problems(lines), [
    "4: GP2 is already claimed by the driver at main.ts:2",
    "6: GP3 is already claimed by the driver at main.ts:5",
  ]);
});

test("drivers may take turns on a pin, which excuses no other pin", () => {
  const lines = [
    "const input = chip.digitalIn(2);",
    "chip.digitalOut(2);",
    "chip.digitalOut(25);",
    "chip.digitalOut(0);",
    "void [input.disable(), board.led.disable()];",
  ];
  assert.equal(problems(lines), ["5: GP0 is already claimed by board.uart"]);
  const throughHelper = "export const stop = (line: typeof input) => line.disable();";
  assert.equal(problems([...lines.slice(0, 2), throughHelper]), []);
});

test("a user's own driver joins in through its tags", () => {
  const lines = [
    "export class Servo { constructor(/** @pin GP */ readonly pin: number) {} }",
    "new Servo(1);",
    "/** @claims SPI0 */ function spi0() {}",
    "spi0();",
    "spi0();",
  ];
  assert.equal(problems(lines), [
    "3: GP1 is already claimed by board.uart",
    "6: SPI0 is already claimed by the driver at main.ts:5",
  ]);
});

test("it serves another chip as well", () => {
  const lines = ['chip.digitalOut("PA2");', 'chip.digitalOut("PA5");', 'chip.digitalIn("PA5");'];
  assert.equal(problems(lines, { board: "nucleo-f411re", chip: "stm32f4" }), [
    "2: PA2 is already claimed by board.uart",
    "4: PA5 is already claimed by the driver at main.ts:3",
  ]);
});

test.run();
