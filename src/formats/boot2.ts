// The checksum with which the RP2040's boot ROM guards the first 256 bytes of flash.

export const BOOT2_BYTES = 256;
const CHECKSUM_OFFSET = BOOT2_BYTES - 4;

/** CRC-32/MPEG-2: not the reflected CRC-32 of HDLC and zlib. */
export function crc32Mpeg2(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc >>> 0;
}

/** Pads second-stage code to 252 bytes and appends its checksum. */
export function sealBoot2(code: Uint8Array): Uint8Array {
  if (code.length > CHECKSUM_OFFSET) {
    throw new RangeError(`boot2 is ${code.length} bytes; the ROM loads ${CHECKSUM_OFFSET}`);
  }
  const sealed = new Uint8Array(BOOT2_BYTES);
  sealed.set(code);
  const checksum = crc32Mpeg2(sealed.subarray(0, CHECKSUM_OFFSET));
  new DataView(sealed.buffer).setUint32(CHECKSUM_OFFSET, checksum, true);
  return sealed;
}

/** Whether the ROM would run flash that starts with these bytes. */
export function hasValidBoot2(flash: Uint8Array): boolean {
  if (flash.length < BOOT2_BYTES) return false;
  const stored = new DataView(flash.buffer, flash.byteOffset).getUint32(CHECKSUM_OFFSET, true);
  return stored === crc32Mpeg2(flash.subarray(0, CHECKSUM_OFFSET));
}
