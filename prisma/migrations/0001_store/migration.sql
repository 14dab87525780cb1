CREATE TABLE stored_tables (
  key text PRIMARY KEY,
  engine_version integer NOT NULL,
  procedure text NOT NULL,
  prevalence double precision NOT NULL,
  max_pool_size integer,
  row_count integer NOT NULL DEFAULT 0,
  bytes bigint NOT NULL,
  used_at timestamptz(6) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE table_blocks (
  table_key text NOT NULL REFERENCES stored_tables ON DELETE CASCADE ON UPDATE CASCADE,
  index integer NOT NULL,
  checksum integer NOT NULL,
  data bytea NOT NULL,
  PRIMARY KEY (table_key, index)
);

CREATE TABLE grids (
  id text PRIMARY KEY,
  inputs text,
  checksum integer NOT NULL,
  family text NOT NULL,
  prevalences text[],
  population_sizes integer[],
  procedures text[],
  max_pool_size integer,
  line_bytes integer NOT NULL,
  bytes bigint NOT NULL,
  used_at timestamptz(6) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX grids_family_idx ON grids (family);

CREATE TABLE grid_lines (
  family text COLLATE "C" NOT NULL,
  prevalence text COLLATE "C" NOT NULL,
  checksum integer NOT NULL,
  data bytea NOT NULL,
  PRIMARY KEY (family, prevalence)
);

CREATE TYPE grid_job_status AS ENUM ('QUEUED', 'RUNNING', 'DONE', 'FAILED', 'CANCELLED');

CREATE TABLE grid_jobs (
  grid_id text PRIMARY KEY REFERENCES grids ON DELETE CASCADE ON UPDATE CASCADE,
  run text NOT NULL,
  status grid_job_status NOT NULL,
  line_count integer NOT NULL,
  lines_done integer NOT NULL,
  chunks_done bytea NOT NULL,
  error text,
  queued_at timestamptz(6) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE grid_workers (
  id text PRIMARY KEY,
  seen_at timestamptz(6) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

-- Doubles hardly compress, and a slice of an uncompressed value is read without the rest of it.
ALTER TABLE table_blocks ALTER data SET STORAGE EXTERNAL;
ALTER TABLE grid_lines ALTER data SET STORAGE EXTERNAL;
ALTER TABLE grids ALTER inputs SET STORAGE EXTERNAL, ALTER prevalences SET STORAGE EXTERNAL;

-- Little-endian numbers at an offset from 0. Each is one expression, so that Postgres inlines it.
CREATE FUNCTION grid_int32(bytes bytea, start integer) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT get_byte(bytes, start) | (get_byte(bytes, start + 1) << 8)
    | (get_byte(bytes, start + 2) << 16) | (get_byte(bytes, start + 3) << 24)
$$;

-- An integer below 2^53 times a power of two, which is exact. Lines hold no NaN or infinity.
CREATE FUNCTION grid_float64(low integer, high integer) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT (1 | (high >> 31))::float8
    * ((((high & 1048575) | (least((high >> 20) & 2047, 1) << 20))::bigint << 32) | (low & 4294967295))::float8
    * power(2::float8, (greatest((high >> 20) & 2047, 1) - 1075)::float8)
$$;

-- The format of a line is in src/engine/grid/line.ts. Each OFFSET 0 keeps Postgres from merging a subquery
-- into its parent: so a line is found by its whole key whatever the statistics say, and each of its slices
-- is fetched once.
CREATE VIEW grid_rows AS
SELECT
  grid.id AS grid_id,
  line.prevalence,
  size.population_size,
  grid.max_pool_size,
  cell.procedure,
  cell.pool_size,
  CASE WHEN size.population_size IS NOT NULL THEN cell.tests END AS expected_tests,
  sample.tests AS tests_per_sample,
  1 - sample.tests AS savings,
  line.entropy / sample.tests AS efficiency,
  cell.is_best
FROM grids AS grid
CROSS JOIN LATERAL unnest(grid.prevalences) AS listed (prevalence)
CROSS JOIN LATERAL (
  SELECT prevalence::float8, data, grid_float64(grid_int32(header, 0), grid_int32(header, 4)) AS entropy
  FROM (
    SELECT prevalence, data, substr(data, 1, 8) AS header FROM grid_lines
    WHERE family = grid.family AND prevalence = listed.prevalence
    OFFSET 0
  ) AS found
  OFFSET 0
) AS line
CROSS JOIN LATERAL (
  SELECT population_size, substr(line.data, 13 + (place::integer - 1) * width, width) AS cells
  FROM unnest(coalesce(nullif(grid.population_sizes, '{}'), '{NULL}')) WITH ORDINALITY AS sizes (population_size, place),
    LATERAL (SELECT 13 * cardinality(grid.procedures) AS width) AS slice
  OFFSET 0
) AS size
CROSS JOIN LATERAL (
  SELECT procedure, grid_float64(low, high) AS tests, pool_size, is_best
  FROM (
    SELECT
      procedure,
      grid_int32(size.cells, start) AS low,
      grid_int32(size.cells, start + 4) AS high,
      grid_int32(size.cells, start + 8) AS pool_size,
      get_byte(size.cells, start + 12) = 1 AS is_best
    FROM unnest(grid.procedures) WITH ORDINALITY AS procedures (procedure, place),
      LATERAL (SELECT 13 * (place::integer - 1) AS start) AS slice
    OFFSET 0
  ) AS words
  OFFSET 0
) AS cell
CROSS JOIN LATERAL (SELECT cell.tests / coalesce(size.population_size, 1) AS tests) AS sample
WHERE (
  SELECT bool_and(grid.line_bytes IS NOT DISTINCT FROM (
    SELECT octet_length(data) FROM grid_lines WHERE family = grid.family AND prevalence = needed.prevalence
  ))
  FROM unnest(grid.prevalences) AS needed (prevalence)
);
