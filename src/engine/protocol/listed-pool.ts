import { poolLabel, type Pool } from './protocol.js';

/** A pool as a lab is told of it. */
export interface ListedPool {
  label: string;
  samples: number[];
}

export function listPool(pool: Pool): ListedPool {
  const samples = new Array<number>(pool.size);
  for (let index = 0; index < pool.size; index++) samples[index] = pool.first + index * pool.stride;
  return { label: poolLabel(pool), samples };
}

export function ascending(samples: number[]): number[] {
  return samples.sort((a, b) => a - b);
}
