// Must compile under exactOptionalPropertyTypes, and each line under a @ts-expect-error must not.
import { rootPcp, rootPcpNoncvx, rrmc } from 'gensvm-pcp';

export async function optionsMayBeUndefined(D: number[][], unset: undefined): Promise<number[]> {
  const prices = { lambda: unset, mu: unset, lod: unset, nonNegative: unset };
  const run = { maxIter: unset, tolerance: unset, keepObjectives: unset, signal: unset };
  const convex = await rootPcp(D, { ...prices, ...run });
  const ranked = await rootPcpNoncvx(D, { r: 1, ...prices, ...run });
  const staged = await rrmc(D, { r: 1, eta: unset, lod: unset });
  // @ts-expect-error: r has no default.
  await rrmc(D, { r: unset });
  return [convex.params.lambda, ranked.params.mu, staged.params.eta, ...(convex.objectives ?? [])];
}
