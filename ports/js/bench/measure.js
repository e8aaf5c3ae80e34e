// Times lookups of one key. It runs unchanged in Node and in a browser.

import { keyAt, SUBJECTS } from "./subjects.js";

const WARM_ROUNDS = 2;
const ROUNDS = 15;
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
        const start = performance.now();
        const found = subject.count(filter, keys[kind]);
        const nanoseconds = ((performance.now() - start) * 1e6) / subject.timedKeys;
        if (kind === "present" && found !== subject.timedKeys) throw new Error(`${name} lost keys`);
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
