// The part of the admin API that shows and changes chunks, in the manner of contract.ts. Coordinates count chunks,
// except those of a region. A chunk's slot in its region is `(z & 31) << 5 | (x & 31)`. Binary data is little-endian.
import type { Done } from './contract.ts'

/** What fits, as base64, in the largest body that `from-csv` takes. */
export const MAX_CSV_BYTES = 12_000_000

/** The input of a GET is its query. */
export interface MapRoutes {
  'GET /api/map/dimensions': { response: { dimensions: DimensionInfo[]; isQueueing: boolean } }
  /** Where there are tiles. */
  'GET /api/map/regions': { request: In; response: { regions: Point[] } }
  /** A PNG of region x, z, 512 / zoom pixels a side; 404 if there is none. Abort the request to spare the work. */
  'GET /api/map/tile': { request: In & Point & TileLook; response: Blob }
  /** 1,024 float64 for region x, z, by slot, NaN where there is no chunk or it does not say; 404 as above. */
  'GET /api/map/overlay': {
    request: In & Point & { type: OverlayType; data?: string }
    response: ArrayBuffer
  }

  /** What a peel would remove at every threshold: see `PreviewHeader`. It scans, which can take a while. */
  'GET /api/map/preview': { request: In; response: ArrayBuffer }
  /** Why a chunk stays, by the last preview's scan. Without `minInhabited`, at the configured threshold. */
  'GET /api/map/verdict': { request: In & Point & { minInhabited?: number }; response: ChunkVerdict }
  /** Peels this one dimension with this threshold, in ticks, and otherwise the configured rules. */
  'POST /api/map/peel': { request: In & Trial & { minInhabited: number }; response: Outcome }

  /** Those of `chunks.protected`. The plugins' are in the preview. */
  'GET /api/map/protected': { request: In; response: { areas: Area[] } }
  /** These two take effect at once, also beside a running server. An inverted selection is refused. */
  'POST /api/map/protect': { request: Chosen; response: Done & { areas: Area[] } }
  'POST /api/map/unprotect': { request: Chosen; response: Done & { areas: Area[] } }

  /** A query as for `russet world select`, but none that runs a script or reads a file. */
  'POST /api/map/select': {
    request: In & { query: string; within?: ChunkSelection; radius?: number }
    response: { selection: ChunkSelection; chunks: number; problems: string[] }
  }
  /** `base64` is the file's bytes, so that any encoding can be read. */
  'POST /api/map/from-csv': { request: { base64: string }; response: { selection: ChunkSelection } }
  'POST /api/map/to-csv': { request: { selection: ChunkSelection }; response: { csv: string } }

  /** To a new folder under `.russet/exports`, which the message names. */
  'POST /api/map/export': { request: Chosen & Trial; response: Outcome }
  /** What `chunks.protected` and plugins protect is spared, by this and the next two. */
  'POST /api/map/delete': { request: Chosen & Trial; response: Outcome }
  /** Copies the selected chunks, as they are when it runs, to `to` (by default the same dimension). */
  'POST /api/map/paste': {
    request: Chosen & Trial & { to?: string; offset: Point; overwrite?: boolean }
    response: Outcome
  }
  /** All edits are made, in order, or none is. */
  'POST /api/map/chunk': { request: In & Point & Trial & { edits: NbtEdit[] }; response: Outcome }
  /** 404 if there is no such chunk. */
  'GET /api/map/chunk': { request: In & Point; response: Record<Store, NbtNode | null> }
}

interface In {
  /** A `DimensionInfo.key`. */
  dimension: string
}

export interface Trial {
  /** Only tells what it would do to the world as it is now. */
  dryRun?: boolean
}

interface Chosen extends In {
  selection: ChunkSelection
}

export interface Point {
  x: number
  z: number
}

export interface DimensionInfo {
  key: string
  /** The name of the world's folder. */
  world: string
  /** Such as `minecraft:the_nether`. */
  id: string
  /** The chunk of the world's spawn, if that is in this dimension. */
  spawn: Point | null
}

export interface TileLook {
  /** Blocks along a pixel. */
  zoom: 1 | 2 | 4 | 8 | 16 | 32
  /** `layer` needs a height. */
  view?: 'surface' | 'caves' | 'cavern' | 'layer'
  /** The highest y to draw. */
  height?: number
}

/** `#Blocks` needs block names as `data`, and `Path` a path such as `region/block_ticks.size`. */
export type OverlayType =
  | 'InhabitedTime'
  | 'Timestamp'
  | 'LastUpdate'
  | 'DataVersion'
  | '#Entities'
  | '#TileEntities'
  | 'AverageHeight'
  | '#Blocks'
  | 'Path'

/**
 * A preview is a uint32 that gives the length of this header (a multiple of 4), the header as UTF-8 JSON, and then
 * 2,048 int32 for each of its regions. The first 1,024, by slot, are the least threshold in ticks at which the
 * chunk goes, -1 where there is no chunk, and -2 for one that always stays. The other 1,024 are the bytes that go
 * with it. So a peel at threshold T removes the chunks with `0 <= least <= T`, and frees the sum of their bytes.
 */
export interface PreviewHeader {
  regions: Point[]
  /** The configured threshold of this dimension, in ticks. */
  minInhabited: number
  /** Why a peel would leave this dimension alone. Every chunk then always stays. */
  refusal: string | null
  warnings: string[]
  pluginAreas: Area[]
}

export interface ChunkVerdict {
  verdict: 'absent' | 'goes' | 'stays'
  /** Null unless it stays. Later versions may add reasons. */
  reason: KeepReason | 'refused' | null
  /** What is wrong with the chunk, or why the dimension is refused. */
  detail: string | null
  /** In ticks. */
  inhabitedTime: number | null
  savedAt: string | null
}

export type KeepReason =
  | 'unreadable'
  | 'no-counter'
  | 'inhabited'
  | 'protected'
  | 'forced'
  | 'recent'
  | 'oversized'
  | 'query'
  | 'query-unknown'
  | 'margin'
  | 'spawn'
  | 'player'
  | 'portal'
  | 'end-island'
  | 'entity'
  | 'structure'

/** Ends are included, and null means no end. */
export type Area = Record<'minX' | 'minZ' | 'maxX' | 'maxZ', number | null>

export interface ChunkSelection {
  /** Everything but what `regions` lists. */
  isInverted?: boolean
  /** `slots` is 128 bytes in base64, with bit `slot & 7` of byte `slot >> 3` for each chunk. Without it, all. */
  regions: (Point & { slots?: string })[]
}

export interface Outcome extends Done {
  /** A queued change has the figures of its dry run. */
  state: 'dry-run' | 'queued' | 'done'
  /** How many are removed, altered, written or put back. */
  chunks: number
  /** Negative if the world grows, and null where that is not known. */
  bytesFreed: number | null
  /** Sentences on what is spared or left alone. */
  notes: string[]
  /** Why it failed in part. */
  error: string | null
}

export type Store = 'region' | 'entities' | 'poi'

/** Numbers are strings, since JSON has no longs, NaN or -0. */
export type NbtNode =
  | { type: 'byte' | 'short' | 'int' | 'long' | 'float' | 'double' | 'string'; value: string }
  | { type: 'byteArray' | 'intArray' | 'longArray'; value: string[] }
  | { type: 'list'; value: NbtNode[] }
  | { type: 'compound'; value: [name: string, node: NbtNode][] }

export interface NbtEdit {
  store: Store
  /** Names in compounds and indexes in lists, from below the root. An array is replaced as a whole. */
  path: (string | number)[]
  /** What must be there, or the change is refused. Null for a new name, or the index after a list's last. */
  was: NbtNode | null
  /** A string is SNBT, and null removes the tag. */
  value: NbtNode | string | null
}
