import { quadraticNested } from '../test/oracles/nested.js';
import { atMost, growth, median, rounds, speedup, time } from './measure.js';
import { newDatabase, serve, settled, sizes, timeQuery, unseen } from './servers.js';

const GRID = `query ($range: RangeInput!, $sizes: [Int!]) {
  comparisonGrid(prevalenceRange: $range, populationSizes: $sizes) { columns { poolSize expectedTests testsPerSample savings } }
}`;

/** A grid that shares no line with that of another round. */
function grid(from, to, count, populationSizes) {
  return (round) => ({
    range: { from: unseen(from, round), to: unseen(to, round), count, scale: 'LOG' },
    sizes: populationSizes,
  });
}

const small = grid(0.0006, 0.14, 40, sizes(50, 20_000));
const medium = grid(0.001, 0.3, 250, sizes(100, 10_000));
const large = grid(0.001, 0.3, 2500, sizes(100, 10_000));
const computeBound = grid(1e-5, 2e-5, 24, [1_000_000]);

const ROUNDS = 7;

async function timeGrid(server, variables, source = 'computed') {
  const taken = await timeQuery(server, GRID, variables, source);
  await settled(server);
  return taken;
}

/** The medians of two measurements, taken in turns so that a slow spell of the machine hits both. */
async function inTurns(count, first, second) {
  const pairs = await rounds(count, async (round) => [await first(round), await second(round)]);
  return [median(pairs.map(([a]) => a)), median(pairs.map(([, b]) => b))];
}

export async function grids() {
  const env = await newDatabase();
  const [stored, unstored] = [await serve(env), await serve()];

  const quadratic = await time(() => {
    for (let line = 0; line < 40; line++) quadraticNested(0.0006 * (0.14 / 0.0006) ** (line / 39), 20_000);
  });
  const smallTimes = await rounds(ROUNDS, (round) => timeGrid(stored, small(round)));
  speedup(
    'Cold grid of 40 × 50 × 4, against the quadratic method for its 40 tables',
    quadratic,
    median(smallTimes),
    100,
  );

  await rounds(ROUNDS, (round) => timeGrid(unstored, small(round)));
  const [cold, storeOff] = await inTurns(
    ROUNDS,
    (round) => timeGrid(stored, medium(round)),
    (round) => timeGrid(unstored, medium(round)),
  );
  atMost('Cold grid of 100,000 rows', cold, 1000, ' ms');
  growth('The same, against STORE=off', storeOff, cold, 1.3);
  await unstored.stop();

  const tenfold = median(await rounds(3, (round) => timeGrid(stored, large(ROUNDS + round))));
  growth('Cold grid of 1,000,000 rows, against 100,000', cold, tenfold, 12);
  atMost(
    "The server's peak memory",
    (await stored.metric('poolwise_peak_memory_bytes')) / 2 ** 20,
    1024,
    ' MB',
  );
  await stored.stop();

  const restarted = await serve(env);
  const [fromStore, fromMemory] = await inTurns(
    ROUNDS,
    (round) => timeGrid(restarted, medium(round), 'store'),
    (round) => timeGrid(restarted, medium(round), 'memory'),
  );
  growth('100,000 rows after a restart, nothing computed, against memory', fromMemory, fromStore, 1.5);
  await restarted.stop();

  const [one, two] = [await serve({ WORKERS: '1' }), await serve({ WORKERS: '2' })];
  const [onOne, onTwo] = await inTurns(
    5,
    (round) => timeGrid(one, computeBound(round)),
    (round) => timeGrid(two, computeBound(round)),
  );
  speedup('A compute-bound grid on 2 workers, against 1', onOne, onTwo, 1.6);
  await Promise.all([one.stop(), two.stop()]);
}
