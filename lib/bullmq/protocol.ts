import { describe, GensvmPcpError } from '../base/errors';
import { packageVersion } from '../base/version';
import {
  deferred,
  isRecord,
  listOf,
  nonNegative,
  record,
  rule,
  text,
  type Check,
} from '../input/checks';
import { decodePlain } from '../saving/plain';
import { fromBytes } from './binary';

/** Every key of a search lives this long after its caller last renewed it. */
export const LEASE_SECONDS = 60;

/** How long a batch should keep one core busy: long enough to hide the queue's cost. */
export const BATCH_SECONDS = 0.2;

export const JOB_NAME = 'tasks';

export interface SearchKeys {
  /** Exists for as long as the search wants its tasks run. */
  lease: string;
  /** A list of replies. Job results would stay behind in BullMQ's event stream. */
  replies: string;
  /** A hash of the data set's bytes, in parts. */
  data: string;
  /** The searches that use that data set. */
  dataUsers: string;
}

export function searchKeys(queue: string, search: string, dataHash: string): SearchKeys {
  const prefix = `gensvm-pcp:${queue}`;
  return {
    lease: `${prefix}:search:${search}`,
    replies: `${prefix}:search:${search}:replies`,
    data: `${prefix}:data:${dataHash}`,
    dataUsers: `${prefix}:data:${dataHash}:users`,
  };
}

/** What a job asks for. */
export interface Batch {
  search: string;
  /** Names one of the package's own kinds of task. */
  kind: string;
  dataHash: string;
  tasks: unknown[];
}

/** What a worker sends back. A batch that runs long is cut short, so outcomes may be missing. */
export interface Reply {
  jobId: string;
  outcomes: unknown[];
  seconds: number;
}

/** The caller has put each task through `encodePlain`, to measure it as the batch fills. */
export function jobData(batch: Batch): object {
  return { version: packageVersion(), ...batch };
}

const hex = (digits: number): Check<string> =>
  rule<string>(
    `${digits} hexadecimal digits`,
    (value) => typeof value === 'string' && value.length === digits && /^[0-9a-f]+$/.test(value),
  );

export function readBatch(data: unknown): Batch {
  const version = isRecord(data) ? data.version : undefined;
  // Even a patch release may round differently, and one search must not mix two solvers.
  if (version !== packageVersion()) {
    throw new GensvmPcpError(
      'ERR_EXECUTOR',
      `the job's version of gensvm-pcp must be the worker's, ${packageVersion()}, ` +
        `but it is ${describe(version)}`,
    );
  }
  const job = record(data, 'job');
  return {
    search: hex(32)(job.search, 'job.search'),
    kind: text(job.kind, 'job.kind'),
    dataHash: hex(64)(job.dataHash, 'job.dataHash'),
    tasks: listOf(decodePlain)(job.tasks, 'job.tasks'),
  };
}

export function readReply(bytes: Buffer): Reply {
  const reply = record(fromBytes(bytes), 'reply');
  return {
    jobId: text(reply.jobId, 'reply.jobId'),
    outcomes: listOf(deferred)(reply.outcomes, 'reply.outcomes'),
    seconds: nonNegative(reply.seconds, 'reply.seconds'),
  };
}
