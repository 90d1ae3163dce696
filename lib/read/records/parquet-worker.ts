// The thread that decodes one Parquet file. See parquet.ts.
import { parentPort, workerData } from 'node:worker_threads';
import { decodeParquet, type ParquetRequest } from './parquet-decode';

void decodeParquet(workerData as ParquetRequest).then((reply) => parentPort?.postMessage(reply));
