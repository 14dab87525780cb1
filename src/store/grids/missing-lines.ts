import type { Prisma } from '../generated/client.js';
import type { GridRecord } from '../records.js';

/** The places of a stored grid's lines that are absent or of the wrong length. No line is fetched. */
export async function missingLines(client: Prisma.TransactionClient, grid: GridRecord): Promise<number[]> {
  const [{ marks }] = await client.$queryRaw<{ marks: string | null }[]>`
    SELECT string_agg(
      coalesce((
        SELECT '+' FROM grid_lines
        WHERE family = grids.family AND prevalence = listed.prevalence AND octet_length(data) = line_bytes
      ), '-'), '' ORDER BY place) AS marks
    FROM grids, unnest(prevalences) WITH ORDINALITY AS listed (prevalence, place)
    WHERE id = ${grid.id}`;
  const places: number[] = [];
  for (let place = 0; marks && place < marks.length; place++) if (marks[place] === '-') places.push(place);
  return places;
}

export async function familyHasLines(client: Prisma.TransactionClient, family: string): Promise<boolean> {
  const found = await client.$queryRaw<unknown[]>`
    SELECT 1 FROM grid_lines WHERE family = ${family} ORDER BY prevalence LIMIT 1`;
  return found.length > 0;
}
