export {
  Status,
  statusName,
  type ErrorStatus,
  type Result,
  type StatusWithSize,
} from "../../core/status.ts";
