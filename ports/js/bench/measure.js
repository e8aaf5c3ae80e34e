// Times lookups of one key. It runs unchanged in Node and in a browser.

import { keyAt, SUBJECTS } from "./subjects.js";

// A round times one slice of the keys, so briefly that other programs seldom interrupt it.
const SLICES = 40;
const WARM_ROUNDS = 2 * SLICES;
const ROUNDS = 8 * SLICES;
const RATE_PROBES = 100_000;

const keysFrom = (count, indexOf) => Array.from({ length: count }, (_, i) => keyAt(indexOf(i)));
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

/** A row for each subject, from the filled filters at `origin`. */
export async function measure({ origin, capacity }) {
  const runs = [];
  for (const [name, subject] of Object.entries(SUBJECTS)) {
    const bytes = new Uint8Array(
      await (await fetch(`${origin}/${name}-${capacity}`)).arrayBuffer(),
    );
    const keys = {
      present: keysFrom(subject.timedKeys, (i) => (i * 7919) % capacity),
      absent: keysFrom(subject.timedKeys, (i) => capacity + i),
    };
    const filter = subject.load(capacity, bytes);
    runs.push({ name, subject, filter, keys, bytes, times: { present: [], absent: [] } });
  }

  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    for (const kind of ["present", "absent"]) {
      for (const { name, subject, filter, keys, times } of runs) {
        const size = subject.timedKeys / SLICES;
        const first = size * ((round + WARM_ROUNDS) % SLICES);
        const slice = keys[kind].slice(first, first + size);
        const start = performance.now();
        const found = subject.count(filter, slice);
        const nanoseconds = ((performance.now() - start) * 1e6) / size;
        if (kind === "present" && found !== size) throw new Error(`${name} lost keys`);
        if (round >= 0) times[kind].push(nanoseconds);
      }
    }
  }

  // After the timing, since some rare keys make V8 slow `bloomfilter` down for good.
  const probes = keysFrom(RATE_PROBES, (i) => 2 * capacity + i);
  return runs.map(({ name, subject, filter, bytes, times }) => ({
    name,
    present: median(times.present),
    absent: median(times.absent),
    rate: subject.count(filter, probes) / RATE_PROBES,
    bitsPerKey: (8 * bytes.length) / capacity,
  }));
}
