import { design, minimaxDesign, protocolState, simulate } from '../dist/engine/index.js';
import { atMost, growth, medianTime } from './measure.js';

const PROCEDURES = ['DORFMAN', 'MODIFIED_DORFMAN', 'STERRETT', 'OPTIMAL_NESTED', 'HIERARCHICAL', 'ARRAY'];

/** The time of the slowest of these procedures. `prepare` returns the work to time. */
async function slowest(procedures, count, prepare) {
  let most = 0;
  for (const procedure of procedures) most = Math.max(most, await medianTime(count, prepare(procedure)));
  return most;
}

const batch = (procedure, populationSize) => design({ procedure, prevalence: 0.05, populationSize });

const minimax = (upperBound) =>
  slowest(PROCEDURES.slice(0, 3), 21, (procedure) => () => minimaxDesign({ procedure, upperBound }));

/** The last step of a batch is its slowest, since it replays all the results. */
const lastStep = (populationSize) =>
  slowest(PROCEDURES, 51, (procedure) => {
    const plan = batch(procedure, populationSize);
    const results = [];
    for (let state = protocolState(plan, []); !state.done; state = protocolState(plan, results)) {
      for (const { label, samples } of state.pending) {
        const isPositive = samples.some((sample) => (sample * 7919) % 101 < 5);
        results.push({ label, outcome: isPositive ? 'POSITIVE' : 'NEGATIVE' });
      }
    }
    return () => protocolState(plan, results);
  });

const simulation = (runs, populationSize) =>
  slowest(PROCEDURES, 3, (procedure) => () => simulate(batch(procedure, populationSize), { runs }));

export async function running() {
  const wide = await minimax(1e-4);
  atMost('Minimax design with a bound of 0.0001', wide, 50, ' ms');
  growth('The same with a bound of 0.000001, whose pools are 10 times larger', wide, await minimax(1e-6), 15);

  const step = await lastStep(1000);
  atMost('Last protocol step of 1,000 samples', step, 5, ' ms');
  growth('The same with 10,000 samples', step, await lastStep(10_000), 15);

  const simulated = await simulation(10_000, 1000);
  atMost('10,000 simulated runs of 1,000 samples at 5%', simulated, 1000, ' ms');
  growth('The same, against 1,000 runs', await simulation(1000, 1000), simulated, 15);
  growth('The same, against 100 samples', await simulation(10_000, 100), simulated, 15);
}
