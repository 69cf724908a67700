export { read32, write32 } from "../../io/mmio.ts";
export { getField, register, toField, type Field, type Register } from "../../io/register.ts";
