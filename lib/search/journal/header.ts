import type { FileHandle } from 'node:fs/promises';
import { packageVersion } from '../../base/version';
import { versionProblem } from '../../saving/saved';
import type { Identity } from './identity';
import { linesOf, readLine } from './lines';

const FORMAT = { kind: 'checkpoint', formatVersion: 1 };

/** How a checkpoint of any format version starts. The version follows. */
export const CHECKPOINT_OPENING = `{"kind":"${FORMAT.kind}","formatVersion":`;

/** The first line of a journal. */
export interface Header {
  /** The public function's name. */
  search: string;
  seed: number;
  identity: Identity;
}

export function headerFields(header: Header): object {
  return { ...FORMAT, writtenBy: packageVersion(), ...header };
}

/**
 * Null if the journal is yet to begin: the file is empty, or its writer died within the first line.
 * Throws the reason if it cannot be resumed.
 */
export async function readHeader(file: FileHandle): Promise<(Header & { bytes: number }) | null> {
  const { buffer, bytesRead } = await file.read({ position: 0 });
  const opening = buffer.toString('latin1', 0, bytesRead);
  if (CHECKPOINT_OPENING.startsWith(opening)) return null;
  if (!opening.startsWith(CHECKPOINT_OPENING)) {
    throw new Error('the file exists, and is not a checkpoint; name another file');
  }
  const problem = versionProblem(parseInt(opening.slice(CHECKPOINT_OPENING.length)), FORMAT);
  if (problem) throw new Error(problem);
  for await (const line of linesOf(file, 0)) {
    const header = (await readLine(line)) as Header | undefined;
    if (header) return { ...header, bytes: line.bytes };
    throw new Error('its first line is damaged; delete it to start afresh');
  }
  return null;
}
