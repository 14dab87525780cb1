/** −p·log₂ p − q·log₂ q: no procedure with a perfect assay can expect fewer tests per sample. */
export function entropyPerSample(prevalence: number): number {
  const p = prevalence;
  return p === 0 || p === 1 ? 0 : -(p * Math.log(p) + (1 - p) * Math.log1p(-p)) / Math.LN2;
}
