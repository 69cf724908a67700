// Stand-in ECMA-419 classes, as strict as the SDK's: a console, an LED, a button that is pressed
// once, and a TMP102 at 23.5 C.
/* global native */

import Timer from "timer";

const FIFO_BYTES = 128;
const TMP102 = { address: 0x48, registers: [0x1780, 0x60a0, 0x4b00, 0x5000] };
const PRESS_AT_MS = 600;
const PRESS_FOR_MS = 200;

function readInput(limit) {
  return native("xs_host_read").call(this, limit);
}

function writeOutput(bytes) {
  return native("xs_host_write").call(this, bytes);
}

function nowUs() {
  return native("xs_host_now_us").call(this);
}

function restart() {
  return native("xs_host_restart").call(this);
}

class Serial {
  #byteUs;
  #emptyAtUs = 0;
  #onWritable;
  #timer;

  constructor({ transmit, receive, baud, onReadable, onWritable }) {
    if (transmit !== 0 || receive !== 1) throw new RangeError("invalid pins");
    this.#byteUs = 10e6 / baud;
    this.#onWritable = onWritable;
    this.#announceRoom();
    globalThis.onHostInput = (count) => onReadable.call(this, Math.min(count, FIFO_BYTES));
  }

  close() {
    Timer.clear(this.#timer);
    globalThis.onHostInput = () => readInput(FIFO_BYTES);
  }

  read() {
    return readInput(FIFO_BYTES);
  }

  write(bytes) {
    if (bytes.length > this.#room()) throw new Error("output full");
    writeOutput(bytes);
    this.#emptyAtUs = Math.max(this.#emptyAtUs, nowUs()) + bytes.length * this.#byteUs;
    this.#announceRoom();
  }

  #room() {
    return FIFO_BYTES - Math.max(0, Math.ceil((this.#emptyAtUs - nowUs()) / this.#byteUs));
  }

  #announceRoom() {
    this.#timer ??= Timer.set(() => {
      this.#timer = undefined;
      if (this.#room() > 0) this.#onWritable.call(this, this.#room());
      else this.#announceRoom();
    }, 1);
  }
}

class Digital {
  static Input = 0;
  static InputPullUp = 1;
  static InputPullDown = 2;
  static Output = 8;
  static Rising = 1;
  static Falling = 2;

  #isOutput;
  #level;
  #timer;

  constructor({ pin, mode, onReadable }) {
    if (pin === undefined) throw new Error("invalid");
    this.#isOutput = mode === Digital.Output;
    this.#level = mode === Digital.InputPullUp ? 1 : 0;
    if (!onReadable) return;
    const flip = () => {
      this.#level ^= 1;
      onReadable.call(this);
    };
    this.#timer = Timer.set(() => {
      this.#timer = Timer.set(flip, PRESS_FOR_MS);
      flip();
    }, PRESS_AT_MS);
  }

  close() {
    Timer.clear(this.#timer);
  }

  read() {
    if (this.#isOutput) throw new Error("can't read output");
    return this.#level;
  }

  write(level) {
    if (!this.#isOutput) throw new Error("can't write input");
    this.#level = level;
  }
}

let register = 0;

class I2C {
  #address;

  constructor({ address }) {
    this.#address = address;
  }

  close() {}

  write(bytes) {
    if (this.#address !== TMP102.address) throw new Error("write failed");
    register = bytes[0] & 3;
  }

  read(buffer) {
    if (this.#address !== TMP102.address) throw new Error("read failed");
    const value = TMP102.registers[register];
    buffer.forEach((_, i) => (buffer[i] = i % 2 === 0 ? value >> 8 : value));
  }
}

globalThis.System = { restart };

export default {
  io: { Digital, I2C, Serial },
  I2C: { default: { io: I2C, data: 4, clock: 5 } },
  Serial: { default: { io: Serial, transmit: 0, receive: 1 } },
  pin: { led: 25, button: 15 },
};
