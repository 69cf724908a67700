// workloads.ts in plain C, with the same number types and no checks.
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

// Each job is compiled as if its caller were in another file.
#define JOB __attribute__((noipa)) static

typedef struct {
  double kp, ki, kd, integral, previous;
} Pid;

static double limit(double value) { return value > 1 ? 1 : value < -1 ? -1 : value; }

JOB double pid_step(Pid* pid, double setpoint, double measured, double dt) {
  double error = setpoint - measured;
  pid->integral = limit(pid->integral + pid->ki * error * dt);
  double slope = (error - pid->previous) / dt;
  pid->previous = error;
  return limit(pid->kp * error + pid->integral + pid->kd * slope);
}

typedef struct {
  double w, x, y, z, beta;
} Orientation;

JOB void update(Orientation* q, double gx, double gy, double gz, double ax, double ay, double az, double dt) {
  double w = q->w, x = q->x, y = q->y, z = q->z;
  double per_g = 1 / sqrt(ax * ax + ay * ay + az * az);
  double ex = 2 * (x * z - w * y) - ax * per_g;
  double ey = 2 * (w * x + y * z) - ay * per_g;
  double ez = 1 - 2 * (x * x + y * y) - az * per_g;
  double sw = x * ey - y * ex;
  double sx = z * ex + w * ey - 2 * x * ez;
  double sy = z * ey - w * ex - 2 * y * ez;
  double sz = x * ex + y * ey;
  double pull = q->beta / sqrt(sw * sw + sx * sx + sy * sy + sz * sz);
  double dw = 0.5 * (-x * gx - y * gy - z * gz) - pull * sw;
  double dx = 0.5 * (w * gx + y * gz - z * gy) - pull * sx;
  double dy = 0.5 * (w * gy - x * gz + z * gx) - pull * sy;
  double dz = 0.5 * (w * gz + x * gy - y * gx) - pull * sz;
  w += dw * dt, x += dx * dt, y += dy * dt, z += dz * dt;
  double scale = 1 / sqrt(w * w + x * x + y * y + z * z);
  q->w = w * scale, q->x = x * scale, q->y = y * scale, q->z = z * scale;
}

typedef struct {
  uint8_t* bytes;
  int32_t width, height;
} Framebuffer;

static void set_pixel(Framebuffer* frame, int32_t x, int32_t y) {
  if (x < 0 || x >= frame->width || y < 0 || y >= frame->height) return;
  frame->bytes[x + (y >> 3) * frame->width] |= 1 << (y & 7);
}

JOB void line(Framebuffer* frame, int32_t x0, int32_t y0, int32_t x1, int32_t y1) {
  int32_t dx = abs(x1 - x0), dy = -abs(y1 - y0), sx = x0 < x1 ? 1 : -1, sy = y0 < y1 ? 1 : -1;
  for (int32_t error = dx + dy;;) {
    set_pixel(frame, x0, y0);
    if (x0 == x1 && y0 == y1) break;
    int32_t twice = 2 * error;
    if (twice >= dy) error += dy, x0 += sx;
    if (twice <= dx) error += dx, y0 += sy;
  }
}

JOB int32_t crc16(const uint8_t* bytes, int32_t size) {
  int32_t crc = 0xffff;
  for (int32_t i = 0; i < size; i++) {
    crc ^= bytes[i];
    for (int32_t bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ 0xa001 : crc >> 1;
  }
  return crc;
}

JOB void fft(float* re, float* im, const float* cosines, const float* sines, int32_t n) {
  for (int32_t i = 1, j = 0; i < n; i++) {
    int32_t bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    float r = re[i], m = im[i];
    re[i] = re[j], re[j] = r, im[i] = im[j], im[j] = m;
  }
  for (int32_t size = 2; size <= n; size *= 2) {
    int32_t half = size / 2, stride = n / size;
    for (int32_t start = 0; start < n; start += size) {
      for (int32_t k = 0; k < half; k++) {
        int32_t a = start + k, b = a + half;
        double c = cosines[k * stride], s = sines[k * stride];
        double tr = re[b] * c + im[b] * s, ti = im[b] * c - re[b] * s;
        re[b] = re[a] - tr, im[b] = im[a] - ti;
        re[a] += tr, im[a] += ti;
      }
    }
  }
}

JOB int32_t nmea_checksum(const char* sentence) {
  int32_t checksum = 0;
  for (const char* at = sentence + 1; *at && *at != '*'; at++) checksum ^= *at;
  return checksum;
}

// What main.ts does for the other two: the same inputs, a pin held high, and a number to compare.

#define SPAN(work) (*(volatile uint32_t*)0xd0000014 = 1 << 25, work, *(volatile uint32_t*)0xd0000018 = 1 << 25)

int32_t run_plain_c(int32_t job) {
  static Pid pid = {0.8, 0.3, 0.002};
  static Orientation orientation = {1, 0, 0, 0, 0.1};
  static uint8_t pixels[1024], bytes[64];
  static Framebuffer frame = {pixels, 128, 64};
  static float re[256], im[256], cosines[128], sines[128];
  static char sentence[] = "$GPGGA,092750.000,5321.6802,N,00630.3372,W,1,8,1.03,61.7,M,55.2,M,,*76";
  double number;
  int32_t whole = 0;
  switch (job) {
    case 0:
      SPAN(number = pid_step(&pid, 20.5, 20.13, 0.01));
      return number * 1e9;
    case 1:
      SPAN(update(&orientation, 0.11, -0.23, 0.07, 0.31, -0.42, 9.7, 0.01));
      return orientation.x * 1e9;
    case 2:
      SPAN(line(&frame, 3, 60, 124, 5));
      return crc16(pixels, sizeof pixels);
    case 3:
      for (int i = 0; i < 64; i++) bytes[i] = i * 37 + 11;
      SPAN(whole = crc16(bytes, sizeof bytes));
      return whole;
    case 4:
      for (int i = 0; i < 128; i++) cosines[i] = cos(M_PI * i / 128), sines[i] = sin(M_PI * i / 128);
      for (int i = 0; i < 256; i++) re[i] = (i * 37 % 101) / 7.0, im[i] = 0;
      SPAN(fft(re, im, cosines, sines, 256));
      return im[77] * 1e6;
    default:
      SPAN(whole = nmea_checksum(sentence));
      return whole;
  }
}
