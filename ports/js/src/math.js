// The functions of docs/format.md's sizing, for the arguments that it needs. Engines differ in the
// last bit of `Math.exp` and its kin, and a rate can be that close to the next shape's.

const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
const EXP_TERMS = [
  0.16666666666666602, -0.0027777777777015593, 6.613756321437934e-5, -1.6533902205465252e-6,
  4.1381367970572385e-8,
];
const EXPM1_TERMS = [
  -0.03333333333333313, 0.0015873015872548146, -7.93650757867488e-5, 4.008217827329362e-6,
  -2.0109921818362437e-7,
];
const LOG_ODD_TERMS = [
  0.6666666666666735, 0.2857142874366239, 0.1818357216161805, 0.14798198605116586,
];
const LOG_EVEN_TERMS = [0.3999999999940942, 0.22222198432149784, 0.15313837699209373];

/**
 * `x * (terms[0] + x * (terms[1] + ...))`
 * @type {(x: number, terms: number[]) => number}
 */
const series = (x, terms) => terms.reduceRight((rest, term) => x * (term + rest), 0);

/**
 * Splits `x` into `k * ln 2 + high - low`. `power` is 2^k, which `**` need not give exactly.
 * @param {number} x
 */
function reduce(x) {
  const k = x > -0.3465735912322998 ? 0 : Math.trunc(Math.LOG2E * x - 0.5);
  return { k, high: x - k * LN2_HIGH, low: k * LN2_LOW, power: 1 / Number(1n << BigInt(-k)) };
}

/** @param {number} x Above -700, and at most 0. */
export function exp(x) {
  if (x > -3.725293851175593e-9) return 1 + x;
  const { high, low, power } = reduce(x);
  const r = high - low;
  const c = r - series(r * r, EXP_TERMS);
  return (1 + ((r * c) / (2 - c) - low + high)) * power;
}

/** @param {number} x At most 0. */
export function expm1(x) {
  if (x <= -38.81622314453125) return -1;
  if (x > -Number.EPSILON / 4) return x;
  const { k, high, low, power } = reduce(x);
  const r = high - low;
  const half = 0.5 * r;
  const z = r * half;
  const q = 1 + series(z, EXPM1_TERMS);
  const t = 3 - q * half;
  const e = z * ((q - t) / (6 - r * t));
  if (k === 0) return r - (r * e - z);
  const c = high - r - low;
  const corrected = r * (e - c) - c - z;
  return k === -1 ? 0.5 * (r - corrected) - 0.5 : (r - corrected + 1) * power - 1;
}

/** @param {number} x -1 divided by an integer. */
export function log1p(x) {
  if (x === -1) return -Infinity;
  if (x > -Number.EPSILON / 2) return x;
  const u = 1 + x;
  const isNearZero = x > -0.3;
  const k = isNearZero ? 0 : -1;
  const c = isNearZero ? 0 : (x - (u - 1)) / u;
  const f = isNearZero ? x : 2 * u - 1;
  const h = 0.5 * f * f;
  const s = f / (2 + f);
  const z = s * s;
  const w = z * z;
  const t = z * (LOG_ODD_TERMS[0] + series(w, LOG_ODD_TERMS.slice(1))) + series(w, LOG_EVEN_TERMS);
  return s * (h + t) + (k * LN2_LOW + c) - h + f + k * LN2_HIGH;
}
