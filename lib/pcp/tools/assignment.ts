/**
 * For each row of `gains`, a column of its own, such that the total is the largest. There must be
 * no more rows than columns. This is the Hungarian method, by shortest augmenting paths.
 */
export function bestAssignment(gains: readonly (readonly number[])[]): number[] {
  const columns = gains[0]?.length ?? 0;
  // The extra column holds the row that is being placed.
  const entrance = columns;
  const rowPrices = new Float64Array(gains.length);
  const columnPrices = new Float64Array(columns + 1);
  const holders = new Int32Array(columns + 1).fill(-1);

  for (let placed = 0; placed < gains.length; placed++) {
    const distances = new Float64Array(columns).fill(Infinity);
    const previous = new Int32Array(columns);
    const visited = new Set<number>();
    let column = entrance;
    holders[entrance] = placed;
    while (holders[column] >= 0) {
      visited.add(column);
      const row = holders[column];
      let nearest = -1;
      for (let j = 0; j < columns; j++) {
        if (visited.has(j)) continue;
        const distance = -gains[row][j] - rowPrices[row] - columnPrices[j];
        if (distance < distances[j]) [distances[j], previous[j]] = [distance, column];
        if (nearest < 0 || distances[j] < distances[nearest]) nearest = j;
      }
      const step = distances[nearest];
      for (const j of visited) {
        rowPrices[holders[j]] += step;
        columnPrices[j] -= step;
      }
      for (let j = 0; j < columns; j++) distances[j] -= step;
      column = nearest;
    }
    for (; column !== entrance; column = previous[column]) {
      holders[column] = holders[previous[column]];
    }
  }
  return gains.map((_, row) => holders.indexOf(row));
}
