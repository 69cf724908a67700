// Runs each job interpreted, native and as plain C, with a pin high, and logs what each gave.

import { board } from "purslane/board";
import { log } from "purslane/log";
import { write32 } from "purslane/mmio";
import { flushLogs } from "purslane/system";
import * as native from "./workloads.ts";
// The benchmark puts a copy without marks here.
import * as interpreted from "./workloads.ts";

const REPEATS = 3;

/** @native */
function begin(): void {
  write32(0xd0000014, 1 << 25);
}

/** @native */
function end(): void {
  write32(0xd0000018, 1 << 25);
}

/** @native */
function runPlainC(job: number): number {
  // The benchmark puts a call of workloads.c here.
  return job | 0;
}

/** @native */
function nothing(): void {}

function jobs(
  pid: Pick<native.Pid, "step">,
  orientation: Pick<native.Orientation, "update" | "x">,
  frame: Pick<native.Framebuffer, "line" | "bytes">,
  { crc16, fft, nmeaChecksum }: Pick<typeof native, "crc16" | "fft" | "nmeaChecksum">,
): (() => number)[] {
  const bytes = new Uint8Array(64).map((_, i) => i * 37 + 11);
  const cos = new Float32Array(128).map((_, i) => Math.cos((Math.PI * i) / 128));
  const sin = new Float32Array(128).map((_, i) => Math.sin((Math.PI * i) / 128));
  // Joined at run time, so that it lies in RAM as a received one would.
  const sentence = "$GPGGA 092750.000 5321.6802 N 00630.3372 W 1 8 1.03 61.7 M 55.2 M  *76"
    .split(" ")
    .join();
  return [
    () => {
      begin();
      const output = pid.step(20.5, 20.13, 0.01);
      end();
      return output * 1e9;
    },
    () => {
      begin();
      orientation.update(0.11, -0.23, 0.07, 0.31, -0.42, 9.7, 0.01);
      end();
      return orientation.x * 1e9;
    },
    () => {
      begin();
      frame.line(3, 60, 124, 5);
      end();
      return crc16(frame.bytes);
    },
    () => {
      begin();
      const crc = crc16(bytes);
      end();
      return crc;
    },
    () => {
      const re = new Float32Array(256).map((_, i) => ((i * 37) % 101) / 7);
      const im = new Float32Array(256);
      begin();
      fft(re, im, cos, sin);
      end();
      return im[77] * 1e6;
    },
    () => {
      begin();
      const checksum = nmeaChecksum(sentence);
      end();
      return checksum;
    },
  ];
}

const gains = { kp: 0.8, ki: 0.3, kd: 0.002 };
const ways = [
  jobs(
    new interpreted.Pid(gains),
    new interpreted.Orientation(),
    new interpreted.Framebuffer(128, 64),
    interpreted,
  ),
  jobs(new native.Pid(gains), new native.Orientation(), new native.Framebuffer(128, 64), native),
  [0, 1, 2, 3, 4, 5].map((job) => (): number => runPlainC(job)),
  [() => (begin(), end(), 0), () => (begin(), nothing(), end(), 0)],
];

void board.led.enable();
for (const way of ways) {
  for (const job of way) {
    let result = 0;
    flushLogs();
    for (let i = 0; i < REPEATS; i++) result = job();
    log.info("gave %d", result | 0);
  }
}
log.info("finished");
