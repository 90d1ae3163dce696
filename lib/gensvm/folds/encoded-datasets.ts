// A table's native data sets: one for each encoding that the training rows of some split lead to.
import { inSlices } from '../../base/pacing';
import type { Steps } from '../../base/steps';
import { MACHINE_ROOM } from '../../input/table';
import { recheckMemory } from '../../machine/limits';
import { memoryLimit } from '../../machine/resources';
import { callNative, release, type Handle } from '../../native/jobs';
import type { Table } from '../../table/columns';
import { learnColumn, type ColumnCode } from '../../table/encode/codes';
import { Encoder } from '../../table/encode/encoder';
import { isPlainNumbers } from '../../table/encode/numbers';
import { featureRoles } from '../encoding/encoding';
import { sharedBytes } from '../memory';
import { addon, type NativeDataset } from '../native';

export interface OpenDataset {
  dataset: NativeDataset;
  handle: Handle<'gensvm data set'>;
}

interface Entry {
  opened: Promise<OpenDataset>;
  users: number;
  bytes: number;
}

/** Idle data sets wait for the next task of their split, up to this many and this much memory. */
const MOST_KEPT = 64;
const MEMORY_SHARE = 1 / 8;

/** The search found room for all rows' features at its start, so they are not refused now. */
function* asPlanned<T>(steps: Steps<T>): Steps<T> {
  for (;;) {
    const step = recheckMemory(() => steps.next());
    if (step.done) return step.value;
    yield;
  }
}

export class EncodedDatasets {
  /** By their encoding, as JSON. */
  private readonly entries = new Map<string, Entry>();
  private readonly isPlain: boolean[];
  private room = MEMORY_SHARE * memoryLimit();

  constructor(
    private readonly table: Table,
    private readonly rest: Omit<NativeDataset, 'x'>,
  ) {
    this.isPlain = table.columns.map(isPlainNumbers);
  }

  /** Lends `use` all rows, encoded by what the rows of `train` say. */
  async lend<T>(train: Int32Array, use: (open: OpenDataset) => Promise<T>): Promise<T> {
    const codes = await inSlices(this.learn(train));
    const key = JSON.stringify(codes);
    const entry = this.entries.get(key) ?? { opened: this.open(codes), users: 0, bytes: 0 };
    this.entries.set(key, entry);
    entry.users++;
    try {
      const open = await entry.opened;
      entry.bytes = sharedBytes(open.dataset);
      return await use(open);
    } finally {
      entry.users--;
      this.trim();
    }
  }

  close(): void {
    this.room = -1;
    this.trim();
  }

  private *learn(train: Int32Array): Steps<ColumnCode[]> {
    const { sampleWeights } = this.rest;
    const rows = sampleWeights ? train.filter((row) => sampleWeights[row] > 0) : train;
    const codes: ColumnCode[] = [];
    for (const [j, column] of this.table.columns.entries()) {
      // A median that fills no gap would only keep splits from sharing a data set.
      if (this.isPlain[j])
        codes.push({ kind: 'number', name: column.name, median: 0, marksGaps: false });
      else codes.push(yield* learnColumn(column, rows));
      yield;
    }
    return codes;
  }

  private async open(codes: readonly ColumnCode[]): Promise<OpenDataset> {
    const x = await inSlices(asPlanned(new Encoder(codes, MACHINE_ROOM).encode(this.table)));
    const dataset = { ...this.rest, x, ...featureRoles(codes) };
    return { dataset, handle: callNative(() => addon().gensvmOpenDataset(dataset)) };
  }

  /** Keeps the oldest. Tasks go round the splits, so keeping the newest would never pay. */
  private trim(): void {
    let [count, bytes] = [0, 0];
    for (const [key, entry] of this.entries) {
      bytes += entry.bytes;
      const fits = ++count <= MOST_KEPT && bytes <= this.room;
      if (fits || entry.users > 0) continue;
      this.entries.delete(key);
      // A failure to open has reached the tasks that waited for it.
      entry.opened.then(({ handle }) => release(handle)).catch(() => undefined);
    }
  }
}
