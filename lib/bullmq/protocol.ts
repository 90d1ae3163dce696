import { describe, GensvmPcpError } from '../base/errors';
import { isRecord } from '../base/guards';
import { packageVersion } from '../base/version';
import {
  deferred,
  listOf,
  nonNegative,
  record,
  rule,
  text,
  wholeNumber,
  type Check,
} from '../input/checks';
import { decodePlain, encodePlain } from '../saving/plain';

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
  /** A hash of the parts of large replies and of large lists of tasks. */
  parcels: string;
  /** A hash of the data set's bytes, in parts. */
  data: string;
  /** The calls that use that data set. */
  dataUsers: string;
}

export function searchKeys(queue: string, search: string, dataHash: string): SearchKeys {
  const prefix = `gensvm-pcp:${queue}`;
  return {
    lease: `${prefix}:search:${search}`,
    replies: `${prefix}:search:${search}:replies`,
    parcels: `${prefix}:search:${search}:parcels`,
    data: `${prefix}:data:${dataHash}`,
    dataUsers: `${prefix}:data:${dataHash}:users`,
  };
}

/** Names a message whose parts lie among the search's parcels. */
export interface Ticket {
  id: string;
  size: number;
}

/** What a job asks for. */
export interface Batch {
  search: string;
  /** Names one of the package's own kinds of task. */
  kind: string;
  dataHash: string;
  tasks: unknown[];
  /** Stands for `tasks` if they are large: jobs share a connection with the workers' locks. */
  parcel?: Ticket;
}

/** What a worker sends back. A batch that runs long is cut short, so outcomes may be missing. */
export interface Reply {
  jobId: string;
  outcomes: unknown[];
  seconds: number;
}

export function jobData(batch: Batch): object {
  return { version: packageVersion(), ...batch, tasks: encodePlain(batch.tasks) };
}

const hex = (digits: number): Check<string> =>
  rule<string>(
    `${digits} hexadecimal digits`,
    (value) => typeof value === 'string' && value.length === digits && /^[0-9a-f]+$/.test(value),
  );

export function readTicket(value: unknown, path: string): Ticket {
  const { id, size } = record(value, path);
  return {
    id: hex(32)(id, `${path}.id`),
    size: wholeNumber(1, Number.MAX_SAFE_INTEGER)(size, `${path}.size`),
  };
}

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
    parcel: job.parcel === undefined ? undefined : readTicket(job.parcel, 'job.parcel'),
  };
}

export function readReply(value: unknown): Reply {
  const reply = record(value, 'reply');
  return {
    jobId: text(reply.jobId, 'reply.jobId'),
    outcomes: listOf(deferred)(reply.outcomes, 'reply.outcomes'),
    seconds: nonNegative(reply.seconds, 'reply.seconds'),
  };
}
