import { StringDecoder } from 'node:string_decoder';
import { GensvmPcpError } from '../../../base/errors';
import { formatBytes } from '../../../base/format';
import { Pacer } from '../../../base/pacing';
import { requireMemory } from '../../../machine/limits';
import type { Reading } from '../../request/reading';
import type { Bytes } from '../../text/bytes';
import { readDirectory, unpack, type ZipEntry } from './zip';

const MAX_UNPACKED_BYTES = 1e9;
/** Sheets shrink to a tenth or so. What shrinks this much, and is large, is padding. */
const MAX_RATIO = 200;
const HARMLESS_BYTES = 5e7;
/** A cell holds at most 32,767 characters, so no text or tag comes near this. */
const MAX_TOKEN_BYTES = 1 << 22;

export type Attributes = Partial<Record<string, string>>;

/** Names come without their namespace's prefix. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The XML parts of a workbook. Whatever is wrong with them is `ERR_FILE`. */
export class Archive {
  private readonly entries: Map<string, ZipEntry>;

  private constructor(
    private readonly file: Buffer,
    private readonly reading: Reading,
  ) {
    try {
      this.entries = readDirectory(file);
    } catch (error) {
      throw this.damaged(error);
    }
    const size = [...this.entries.values()].reduce((sum, entry) => sum + entry.size, 0);
    if (size > MAX_UNPACKED_BYTES || size > Math.max(HARMLESS_BYTES, MAX_RATIO * file.length)) {
      throw reading.fileError(
        `would unpack to ${formatBytes(size)}, which is too much for a workbook; save the sheet as CSV`,
      );
    }
  }

  static async open(bytes: Bytes, reading: Reading): Promise<Archive> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of bytes.chunks) {
      size += chunk.length;
      if (size > MAX_UNPACKED_BYTES)
        throw reading.fileError('is too large for a workbook; save the sheet as CSV');
      if (chunks.push(chunk) % 256 === 0)
        requireMemory(3 * size, 'the workbook', 'save the sheet as CSV');
    }
    return new Archive(Buffer.concat(chunks), reading);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  damaged(cause?: unknown): GensvmPcpError {
    return this.reading.fileError('is not an .xlsx workbook, or is damaged or cut short', cause);
  }

  async visit(path: string, visitor: XmlVisitor): Promise<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw this.damaged(new Error(`${path} is missing`));
    const { SaxesParser } = require('saxes') as typeof import('saxes');
    const parser = new SaxesParser();
    let bytesSinceTag = 0;
    let depth = 0;
    parser.on('opentag', ({ name, attributes }) => {
      bytesSinceTag = 0;
      if (++depth > 100) throw new Error(`${path} is nested too deeply`);
      visitor.open?.(localName(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      visitor.close?.(localName(name));
    });
    parser.on('text', (text) => visitor.text?.(text));
    parser.on('cdata', (text) => visitor.text?.(text));

    const decoder = new StringDecoder('utf8');
    const pacer = new Pacer();
    try {
      for await (const chunk of unpack(this.file, entry)) {
        if (bytesSinceTag > MAX_TOKEN_BYTES) throw new Error(`${path} has a text without end`);
        bytesSinceTag += chunk.length;
        parser.write(decoder.write(chunk));
        if (pacer.isDue()) await pacer.pause();
      }
      parser.close();
    } catch (error) {
      throw error instanceof GensvmPcpError ? error : this.damaged(error);
    }
  }
}
