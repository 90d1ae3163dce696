// Loading Vega and drawing a chart each take tenths of a second, so a Worker does both.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { addressSpaceLeft } from '../../machine/resources';
import type { Drawing } from './vega';

const IDLE_MS = 3000;

class Renderer {
  private readonly worker = new Worker(join(__dirname, 'vega.js'), {
    workerData: 'gensvm-pcp drawing',
    execArgv: [],
  });
  private readonly waiting = new Map<number, (drawing: Drawing | null) => void>();
  private count = 0;
  private idle: NodeJS.Timeout | undefined;

  constructor() {
    this.worker.on('message', (drawing: Drawing) => this.finish(drawing));
    this.worker.on('error', () => undefined).on('exit', () => this.close());
  }

  /** Null if the Worker ends first. */
  draw(json: string): Promise<Drawing | null> {
    clearTimeout(this.idle);
    this.worker.ref();
    this.worker.postMessage({ id: ++this.count, json });
    return new Promise((resolve) => this.waiting.set(this.count, resolve));
  }

  private finish(drawing: Drawing): void {
    this.waiting.get(drawing.id)?.(drawing);
    this.waiting.delete(drawing.id);
    if (this.waiting.size > 0) return;
    this.worker.unref();
    this.idle = setTimeout(() => this.close(), IDLE_MS).unref();
  }

  private close(): void {
    if (renderer === this) renderer = undefined;
    for (const resolve of this.waiting.values()) resolve(null);
    void this.worker.terminate();
  }
}

let renderer: Renderer | undefined;

async function drawAside(json: string): Promise<Drawing | null> {
  // V8 ends the whole process when it cannot reserve a Worker's addresses.
  if (addressSpaceLeft() < Infinity) return null;
  try {
    return await (renderer ??= new Renderer()).draw(json);
  } catch {
    return null;
  }
}

/** Where no Worker can run, as in a bundled program, this thread draws. */
export async function render(spec: object): Promise<string> {
  // Vega looks texts up in plain objects, where it would find "constructor" and the like.
  const json = JSON.stringify(spec, (_, value: unknown) =>
    typeof value === 'string' && value in Object.prototype ? `${value} ` : value,
  );
  const drawing = await drawAside(json);
  if (!drawing) return (require('./vega') as typeof import('./vega')).draw(json);
  if (drawing.svg === undefined) throw drawing.error;
  return drawing.svg;
}
