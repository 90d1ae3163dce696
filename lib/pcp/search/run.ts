import { whenRoomToKeep } from '../../machine/kept';
import type { EngineOptions } from '../../search/options';
import type { SearchInput } from './check';
import type { SearchDesign } from './design';
import { execute } from './execute';
import { prepare } from './prepare';
import { summarise, type Searched } from './summarise';

/**
 * The way of every PCP search. Its caller has checked the arguments, which copies them and so must
 * happen before the first wait. `execute` has a plan made for each batch that the design chooses.
 */
export async function runPcpSearch(
  search: SearchInput,
  design: SearchDesign,
  options: EngineOptions,
): Promise<Searched> {
  const prepared = await prepare(search, design, options.cores);
  const executed = await whenRoomToKeep(prepared.finalBytes, options.signal, () =>
    execute(prepared, options),
  );
  return summarise(prepared, executed);
}
