import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';
import path from 'node:path';
import { GensvmPcpError } from '../base/errors';

function resolvePeer(name: string, alsoFrom: string[] = []): string {
  try {
    return require.resolve(name, { paths: [...alsoFrom, __dirname] });
  } catch {
    throw new GensvmPcpError(
      'ERR_EXECUTOR',
      `searches across machines need the package ${name}, which is not installed; ` +
        'run: npm install bullmq ioredis',
    );
  }
}

const bullmqFile = resolvePeer('bullmq');

export const bullmq = require(bullmqFile) as typeof BullMq;

/**
 * The copy that BullMQ itself uses: version 5 brings its own, version 6 takes the project's.
 * Only `default` names the client in every release.
 */
export const ioredis = require(
  resolvePeer('ioredis', [path.dirname(bullmqFile)]),
) as typeof IoRedis;
