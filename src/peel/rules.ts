/** What a peel keeps in one dimension. Distances are in chunks; `false` switches a guard off. */
export interface PeelRules {
  /** Chunks with this many ticks of InhabitedTime, or fewer, may go. */
  minInhabited: number
  /** Around inhabited, protected, force-loaded, unreadable and recently saved chunks. */
  margin: number
  keepSpawn: number | false
  /** Around each player's position and respawn point. */
  keepPlayers: number | false
  keepPortals: number | false
  /** Around the centre of the End. */
  keepEndIsland: number | false
  /** The rest of each structure whose start is kept. */
  keepStructures: boolean
  /** Chunks that hold a named or tamed entity. */
  keepEntities: boolean
  /** Chunks saved within this many milliseconds; zero for none. */
  keepRecent: number
  /** Marks the overworld's new edges, so that the game blends new terrain into them. */
  blendEdges: boolean
  /** Also removes entities and points of interest that have no terrain. */
  sweepOrphans: boolean
  /** Chunks stay unless this is false for them. */
  keepQuery: QueryRule | false
  /** Chunks for which this is true may go although they are above the threshold. */
  removeQuery: QueryRule | false
}

export interface QueryRule {
  text: string
  /** Where the files that it names are looked for from. */
  dir: string
}

/** The rules that say what is wanted, and so hold also for an exact peel. All others are guards. */
export const NOT_GUARDS = ['minInhabited', 'keepQuery', 'removeQuery'] as const

type Optional<T> = { [Key in keyof T]?: T[Key] | undefined }

export type SomeRules = Optional<PeelRules>

export interface DimensionRules extends SomeRules {
  /** By default only the three vanilla dimensions of a server's own worlds are peeled. */
  enabled?: boolean | undefined
}

export const DEFAULT_RULES: PeelRules = {
  minInhabited: 0,
  margin: 2,
  keepSpawn: 2,
  keepPlayers: 2,
  // A portal's ticket loads this far.
  keepPortals: 3,
  // The island and its ring of gateways end within 200 blocks.
  keepEndIsland: 12,
  keepStructures: true,
  keepEntities: true,
  keepRecent: 0,
  blendEdges: false,
  sweepOrphans: false,
  keepQuery: false,
  removeQuery: false,
}

export const MAX_DISTANCE = 1024
/** Counters are held in 32 bits, and larger ones as the largest value: over three years in one chunk. */
export const MAX_TICKS = 2 ** 31 - 1

const NO_GUARDS: Omit<PeelRules, (typeof NOT_GUARDS)[number]> = {
  margin: 0,
  keepSpawn: false,
  keepPlayers: false,
  keepPortals: false,
  keepEndIsland: false,
  keepStructures: false,
  keepEntities: false,
  keepRecent: 0,
  blendEdges: false,
  sweepOrphans: false,
}

/** Later layers win. `exact` leaves only the threshold and the queries. */
export function resolveRules(layers: (SomeRules | undefined)[], exact: boolean): PeelRules {
  const entries = Object.entries(DEFAULT_RULES).map(([key, fallback]) => [
    key,
    layers.map((layer) => layer?.[key as keyof PeelRules]).findLast((value) => value !== undefined) ??
      fallback,
  ])
  return { ...Object.fromEntries(entries), ...(exact && NO_GUARDS) }
}
