export { UartSysIo, type SysIo } from "../../io/sys-io.ts";
