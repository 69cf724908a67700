export { comptime, staticAssert } from "../../core/comptime.ts";
