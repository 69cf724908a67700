// Reads a vendor's SVD file, to check register maps against.

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { XMLParser } from "fast-xml-parser";
import { sharedPath } from "./shared.ts";

export interface SvdField {
  mask: number;
  /** The enumerated values, by name. */
  values: Record<string, number>;
}

export interface SvdRegister {
  offset: number;
  resetValue: number;
  fields: Record<string, SvdField>;
}

export interface SvdPeripheral {
  base: number;
  registers: Record<string, SvdRegister>;
}

export interface Svd {
  peripherals: Record<string, SvdPeripheral>;
  /** Interrupt numbers, by name. */
  interrupts: Record<string, number>;
}

const LIST_TAGS = new Set(["peripheral", "register", "field", "enumeratedValue", "interrupt"]);

const byName = (nodes, read) =>
  Object.fromEntries((nodes ?? []).map((node) => [node.name, read(node)]));

function readField(field): SvdField {
  const range = /\[(\d+):(\d+)\]/.exec(field.bitRange ?? "");
  const low = Number(range ? range[2] : field.bitOffset);
  const width = range ? Number(range[1]) - low + 1 : Number(field.bitWidth);
  return {
    mask: (2 ** width - 1) * 2 ** low,
    values: byName(field.enumeratedValues?.enumeratedValue, (each) => Number(each.value)),
  };
}

function readRegister(register): SvdRegister {
  return {
    offset: Number(register.addressOffset),
    resetValue: Number(register.resetValue),
    fields: byName(register.fields?.field, readField),
  };
}

export function parseSvd(xml: string): Svd {
  const parser = new XMLParser({
    ignoreAttributes: false,
    parseTagValue: false,
    processEntities: false,
    isArray: (tag) => LIST_TAGS.has(tag),
  });
  const nodes = parser.parse(xml).device.peripherals.peripheral;
  const registersOf = (node) =>
    node.registers?.register ??
    nodes.find((other) => other.name === node["@_derivedFrom"])?.registers.register;
  return {
    peripherals: byName(nodes, (node) => ({
      base: Number(node.baseAddress),
      registers: byName(registersOf(node), readRegister),
    })),
    interrupts: byName(
      nodes.flatMap((node) => node.interrupt ?? []),
      (interrupt) => Number(interrupt.value),
    ),
  };
}

/** @param device such as "RP2040" or "STM32F405". */
export function loadSvd(device: string): Svd {
  return parseSvd(gunzipSync(readFileSync(sharedPath(`svd/${device}.svd.gz`))).toString());
}

export const isRegister = (value: unknown) =>
  typeof value === "object" && value !== null && "offset" in value;

/**
 * Every way in which the `register(...)` values among `exports` differ from the registers of the
 * same names in `peripheral`. Other exports are passed over.
 */
export function registerMismatches(exports: object, peripheral: SvdPeripheral): string[] {
  const hex = (value) => (value === undefined ? "missing" : `0x${value.toString(16)}`);
  const mismatches: string[] = [];
  const compare = (name, ours, theirs) => {
    if (ours !== theirs) mismatches.push(`${name} is ${hex(ours)}, but ${hex(theirs)} in the SVD`);
  };
  for (const [name, value] of Object.entries(exports)) {
    if (!isRegister(value)) continue;
    const { offset, ...fields } = value;
    const expected = peripheral.registers[name];
    compare(name, offset, expected?.offset);
    for (const [field, mask] of Object.entries(fields)) {
      compare(`${name}.${field}`, mask, expected?.fields[field]?.mask);
    }
  }
  return mismatches;
}
