// The common instructions, when they touch only RAM and flash, in one function whose state stays
// in local variables. Anything else, and anything that could fault, is left to rp2040js. A test
// holds this to rp2040js's results and cycle counts for every opcode.
//
// Case labels are literals because only those make V8 build a jump table.
import type { Core } from "./core.ts";
import { WAY_WORDS } from "./flash-cache.ts";
import * as map from "./memory.ts";

const FLASH_BASE = map.FLASH_BASE;
const RAM_BASE = map.RAM_BASE;
const RAM_BYTES = map.RAM_BYTES;
const WAY_MASK = WAY_WORDS - 1;
const SP = 13;
const LR = 14;
const PC = 15;

/** Loads and stores, numbered as in their register-offset encoding. */
const STR = 0;
const STRH = 1;
const STRB = 2;
const LDRSB = 3;
const LDR = 4;
const LDRH = 5;
const LDRB = 6;
const LDRSH = 7;

const BITS_SET = Uint8Array.from({ length: 256 }, (_, n) => n.toString(2).split("1").length - 1);

export type FastMemory = Pick<map.Memory, "ram" | "flash" | "readableFlashBytes" | "cache">;

/**
 * Runs until `budget` cycles are spent or the next instruction is not one of its own.
 * @param r the core's registers, seen as signed.
 * @returns the cycles spent.
 */
// prettier-ignore
export function runFastPath(core: Core, r: Int32Array, memory: FastMemory, budget: number): number {
  const { bytes: ram8, halfwords: ram16, words: ram32 } = memory.ram;
  const { bytes: flash8, halfwords: flash16, words: flash32 } = memory.flash;
  const flashBytes = memory.readableFlashBytes | 0;
  const { cache } = memory;
  const { recent } = cache;
  // N is `n < 0`, Z is `z === 0`, C is `c` and V is `v < 0`.
  let n = core.N ? -1 : 0;
  let z = core.Z ? 0 : 1;
  let c = core.C ? 1 : 0;
  let v = core.V ? -1 : 0;
  let pc = r[PC];
  let cycles = 0;

  run: while (cycles < budget) {
    let op: number;
    const pcInFlash = (pc - FLASH_BASE) | 0;
    const pcInRam = (pc - RAM_BASE) | 0;
    if (pcInFlash >= 0 && pcInFlash < flashBytes) {
      op = flash16[pcInFlash >> 1];
      const word = pcInFlash >> 2;
      if (recent[word & WAY_MASK] !== word) cycles += cache.read(word) | 0;
    } else if (pcInRam >= 0 && pcInRam < RAM_BYTES) op = ram16[pcInRam >> 1];
    else break;

    let next = (pc + 2) | 0;
    let cost = 1;
    const low = op & 7;
    const middle = (op >> 3) & 7;
    const high = (op >> 8) & 7;
    const imm5 = (op >> 6) & 31;
    const imm8 = op & 0xff;
    // The operands of an addition or a memory access, which the switch leaves to the code below.
    let a: number;
    let b: number;
    let carry = 0;
    let target = low;
    let access = -1;

    done: {
      switch (op >> 11) {
        case 0b00000: // LSLS immediate, MOVS register
          a = r[middle];
          if (imm5 !== 0) c = (a >> (32 - imm5)) & 1;
          r[low] = n = z = a << imm5;
          break done;
        case 0b00001: // LSRS immediate
          a = r[middle];
          c = (a >> ((imm5 - 1) & 31)) & 1;
          r[low] = n = z = imm5 === 0 ? 0 : (a >>> imm5) | 0;
          break done;
        case 0b00010: // ASRS immediate
          a = r[middle];
          c = (a >> ((imm5 - 1) & 31)) & 1;
          r[low] = n = z = a >> (imm5 === 0 ? 31 : imm5);
          break done;
        case 0b00011: // ADDS and SUBS, with a register or three bits
          a = r[middle];
          b = op & 0x400 ? imm5 & 7 : r[imm5 & 7];
          if (op & 0x200) { b = ~b; carry = 1; }
          break;
        case 0b00100: r[high] = n = z = imm8; break done; // MOVS
        case 0b00101: a = r[high]; b = ~imm8; carry = 1; target = -1; break; // CMP
        case 0b00110: a = r[high]; b = imm8; target = high; break; // ADDS
        case 0b00111: a = r[high]; b = ~imm8; carry = 1; target = high; break; // SUBS

        case 0b01000:
          if (op & 0x400) {
            const d = ((op >> 4) & 8) | low;
            const m = (op >> 3) & 15;
            if (m === PC) break run;
            b = r[m];
            if (high === 0b111) { // BX, BLX
              if (low !== 0 || (b & 1) === 0 || b < 0 || (d !== 0 && m === LR)) break run;
              if (d !== 0) r[LR] = next | 1;
              next = b & ~1;
              cost = 2;
            } else if (high === 0b101) { // CMP
              if (d === PC) break run;
              a = r[d]; b = ~b; carry = 1; target = -1;
              break;
            } else if (d === PC) { // ADD or MOV, as a jump
              next = (high === 0b100 ? pc + 4 + b : b) & ~1;
              cost = 2;
            } else { // ADD, MOV
              r[d] = (high === 0b100 ? r[d] + b : b) & (d === SP ? ~3 : ~0);
            }
            break done;
          }
          a = r[low];
          b = r[middle];
          switch (imm5) {
            case 0b0000: r[low] = n = z = a & b; break done; // ANDS
            case 0b0001: r[low] = n = z = a ^ b; break done; // EORS
            case 0b0010: // LSLS
              if ((b &= 0xff) > 31) break run;
              if (b !== 0) c = (a >> (32 - b)) & 1;
              r[low] = n = z = a << b;
              break done;
            case 0b0011: // LSRS
            case 0b0100: // ASRS
              if ((b &= 0xff) > 31) break run;
              if (b !== 0) c = (a >> (b - 1)) & 1;
              r[low] = n = z = imm5 === 0b0011 ? (a >>> b) | 0 : a >> b;
              break done;
            case 0b0101: carry = c; break; // ADCS
            case 0b0110: b = ~b; carry = c; break; // SBCS
            case 0b1000: n = z = a & b; break done; // TST
            case 0b1001: a = 0; b = ~b; carry = 1; break; // RSBS
            case 0b1010: b = ~b; carry = 1; target = -1; break; // CMP
            case 0b1011: target = -1; break; // CMN
            case 0b1100: r[low] = n = z = a | b; break done; // ORRS
            case 0b1101: r[low] = n = z = Math.imul(a, b); break done; // MULS
            case 0b1110: r[low] = n = z = a & ~b; break done; // BICS
            case 0b1111: r[low] = n = z = ~b; break done; // MVNS
            default: break run;
          }
          break;

        case 0b01001: access = LDR; a = (pc + 4) & ~3; b = imm8 << 2; target = high; break;
        case 0b01010:
        case 0b01011: access = (op >> 9) & 7; a = r[middle]; b = r[imm5 & 7]; break;
        case 0b01100: access = STR; a = r[middle]; b = imm5 << 2; break;
        case 0b01101: access = LDR; a = r[middle]; b = imm5 << 2; break;
        case 0b01110: access = STRB; a = r[middle]; b = imm5; break;
        case 0b01111: access = LDRB; a = r[middle]; b = imm5; break;
        case 0b10000: access = STRH; a = r[middle]; b = imm5 << 1; break;
        case 0b10001: access = LDRH; a = r[middle]; b = imm5 << 1; break;
        case 0b10010: access = STR; a = r[SP]; b = imm8 << 2; target = high; break;
        case 0b10011: access = LDR; a = r[SP]; b = imm8 << 2; target = high; break;
        case 0b10100: r[high] = ((pc + 4) & ~3) + (imm8 << 2); break done; // ADR
        case 0b10101: r[high] = (r[SP] + (imm8 << 2)) | 0; break done; // ADD from SP

        case 0b10110:
          if (high === 0b000) { // ADD to SP, SUB from SP
            r[SP] = (r[SP] + (op & 0x80 ? -4 : 4) * (op & 0x7f)) | 0;
          } else if (high === 0b010) { // SXTH, SXTB, UXTH, UXTB
            b = op & 0x40 ? 24 : 16;
            r[low] = op & 0x80 ? (r[middle] << b) >>> b : (r[middle] << b) >> b;
          } else if (high >> 1 === 0b10) { // PUSH
            b = (BITS_SET[imm8] + (high & 1)) << 2;
            a = (r[SP] - b - RAM_BASE) | 0;
            if (a < 0 || a > RAM_BYTES - b) break run;
            r[SP] = a + RAM_BASE;
            a >>= 2;
            for (let i = 0; imm8 >> i !== 0; i++) if ((imm8 >> i) & 1) ram32[a++] = r[i];
            if (high & 1) ram32[a] = r[LR];
            cost += BITS_SET[imm8];
          } else break run;
          break done;
        case 0b10111: // POP
          b = (BITS_SET[imm8] + (high & 1)) << 2;
          a = (r[SP] - RAM_BASE) | 0;
          if (high >> 1 !== 0b10 || a < 0 || a > RAM_BYTES - b) break run;
          if (high & 1) {
            next = ram32[((a + b) >> 2) - 1];
            if ((next & 1) === 0 || next < 0) break run;
            next &= ~1;
            cost = 3;
          }
          r[SP] = a + b + RAM_BASE;
          a >>= 2;
          for (let i = 0; imm8 >> i !== 0; i++) if ((imm8 >> i) & 1) r[i] = ram32[a++];
          cost += BITS_SET[imm8];
          break done;
        case 0b11000: // STM
        case 0b11001: // LDM
          b = BITS_SET[imm8] << 2;
          a = (r[high] - RAM_BASE) | 0;
          if (a < 0 || a > RAM_BYTES - b || (a & 3) !== 0) break run;
          for (let i = 0, word = a >> 2; imm8 >> i !== 0; i++) {
            if (((imm8 >> i) & 1) === 0) continue;
            if (op & 0x800) r[i] = ram32[word++];
            else ram32[word++] = r[i];
          }
          if (((imm8 >> high) & 1) === 0) r[high] = a + b + RAM_BASE;
          cost += BITS_SET[imm8];
          break done;

        case 0b11010:
        case 0b11011: { // B with a condition
          let holds: boolean;
          switch ((op >> 9) & 7) {
            case 0: holds = z === 0; break;
            case 1: holds = c !== 0; break;
            case 2: holds = n < 0; break;
            case 3: holds = v < 0; break;
            case 4: holds = c !== 0 && z !== 0; break;
            case 5: holds = (n ^ v) >= 0; break;
            case 6: holds = (n ^ v) >= 0 && z !== 0; break;
            default: break run;
          }
          if (holds === ((op & 0x100) === 0)) {
            next = (pc + 4 + ((op << 24) >> 23)) | 0;
            cost = 2;
          }
          break done;
        }
        case 0b11100: next = (pc + 4 + ((op << 21) >> 20)) | 0; cost = 2; break done; // B
        case 0b11110: // BL within 4 MB
          if (pcInRam >= 0 ? pcInRam + 2 >= RAM_BYTES : pcInFlash + 2 >= flashBytes) break run;
          b = pcInRam >= 0 ? ram16[(pcInRam >> 1) + 1] : flash16[(pcInFlash >> 1) + 1];
          if (b >> 11 !== 0b11111) break run;
          if (pcInRam < 0 && pc & 2) cycles += cache.read((pcInFlash + 2) >> 2) | 0;
          r[LR] = (pc + 4) | 1;
          next = (pc + 4 + ((op << 21) >> 9) + ((b & 0x7ff) << 1)) | 0;
          cost = 3;
          break done;
        default: break run;
      }

      const sum = (a + b + carry) | 0;
      if (access < 0) {
        c = (((a & b) | ((a | b) & ~sum)) >> 31) & 1;
        v = (a ^ sum) & (b ^ sum);
        n = z = sum;
        if (target >= 0) r[target] = sum;
        break done;
      }

      cost = 2;
      const inRam = (sum - RAM_BASE) | 0;
      if (inRam >= 0 && inRam < RAM_BYTES) {
        if (access === LDR && (sum & 3) === 0) r[target] = ram32[inRam >> 2];
        else if (access === STR && (sum & 3) === 0) ram32[inRam >> 2] = r[target];
        else if (access === LDRB) r[target] = ram8[inRam];
        else if (access === STRB) ram8[inRam] = r[target];
        else if (access === LDRSB) r[target] = (ram8[inRam] << 24) >> 24;
        else if (sum & 1) break run;
        else if (access === LDRH) r[target] = ram16[inRam >> 1];
        else if (access === STRH) ram16[inRam >> 1] = r[target];
        else if (access === LDRSH) r[target] = (ram16[inRam >> 1] << 16) >> 16;
        else break run;
        break done;
      }
      const inFlash = (sum - FLASH_BASE) | 0;
      if (inFlash < 0 || inFlash >= flashBytes) break run;
      if (recent[(inFlash >> 2) & WAY_MASK] !== inFlash >> 2) cycles += cache.read(inFlash >> 2) | 0;
      if (access === LDR && (sum & 3) === 0) r[target] = flash32[inFlash >> 2];
      else if (access === LDRB) r[target] = flash8[inFlash];
      else if (access === LDRSB) r[target] = (flash8[inFlash] << 24) >> 24;
      else if (sum & 1) break run;
      else if (access === LDRH) r[target] = flash16[inFlash >> 1];
      else if (access === LDRSH) r[target] = (flash16[inFlash >> 1] << 16) >> 16;
      else break run;
    }
    pc = next;
    cycles += cost;
  }

  r[PC] = pc;
  core.N = n < 0;
  core.Z = z === 0;
  core.C = c !== 0;
  core.V = v < 0;
  return cycles;
}
