import { implement, type Service } from "purslane/rpc";
import type { Tmp102 } from "purslane/sensors";
import { Status } from "purslane/status";
import { Sensor } from "./sensor.pb.ts";

const DEFAULT_PERIOD_MS = 500;
const SHORTEST_PERIOD_MS = 10;
const LONGEST_PERIOD_MS = 3_600_000;

/** Serves sensor.proto. */
export function sensorService(sensor: Tmp102): Service {
  return implement(Sensor, {
    read() {
      const reading = sensor.readCelsius();
      return reading.status === Status.Ok ? { celsius: reading.value } : reading.status;
    },

    watch(request, call) {
      const periodMs = request.periodMs || DEFAULT_PERIOD_MS;
      if (periodMs < SHORTEST_PERIOD_MS || periodMs > LONGEST_PERIOD_MS) return Status.OutOfRange;
      let left = request.count || Infinity;
      return new Promise<Status>((finish) => {
        const timer = setInterval(() => {
          const reading = sensor.readCelsius();
          const status =
            reading.status === Status.Ok ? call.write({ celsius: reading.value }) : reading.status;
          if (status !== Status.Ok || --left === 0) finish(status);
        }, periodMs);
        void call.closed().then(() => clearInterval(timer));
      });
    },
  });
}
