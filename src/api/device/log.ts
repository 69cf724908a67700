export { log, type Log } from "../../core/log.ts";
