export function momentsOf(pmf: Float64Array): { mean: number; variance: number } {
  let mean = 0;
  for (let count = 0; count < pmf.length; count++) mean += count * pmf[count];
  let variance = 0;
  for (let count = 0; count < pmf.length; count++) variance += (count - mean) ** 2 * pmf[count];
  return { mean, variance };
}
