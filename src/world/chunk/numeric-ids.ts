// The names of blocks before 1.13, and of biomes before 1.18. A number with no known name is `numeric:<id>`.
import { type BlockState, badBlock, formatBlockState, NO_PROPERTIES, parseBlockState } from './block-state.ts'
import { lazyTable } from './tables.ts'

const MAX_BLOCK_ID = 4095
const MAX_DATA = 15
const UNNAMED = /^numeric:(-?\d{1,9})$/

const blocks = lazyTable('numeric-blocks', (rows) => {
  const byNumber = new Map<number, BlockState>()
  const byName = new Map<string, BlockState[]>()
  const nameOfId = new Map<number, string>()
  for (const [number, text] of rows) {
    const state = Object.freeze({ ...parseBlockState(text), id: number >> 4, data: number & MAX_DATA })
    byNumber.set(number, state)
    byName.set(state.name, [...(byName.get(state.name) ?? []), state])
    if (state.data === 0 || !nameOfId.has(state.id)) nameOfId.set(state.id, state.name)
  }
  return { byNumber, byName, nameOfId }
})

const biomes = lazyTable('numeric-biomes', (rows) => ({
  byId: new Map(rows.map((row) => [row.id, row])),
  byName: new Map(rows.map((row) => [row.name, row])),
}))

/** The block that 1.13 calls these numbers. The same numbers always give the same object. */
export function blockOfNumbers(id: number, data: number): BlockState {
  if ((id & MAX_BLOCK_ID) !== id || (data & MAX_DATA) !== data) {
    throw badBlock(`${id}:${data}`, `ids go from 0 to ${MAX_BLOCK_ID}, and data values from 0 to ${MAX_DATA}`)
  }
  const { byNumber, nameOfId } = blocks()
  let state = byNumber.get((id << 4) | data)
  if (!state) {
    const name = nameOfId.get(id) ?? `numeric:${id}`
    const properties = data === 0 ? NO_PROPERTIES : Object.freeze({ data: String(data) })
    state = Object.freeze({ name, properties, id, data })
    byNumber.set((id << 4) | data, state)
  }
  return state
}

/** The state with its `id` and `data`. Properties that the numbers do not tell apart are left aside. */
export function withNumbers(state: BlockState): BlockState {
  const { name, properties, id, data } = state
  // Several numbers can share a state, so a block that was read keeps its own, unless it was altered since.
  const own = id === undefined ? undefined : blockOfNumbers(id, data ?? 0)
  if (own && (own === state || formatBlockState(own) === formatBlockState(state))) return own
  const named = blocks().byName.get(name) ?? []
  const bareId = UNNAMED.exec(name)?.[1] ?? (properties.data === undefined ? undefined : named[0]?.id)
  if (bareId !== undefined) return blockOfNumbers(Number(bareId), Number(properties.data ?? 0))
  const stored = Object.keys(properties).filter((key) =>
    named.some((other) => other.properties[key] !== named[0]!.properties[key]),
  )
  const found = named.find((other) =>
    stored.every((key) => (other.properties[key] ?? properties[key]) === properties[key]),
  )
  if (found) return found
  throw badBlock(formatBlockState(state), 'it has no numeric id; use its name in 1.13, or { id, data }')
}

/** Mods took ids that later versions gave to biomes of their own, so the chunk's version counts. */
export function biomeOfNumber(id: number, dataVersion = Infinity): string {
  const biome = biomes().byId.get(id)
  return biome && biome.since <= dataVersion ? biome.name : `numeric:${id}`
}

export function numberOfBiome(name: string, dataVersion: number): number | undefined {
  const unnamed = UNNAMED.exec(name)
  if (unnamed) return Number(unnamed[1])
  const biome = biomes().byName.get(name)
  return biome && biome.since <= dataVersion ? biome.id : undefined
}
