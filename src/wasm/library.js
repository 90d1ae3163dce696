// Functions that the C++ calls in WebAssembly. Emscripten links them by their text.
/* global addToLibrary, emnapiCtx, wasmMemory */
addToLibrary({
  // See typed_arrays.cc. Addresses and sizes arrive as signed numbers.
  copy_rows__deps: ['$emnapiCtx'],
  copy_rows(handle, address, rows, rowBytes, strideBytes, intoArray) {
    const { buffer, byteOffset } = emnapiCtx.handleStore.get(handle).value;
    const [first, count, length, stride] = [address, rows, rowBytes, strideBytes].map(
      (n) => n >>> 0,
    );
    // Making views costs more than copying a short row does. Every row is of whole 32-bit words.
    const [words, step] = [length / 4, stride / 4];
    const theirs = new Int32Array(buffer, byteOffset, count * words);
    const ours = new Int32Array(wasmMemory.buffer, first, (count - 1) * step + words);
    const [to, toStep, from, fromStep] = intoArray
      ? [theirs, words, ours, step]
      : [ours, step, theirs, words];
    for (let row = 0; row < count; row++) {
      const [source, target] = [row * fromStep, row * toStep];
      if (words > 64) to.set(from.subarray(source, source + words), target);
      else for (let i = 0; i < words; i++) to[target + i] = from[source + i];
    }
  },

  // emnapi would copy the buffer and still keep the original, so the caller is told to copy.
  napi_create_external_arraybuffer(_env, _data, _bytes, _finalize, _hint, _result) {
    return 22; // napi_no_external_buffers_allowed
  },
});
