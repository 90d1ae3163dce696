/* Drops OpenBLAS's destructor. It unmaps the work buffers as the process exits, which crashes any
   thread that is still inside a BLAS call. */
SECTIONS {
  /DISCARD/ : { *openblas*.a:memory.o(.fini_array .fini_array.* .dtors .dtors.*) }
} INSERT AFTER .init_array;
