// How fast the Pico emulator runs, in CPU time of this process.
import { compileProgram } from "../host-tests/emulator/support/program.ts";
import { PicoMachine } from "../src/emulator/rp2040/pico-machine.ts";

const CHIP_MHZ = 125;
const WARM_UP_MS = 100;

const { flash } = compileProgram(`
  unsigned char data[1024];
  __attribute__((noinline)) unsigned mix(unsigned crc, unsigned byte) {
    crc ^= byte;
    for (int bit = 0; bit < 2; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  }
  void run(void) {
    char work = get();
    for (unsigned crc = 0; work == 'c';) {
      for (int i = 0; i < sizeof data; i++) data[i] = crc = mix(crc, data[i]);
    }
    while (work == 'p') put(get());
  }
`);

async function measure(input: string, deviceMs: number): Promise<Record<string, string>> {
  const machine = new PicoMachine(flash);
  machine.write(Buffer.from(input));
  await machine.runFor(WARM_UP_MS);
  const before = process.cpuUsage();
  await machine.runFor(deviceMs);
  const { user, system } = process.cpuUsage(before);
  const speed = (deviceMs * 1000) / (user + system);
  return {
    "million cycles a second": (speed * CHIP_MHZ).toFixed(0),
    "against the chip": `${speed.toFixed(2)} times`,
  };
}

console.table({
  "Computing in flash and RAM": await measure("c", 2000),
  "Polling a busy UART": await measure("p".repeat(10_000), 500),
  Asleep: await measure("s", 100_000),
});
