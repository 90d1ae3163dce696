// A journal is JSON lines. Each is an object whose last field is a checksum of the text before it.
import { createHash, type Hash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { Pacer } from '../../base/pacing';
import { chunksOf } from '../../saving/chunks';
import { readPlain } from '../../saving/plain-reader';
import { fieldPieces } from '../../saving/plain-writer';

const NEWLINE = 10;

const endingFor = (hash: Hash): string => `,"sum":"${hash.digest('hex').slice(0, 16)}"}\n`;
const ENDING_BYTES = endingFor(createHash('sha256')).length;

/** The text of one line, in pieces: with its matrices it may be longer than a string can be. */
export function* lineText(fields: object): Generator<string> {
  const hash = createHash('sha256').update('{');
  yield '{';
  for (const piece of fieldPieces(fields, '')) {
    hash.update(piece);
    yield piece;
  }
  yield endingFor(hash);
}

export interface Line {
  /** With the line break. */
  parts: Buffer[];
  bytes: number;
}

/** The whole lines of a file. What follows the last line break is left out. */
export async function* linesOf(file: FileHandle, position: number): AsyncGenerator<Line> {
  let line: Line = { parts: [], bytes: 0 };
  for await (const chunk of chunksOf(file, position)) {
    for (let start = 0; start < chunk.length;) {
      const end = chunk.indexOf(NEWLINE, start) + 1 || chunk.length;
      line.parts.push(chunk.subarray(start, end));
      line.bytes += end - start;
      start = end;
      if (chunk[end - 1] !== NEWLINE) continue;
      yield line;
      line = { parts: [], bytes: 0 };
    }
  }
}

/** A line's fields, or undefined if it is damaged. */
export async function readLine({ parts, bytes }: Line, pacer = new Pacer()): Promise<unknown> {
  const hash = createHash('sha256');
  let toHash = Math.max(0, bytes - ENDING_BYTES);
  const rests = await pacer.map(parts, (part) => {
    const length = Math.min(toHash, part.length);
    hash.update(part.subarray(0, length));
    toHash -= length;
    return part.toString('latin1', length);
  });
  return rests.join('') === endingFor(hash) ? readPlain(parts.values()) : undefined;
}
