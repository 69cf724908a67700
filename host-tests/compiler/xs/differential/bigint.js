/* global ROUNDS, below, pick, repeat, check */
/* eslint-disable eqeqeq */
function big() {
  const word = () =>
    BigInt(
      below(2) ? pick([0, 1, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff]) : below(2 ** 32),
    );
  const magnitude = below(4)
    ? repeat(4, word).reduce((sum, next) => (sum << 32n) + next, 0n)
    : BigInt(below(5));
  return below(2) ? magnitude : -magnitude;
}

const OTHERS = [
  0,
  -0,
  0.5,
  -0.5,
  1,
  2 ** 32,
  2 ** 53,
  -(2 ** 63),
  1e30,
  NaN,
  Infinity,
  "1",
  "1.5",
  "",
  "x",
  "18446744073709551615",
  true,
  null,
];
const PIECES = ["0x", "0b", "0o", "-", "+", " ", "0", "1", "7", "99999999999", "f", ".", "n", "e"];
const view = new DataView(new ArrayBuffer(9));

for (let round = 0; round < ROUNDS; round++) {
  check("arithmetic", [big(), big()], (a, b) => [a + b, a - b, a * b, -a, a < b, a === b]);
  check("division", [big(), big()], (a, b) => [a / b, a % b, (a * b) / b, (a * b - 1n) % b]);
  check("bits", [big(), big()], (a, b) => [a & b, a | b, a ^ b, ~a]);
  check("shift", [big(), BigInt(below(200) - 70)], (a, b) => [a >> b, a << b, a >> (1n << 40n)]);
  check("power", [big(), BigInt(below(7) - 1)], (a, b) => [a ** b, (a % 2n) ** (b << 40n)]);
  check("wrap", [big(), pick([0, 1, 8, 32, 64, below(140)])], (a, bits) => [
    BigInt.asIntN(bits, a),
    BigInt.asUintN(bits, a),
  ]);
  check("convert", [big(), 2 + below(35)], (a, radix) => [
    a.toString(radix),
    Number(a),
    BigInt(Number(a)),
    BigInt(String(a)),
    a.toLocaleString("en-US"),
    !a,
  ]);
  check("compare", [big(), pick(OTHERS)], (a, b) => [
    a < b,
    a <= b,
    a == b,
    b < a,
    b != a,
    `${a}${b}`,
  ]);
  check("read", [repeat(3, () => pick(PIECES)).join("")], BigInt);
  check("store", [big()], (a) => {
    view.setBigInt64(1, a);
    let [up, down] = [a, a];
    return [
      view.getBigInt64(1),
      view.getBigUint64(1, true),
      BigInt64Array.of(a)[0],
      new Set([a]).has(a + 0n),
      ++up - up,
      --down - down,
      up,
      down,
      a,
    ];
  });
}
