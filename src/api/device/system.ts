export { rebootToBootloader, resetChip } from "../../engines/shared/restart.ts";
export { droppedLogCount, flushLogs } from "../../engines/shared/log-output.ts";
export { buildId, collectGarbage, memoryFree, memoryInUse } from "../../engines/shared/system.ts";
