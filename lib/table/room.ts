/** How a caller allocates, and refuses what it could not hold. */
export interface Room {
  allocate<T extends ArrayBufferView>(Type: new (length: number) => T, length: number): T;
  forTable(rows: number, columns: number): void;
  forTexts(count: number, heapBytes: number, column: string): void;
  forFeatures(entries: number, bytesEach: number): void;
}

/** For where nothing is known of the machine. */
export const UNCHECKED_ROOM: Room = {
  allocate: (Type, length) => new Type(length),
  forTable: () => undefined,
  forTexts: () => undefined,
  forFeatures: () => undefined,
};
