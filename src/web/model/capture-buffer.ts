const BLOCK_BYTES = 64 * 1024;
export const MAX_CAPTURE_BYTES = 32 * 1024 * 1024;

/** The latest bytes from the device, as they came. */
export class CaptureBuffer {
  /** How many older bytes have made room. */
  lostBytes = 0;
  private blocks: Uint8Array<ArrayBuffer>[] = [];
  private used = BLOCK_BYTES;

  get isEmpty(): boolean {
    return this.blocks.length === 0;
  }

  add(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      if (this.used === BLOCK_BYTES) this.addBlock();
      const piece = bytes.subarray(at, at + BLOCK_BYTES - this.used);
      this.blocks[this.blocks.length - 1].set(piece, this.used);
      this.used += piece.length;
      at += piece.length;
    }
  }

  chunks(): Uint8Array<ArrayBuffer>[] {
    const last = this.blocks.length - 1;
    return this.blocks.map((block, index) =>
      index === last ? block.subarray(0, this.used) : block,
    );
  }

  private addBlock(): void {
    if (this.blocks.length * BLOCK_BYTES >= MAX_CAPTURE_BYTES) {
      this.blocks.shift();
      this.lostBytes += BLOCK_BYTES;
    }
    this.blocks.push(new Uint8Array(BLOCK_BYTES));
    this.used = 0;
  }
}
