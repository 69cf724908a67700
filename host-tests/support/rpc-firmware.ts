import { buildFirmware } from "./firmware.ts";
import { TEST_PROTO } from "./proto.ts";

const MAIN = `
import { log } from "purslane/log";
import { deviceService, echoService, implement, logService, serveRpc } from "purslane/rpc";
import { Status } from "purslane/status";
import { sleep } from "purslane/time";
import { Maths } from "./test.pb.ts";

const maths = implement(Maths, {
  mirror: (request) => request,
  double({ value }) {
    if (value === -1) throw new Error("no negatives");
    if (value === -2) return sleep(1).then(() => Promise.reject(new Error("nor later")));
    if (value === -3) return Status.OutOfRange;
    if (value === -4) {
      setTimeout(() => {
        log.info("last words");
        throw new Error("in a timer");
      });
    }
    return { value: 2 * value };
  },
  count(request, call) {
    if (request.value === 0) return call.closed();
    for (let value = 1; value <= request.value; value++) {
      log.warn("counted %d", value);
      void call.write({ value });
    }
    return Status.Ok;
  },
  async sum(call) {
    let value = 0;
    for (let request; (request = await call.read()); ) value += request.value;
    return { value };
  },
  async negate(call) {
    for (let request; (request = await call.read()); ) void call.write({ value: -request.value });
  },
});

serveRpc([echoService, logService, deviceService, maths]);
log.info("serving");
`;

/** Firmware with the built-in services and TEST_PROTO's. */
export const buildRpcFirmware = (options = {}) =>
  buildFirmware({ "main.ts": MAIN, "test.proto": TEST_PROTO }, options);
