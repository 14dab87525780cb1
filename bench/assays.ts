import assert from 'node:assert/strict';
import { design } from '../dist/engine/index.js';
import { enumerateThreeStages } from '../test/oracles/hierarchy.js';
import { atMost, growth, median, medianTime, rounds, speedup, time } from './measure.js';
import { send, serve, timeQuery } from './servers.js';

const assay = { sensitivity: [0.99], specificity: [0.99], dilution: null, minSensitivity: null };
const search = (maxStages, maxPoolSize) =>
  design({ procedure: 'HIERARCHICAL', prevalence: 0.01, maxStages, maxPoolSize, assay });

const WORKLIST = `query ($samples: [SampleInput!]!) {
  worklist(samples: $samples, maxPoolSize: 100, assay: { sensitivity: [0.99], specificity: [0.99] }) { pools { label sampleIds } }
}`;

const samples = (count) =>
  Array.from({ length: count }, (_, index) => ({
    id: `S${index}`,
    risk: (1 + ((index * 7919) % 10_007)) / 1e7,
  }));

async function worklistTime(server, sampleCount) {
  const rows = samples(sampleCount).map(({ id, risk }) => `${id},${risk}\n`);
  const file = Buffer.from(`sample_id,risk\n${rows.join('')}`);
  const times = await rounds(5, async () => {
    const { ms, text } = await send(
      server,
      file,
      '/worklist?maxPoolSize=100&sensitivity=0.99&specificity=0.99',
    );
    assert.equal(text().trim().split('\n').length, sampleCount + 1);
    return ms;
  });
  return median(times);
}

export async function assays() {
  const enumerated = await time(() => {
    assert.deepEqual(
      enumerateThreeStages({ prevalence: 0.01, assay, maxPoolSize: 40 }).stages,
      search(3, 40).stages,
    );
  });
  const threeStages = await medianTime(51, () => search(3, 40));
  speedup('Three-stage search up to 40, against enumerating the partitions', enumerated, threeStages, 1000);
  atMost('The same search', threeStages, 10, ' ms');
  atMost('Four-stage search up to 100', await medianTime(5, () => search(4, 100)), 1000, ' ms');

  const server = await serve();
  const long = await worklistTime(server, 100_000);
  atMost('Worklist of 100,000 samples with pools of up to 100, as a file over HTTP', long, 1000, ' ms');
  const variables = { samples: samples(100_000) };
  atMost(
    'The same list, as a query',
    median(await rounds(5, () => timeQuery(server, WORKLIST, variables))),
    1000,
    ' ms',
  );
  growth('The file, against one of 10,000 samples', await worklistTime(server, 10_000), long, 15);
  await server.stop();
}
