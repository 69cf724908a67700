// Flashing through OpenOCD and a debug probe.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Chip } from "../../boards/catalog.ts";
import { chipOf } from "../../formats/boards.ts";
import { hex32 } from "../../base/hex.ts";
import { UserError } from "../../base/errors.ts";
import type { FlashJob } from "./method.ts";
import { runFlasher, STAGED_IMAGE } from "./run-flasher.ts";

const CHIPS: Record<Chip, { probe: string; target: string; speedKhz: number }> = {
  rp2040: { probe: "cmsis-dap", target: "target/rp2040.cfg", speedKhz: 5000 },
  stm32f4: { probe: "stlink", target: "target/stm32f4x.cfg", speedKhz: 2000 },
};

/** OpenOCD would choose JTAG for this probe, and the boards bring out only SWD. */
const PREFERS_JTAG = /^(interface\/)?jlink(\.cfg)?$/;

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/LIBUSB_ERROR_ACCESS|access denied|permission denied/i, "install its udev rules and replug"],
  [
    /unable to find a matching|open failed|no (J-Link )?device found/i,
    "no probe found; check its cable",
  ],
  [/Can't find target\/rp2040/, "the RP2040 needs OpenOCD 0.12 or later"],
  [/Can't find interface/, "it knows no such probe"],
  [/Verify Failed/, "the flash does not hold what was written"],
  // A chip that does answer is greeted with "SWD DPIDR" and its id.
  [
    /(cannot|could not) read (DP)?IDR|Failed to (connect|select) multidrop \S+$|unable to connect/im,
    "the chip does not answer; check power and SWD wiring",
  ],
];

/** `text` as one Tcl word in which nothing is substituted. */
function tclWord(text: string): string {
  const escape = (c: string): string => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[^\w./:\u0080-\uffff-]/g, escape);
}

/** `-f FILE` would paste the name between braces, where a brace in it ends the quoting. */
function selectProbe(probe: string): string {
  if (existsSync(probe) && /\.cfg$/i.test(probe)) return `source ${tclWord(resolve(probe))}`;
  const name = probe.replace(/^interface\/|\.cfg$/g, "");
  if (/^[\w/-]+$/.test(name)) return `source [find interface/${name}.cfg]`;
  throw new UserError(`--probe takes a name such as cmsis-dap or stlink, or a .cfg file: ${probe}`);
}

/** `probe` is one of OpenOCD's interface names or a .cfg file; by default, the chip's usual one. */
export async function flashByOpenOcd(job: FlashJob, probe?: string): Promise<void> {
  const chip = CHIPS[chipOf(job.board)];
  const commands = [
    selectProbe(probe ?? chip.probe),
    ...(PREFERS_JTAG.test(probe ?? "") ? ["transport select swd"] : []),
    `source [find ${chip.target}]`,
    `adapter speed ${chip.speedKhz}`,
    `program ${STAGED_IMAGE} ${hex32(job.image.address)} verify reset exit`,
  ];
  job.progress.step("Flashing with OpenOCD");
  const args = commands.flatMap((command) => ["-c", command]);
  const { succeeded, output } = await runFlasher("openocd", args, job);
  if (!succeeded) {
    const cause = CAUSES.find(([pattern]) => pattern.test(output))?.[1] ?? "see its output above";
    throw new UserError(`OpenOCD failed: ${cause}`);
  }
  job.progress.step("Flashed and verified; the board has restarted");
}
