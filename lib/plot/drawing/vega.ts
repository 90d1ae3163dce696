// The build puts all of Vega into this one file. As a Worker's script, it draws what it is sent.
import { parentPort, workerData } from 'node:worker_threads';

// Both are ES modules, which only the bundler can give to `require`.
const vega = require('vega') as typeof import('vega', { with: { 'resolution-mode': 'import' } });
const { compile } = require('vega-lite') as typeof import('vega-lite', {
  with: { 'resolution-mode': 'import' },
});

export interface Drawing {
  id: number;
  svg?: string;
  error?: unknown;
}

/** `json` is a Vega-Lite specification. */
export async function draw(json: string): Promise<string> {
  // Its warnings would go to the console.
  const { spec } = compile(JSON.parse(json) as Parameters<typeof compile>[0], {
    logger: vega.logger(vega.None),
  });
  let failure: unknown;
  const view = new vega.View(vega.parse(spec), { renderer: 'none' });
  Object.assign(view, { error: (error: unknown) => (failure ??= error) });
  try {
    const svg = await view.toSVG();
    if (failure) throw failure;
    return svg;
  } finally {
    view.finalize();
  }
}

if (workerData === 'gensvm-pcp drawing') {
  parentPort?.on('message', ({ id, json }: { id: number; json: string }) => {
    const answer = (drawing: Drawing): void => parentPort?.postMessage(drawing);
    draw(json).then(
      (svg) => answer({ id, svg }),
      (error: unknown) => answer({ id, error }),
    );
  });
}
