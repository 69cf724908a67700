// Six jobs as an application would write them. workloads.c has the same in C.

/** @native */
export class Pid {
  private integral = 0;
  private previous = 0;

  constructor(private readonly gains: { kp: number; ki: number; kd: number }) {}

  step(setpoint: number, measured: number, dt: number): number {
    const { kp, ki, kd } = this.gains;
    const error = setpoint - measured;
    this.integral = Math.max(-1, Math.min(1, this.integral + ki * error * dt));
    const slope = (error - this.previous) / dt;
    this.previous = error;
    return Math.max(-1, Math.min(1, kp * error + this.integral + kd * slope));
  }
}

/** Madgwick's orientation filter for a gyroscope and an accelerometer. */
export class Orientation {
  w = 1;
  x = 0;
  y = 0;
  z = 0;
  private readonly beta = 0.1;

  /** @native */
  update(gx: number, gy: number, gz: number, ax: number, ay: number, az: number, dt: number): void {
    let { w, x, y, z } = this;
    const perG = 1 / Math.sqrt(ax * ax + ay * ay + az * az);
    // How far gravity, as the estimate has it, is from the measured one; and the gradient of that.
    const ex = 2 * (x * z - w * y) - ax * perG;
    const ey = 2 * (w * x + y * z) - ay * perG;
    const ez = 1 - 2 * (x * x + y * y) - az * perG;
    const sw = x * ey - y * ex;
    const sx = z * ex + w * ey - 2 * x * ez;
    const sy = z * ey - w * ex - 2 * y * ez;
    const sz = x * ex + y * ey;
    const pull = this.beta / Math.sqrt(sw * sw + sx * sx + sy * sy + sz * sz);
    const dw = 0.5 * (-x * gx - y * gy - z * gz) - pull * sw;
    const dx = 0.5 * (w * gx + y * gz - z * gy) - pull * sx;
    const dy = 0.5 * (w * gy - x * gz + z * gx) - pull * sy;
    const dz = 0.5 * (w * gz + x * gy - y * gx) - pull * sz;
    w += dw * dt;
    x += dx * dt;
    y += dy * dt;
    z += dz * dt;
    const scale = 1 / Math.sqrt(w * w + x * x + y * y + z * z);
    this.w = w * scale;
    this.x = x * scale;
    this.y = y * scale;
    this.z = z * scale;
  }
}

/** One bit a pixel, in pages of eight rows. */
export class Framebuffer {
  readonly bytes: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.bytes = new Uint8Array((width * height) >> 3);
  }

  setPixel(x: number, y: number): void {
    if (x < 0 || x >= this.width || y < 0 || y >= this.height) return;
    this.bytes[x + (y >> 3) * this.width] |= 1 << (y & 7);
  }

  /** @native */
  line(x0: number, y0: number, x1: number, y1: number): void {
    const dx = Math.abs(x1 - x0);
    const dy = -Math.abs(y1 - y0);
    const sx = x0 < x1 ? 1 : -1;
    const sy = y0 < y1 ? 1 : -1;
    let error = dx + dy;
    while (true) {
      this.setPixel(x0, y0);
      if (x0 === x1 && y0 === y1) break;
      const twice = 2 * error;
      if (twice >= dy) {
        error += dy;
        x0 += sx;
      }
      if (twice <= dx) {
        error += dx;
        y0 += sy;
      }
    }
  }
}

/** @native */
export function crc16(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc;
}

/**
 * In place, with tables of half a turn.
 * @native
 */
export function fft(
  re: Float32Array,
  im: Float32Array,
  cos: Float32Array,
  sin: Float32Array,
): void {
  const n = re.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let size = 2; size <= n; size *= 2) {
    const half = size / 2;
    const stride = n / size;
    for (let start = 0; start < n; start += size) {
      for (let k = 0; k < half; k++) {
        const a = start + k;
        const b = a + half;
        const tr = re[b] * cos[k * stride] + im[b] * sin[k * stride];
        const ti = im[b] * cos[k * stride] - re[b] * sin[k * stride];
        re[b] = re[a] - tr;
        im[b] = im[a] - ti;
        re[a] += tr;
        im[a] += ti;
      }
    }
  }
}

/** @native */
export function nmeaChecksum(sentence: string): number {
  let checksum = 0;
  for (let i = 1; i < sentence.length && sentence[i] !== "*"; i++)
    checksum ^= sentence.charCodeAt(i);
  return checksum;
}
