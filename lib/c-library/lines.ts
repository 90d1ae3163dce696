import type { Reading } from '../read/request/reading';
import type { DataSource } from '../read/request/types';
import { openBytes } from '../read/text/bytes';
import { forEachLine, readText } from '../read/text/decode';

/** Calls `visit` with each line, trimmed, and its number. */
export async function readLines(
  source: DataSource,
  reading: Reading,
  visit: (text: string, line: number) => void,
): Promise<void> {
  const bytes = await openBytes(source, reading);
  try {
    for await (const block of readText(bytes, undefined, reading)) {
      forEachLine(block, (text, line) => visit(text.trim(), line));
    }
  } finally {
    await bytes.close();
  }
}
