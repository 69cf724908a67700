import { canRebootToBootloader, consoleUart } from "../../boards/current.ts";
import type { Call } from "../../core/rpc/call.ts";
import { Device, type Losses } from "../../core/rpc/device.pb.ts";
import type { RpcCounters } from "../../core/rpc/port.ts";
import { implement, type Service } from "../../core/rpc/service.ts";
import { Status } from "../../core/status.ts";
import { uptimeUs } from "../../io/time.ts";
import { droppedLogCount } from "./log-output.ts";
import { rebootToBootloader } from "./restart.ts";
import { consoleReceiver } from "./rpc-console.ts";
import { buildId, collectGarbage, memoryFree, memoryInUse } from "./system.ts";

function losses(rpc: RpcCounters): Losses {
  const uart = consoleUart.counters();
  return {
    logs: droppedLogCount(),
    uartBytes: (uart.overruns + uart.framingErrors + uart.parityErrors + uart.lostBytes) >>> 0,
    damagedFrames: consoleReceiver.damagedFrames,
    oversizedFrames: consoleReceiver.oversizedFrames,
    misaddressedFrames: consoleReceiver.misaddressedFrames,
    ignoredPackets: rpc.ignoredPackets >>> 0,
    unsentPackets: rpc.unsentPackets >>> 0,
    failedCalls: rpc.failedCalls >>> 0,
  };
}

/** purslane.Device. Whoever can reach the UART can then stop the firmware and replace it. */
export const deviceService: Service = implement(Device, {
  getStatus(request, call) {
    if (request.collectGarbage) collectGarbage();
    const server = (call as Call).owner;
    // On a mock board there is neither a build nor a device heap.
    const hasHeap = buildId() !== 0;
    return {
      memoryInUse: hasHeap ? memoryInUse() : 0,
      memoryFree: hasHeap ? memoryFree() : 0,
      buildId: buildId(),
      uptimeSeconds: Math.floor(uptimeUs() / 1e6),
      openCalls: server.openCalls(),
      losses: losses(server.counters),
    };
  },

  rebootToBootloader(_request, call) {
    if (!canRebootToBootloader) return Status.Unimplemented;
    void call.closed().then(() => void rebootToBootloader());
    return {};
  },
});
