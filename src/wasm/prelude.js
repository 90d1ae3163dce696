// Stands at the top of the module that Emscripten writes, whose code then finds these names.
/* eslint no-unused-vars: off */
const nodeThreads = require('node:worker_threads');

/** A thread takes none of the program's flags and preloads: some would keep it from starting. */
class Worker extends nodeThreads.Worker {
  constructor(file, options) {
    super(file, { ...options, execArgv: [], env: {} });
  }
}

/** Emscripten sets global variables, which it may do only on its own threads. */
const global = nodeThreads.workerData === 'em-pthread' ? globalThis : {};
