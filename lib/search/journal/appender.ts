import type { FileHandle } from 'node:fs/promises';
import { lineText } from './lines';

/** A write outlasts the process at once. This is how long it may take to outlast the machine. */
const SYNC_DELAY_MS = 1000;
const WRITE_LENGTH = 1 << 16;

/** Adds lines to the end of a file. Those that arrive during one write share the next. */
export class Appender {
  private waiting: object[] = [];
  private lastWrite: Promise<void> = Promise.resolve();
  private lastSync: Promise<void> = Promise.resolve();
  private syncTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly file: FileHandle,
    private length: number,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Resolves when the line is in the file, or `onFailure` has been told why it is not. */
  append(fields: object): Promise<void> {
    if (this.waiting.push(fields) === 1) {
      this.lastWrite = this.lastWrite.then(() => this.writeWaiting());
    }
    return this.lastWrite;
  }

  async finish(): Promise<void> {
    await this.lastWrite;
    if (this.syncTimer) this.sync();
    await this.lastSync;
  }

  private async writeWaiting(): Promise<void> {
    const lines = this.waiting;
    this.waiting = [];
    try {
      let end = this.length;
      let text = '';
      for (const fields of lines) {
        for (const piece of lineText(fields)) {
          if ((text += piece).length < WRITE_LENGTH) continue;
          end = await this.write(text, end);
          text = '';
        }
      }
      this.length = await this.write(text, end);
      this.syncTimer ??= setTimeout(() => this.sync(), SYNC_DELAY_MS).unref();
    } catch (error) {
      // Back to the last whole line, so that later ones count if the disk has room again.
      await this.file.truncate(this.length).catch(() => undefined);
      this.onFailure(error);
    }
  }

  /** Returns the position after the text. */
  private async write(text: string, position: number): Promise<number> {
    const bytes = Buffer.from(text);
    for (let at = 0; at < bytes.length;) {
      at += (await this.file.write(bytes, at, bytes.length - at, position + at)).bytesWritten;
    }
    return position + bytes.length;
  }

  private sync(): void {
    clearTimeout(this.syncTimer);
    this.syncTimer = undefined;
    this.lastSync = this.lastSync.then(() => this.file.datasync()).catch(this.onFailure);
  }
}
