// ECMA-419 classes on the fake clock, with the habits of the Moddable SDK's.

import { Status } from "../../../src/core/status.ts";
import { NS_PER_SECOND } from "../../../src/emulator/scheduler.ts";
import { Net, Strength } from "../../../src/emulator/wires/net.ts";
import { Address } from "../../../src/io/i2c/address.ts";
import { Message } from "../../../src/io/i2c/message.ts";
import type { FakeClock } from "../../../src/testing/fake-clock.ts";
import type { MockI2cBus } from "../../../src/testing/mock-i2c-bus.ts";

/** Runs `callback` once from the event loop, however often it is asked for before that. */
function deferred(callback: () => void) {
  let isPending = false;
  return () => {
    if (isPending) return;
    isPending = true;
    queueMicrotask(() => {
      isPending = false;
      callback();
    });
  };
}

/** A Serial with its TX wired to its RX. `slowdown` stretches each byte, as flow control would. */
export function loopbackSerial(
  clock: FakeClock,
  { fifoBytes = 128, throwsWhenEmpty = false, slowdown = 1 } = {},
) {
  return class Serial {
    static refusedWrites = 0;
    private readonly sending: number[] = [];
    private received: number[] = [];
    private isOpen = true;

    constructor(private readonly options) {
      this.writable();
    }

    private readonly readable = deferred(() => {
      if (this.isOpen && this.received.length > 0) this.options.onReadable(this.received.length);
    });

    private readonly writable = deferred(() => {
      const room = fifoBytes - this.sending.length;
      if (this.isOpen && room > 0) this.options.onWritable(room);
    });

    close() {
      this.isOpen = false;
    }

    read() {
      if (this.received.length > 0) return Uint8Array.from(this.received.splice(0)).buffer;
      if (throwsWhenEmpty) throw new Error("invalid");
    }

    write(bytes: Uint8Array) {
      if (this.sending.length + bytes.length > fifoBytes) {
        Serial.refusedWrites++;
        throw new Error("output full");
      }
      if (this.sending.push(...bytes) === bytes.length) this.sendNext();
    }

    private sendNext() {
      clock.scheduler.after((slowdown * 10 * NS_PER_SECOND) / this.options.baud, () => {
        const byte = this.sending.shift();
        if (this.received.length < fifoBytes) this.received.push(byte);
        this.readable();
        if (this.sending.length < 10) this.writable();
        if (this.sending.length > 0) this.sendNext();
      });
    }
  };
}

/** A Digital whose pins are all on one wire. Closing leaves a pin as it was. */
export function wiredDigital({ callsBackAtOnce }: { callsBackAtOnce: boolean }) {
  const wire = new Net();
  const pads = new Map();
  return class Digital {
    static Input = 0;
    static InputPullUp = 1;
    static InputPullDown = 2;
    static Output = 8;
    static Rising = 1;
    static Falling = 2;

    private readonly pad;
    private readonly isOutput: boolean;

    constructor({ pin, mode, edge, onReadable, initialValue }) {
      if (pin === undefined) throw new Error("invalid");
      if (!pads.has(pin)) {
        const pad = { output: wire.connect(), pull: wire.connect(Strength.PadPull) };
        wire.onChange((isHigh) => pads.get(pin).onEdge?.(isHigh));
        pads.set(pin, pad);
      }
      const pad = (this.pad = pads.get(pin));
      if (pad.owner) throw new Error("in use");
      pad.owner = this;
      this.isOutput = mode === Digital.Output;
      pad.pull.drive({ [Digital.InputPullUp]: true, [Digital.InputPullDown]: false }[mode]);
      pad.output.drive(this.isOutput ? initialValue === 1 : undefined);
      const callBack = () => pad.owner === this && onReadable();
      const notify = callsBackAtOnce ? callBack : deferred(callBack);
      pad.onEdge = (isHigh) => edge & (isHigh ? Digital.Rising : Digital.Falling) && notify();
    }

    close() {
      this.pad.owner = undefined;
    }

    read() {
      if (this.isOutput) throw new Error("can't read output");
      return Number(wire.level);
    }

    write(level: number) {
      if (!this.isOutput) throw new Error("can't write input");
      this.pad.output.drive(level === 1);
    }
  };
}

/** An I2C on simulated wires, whose errors say only that it failed. `calls` lists its transfers. */
export function busI2c(bus: MockI2cBus, { hasWriteRead }: { hasWriteRead: boolean }) {
  const inUse = new Set<number>();
  void bus.enable();

  class I2C {
    static calls: string[] = [];
    protected readonly address: Address;

    constructor(private readonly options) {
      if (!("data" in options)) throw new RangeError("data required");
      if (inUse.has(options.address)) throw new RangeError("duplicate address");
      inUse.add(options.address);
      this.address = Address.sevenBit(options.address);
      void bus.setFrequency(options.hz);
    }

    close() {
      inUse.delete(this.options.address);
    }

    write(bytes: Uint8Array, stop = true) {
      this.run(`write ${bytes}${stop ? ", stop" : ""}`, Message.write(this.address, bytes));
    }

    read(buffer: Uint8Array, stop = true) {
      this.run(`read ${buffer.length}${stop ? ", stop" : ""}`, Message.read(this.address, buffer));
    }

    protected run(call: string, ...messages: Message[]) {
      I2C.calls.push(call);
      if (bus.transferFor(messages, this.options.timeout) !== Status.Ok) throw new Error("failed");
    }
  }

  class SdkI2C extends I2C {
    writeRead(bytes: Uint8Array, buffer: Uint8Array, stop = true) {
      const call = `write ${bytes}${stop ? ", stop" : ""}, read ${buffer.length}, stop`;
      this.run(call, Message.write(this.address, bytes), Message.read(this.address, buffer));
    }
  }

  return hasWriteRead ? SdkI2C : I2C;
}
