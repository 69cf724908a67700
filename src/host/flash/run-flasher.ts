// Running an outside program that writes an image.
import { spawn } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UserError } from "../../base/errors.ts";
import { requireTool } from "../../base/toolchain.ts";
import type { FlashJob } from "./method.ts";

const DEADLINE_SECONDS = 300;

/**
 * The name under which the program finds the image. OpenOCD evaluates a file name as Tcl twice,
 * so the user's own name is never passed on.
 */
export const STAGED_IMAGE = "firmware.bin";

export interface FlasherResult {
  readonly succeeded: boolean;
  readonly output: string;
}

export async function runFlasher(
  program: "openocd" | "dfu-util",
  args: readonly string[],
  { image, progress, beforeWriting }: FlashJob,
): Promise<FlasherResult> {
  const path = requireTool(program);
  await beforeWriting?.();
  const folder = await mkdtemp(join(tmpdir(), "purslane-flash-"));
  try {
    await writeFile(join(folder, STAGED_IMAGE), image.bytes);
    return await new Promise((resolve, reject) => {
      const child = spawn(path, args, { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
      const deadline = setTimeout(() => {
        child.kill("SIGKILL");
        reject(new UserError(`${program} did not finish in ${DEADLINE_SECONDS} seconds`));
      }, DEADLINE_SECONDS * 1000);
      let output = "";
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding("utf8").on("data", (text: string) => {
          output += text;
          progress.relay(text);
        });
      }
      child.once("error", reject);
      child.once("close", (code) => {
        clearTimeout(deadline);
        resolve({ succeeded: code === 0, output });
      });
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
