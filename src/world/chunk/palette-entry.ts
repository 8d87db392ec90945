// A block state as a tag: `{Name, Properties}`, and from 26.3 `{id, properties}` or, for the default state, just
// the name. A list that mixes the two wraps each name as `{"": name}`.
import { nbt, unwrapped } from '../../nbt/build.ts'
import { childOf, type ListTag, type Tag, valueIn } from '../../nbt/tags.ts'
import { type BlockState, formatBlockState, NO_PROPERTIES, namespaced } from './block-state.ts'
import { type ChunkFormat, chunkError, isSince } from './format.ts'
import { lazyTable } from './tables.ts'

const defaults = lazyTable('default-states', (table) => new Map(Object.entries(table)))

export function nameOfEntry(format: ChunkFormat, entry: Tag): string {
  const name = childOf(entry, 'Name') ?? childOf(entry, 'id') ?? unwrapped(entry)
  if (name.type !== 'string') throw chunkError(format, 'bad-chunk', 'an entry of a palette has no name')
  return namespaced(name.value)
}

export function stateOfEntry(format: ChunkFormat, entry: Tag): BlockState {
  const name = nameOfEntry(format, entry)
  const stored = valueIn(entry, 'Properties', 'compound') ?? valueIn(entry, 'properties', 'compound')
  const properties = stored
    ? Object.freeze(Object.fromEntries([...stored].map(([key, tag]) => [key, String(tag.value)])))
    : NO_PROPERTIES
  const state = Object.freeze({ name, properties })
  return childOf(entry, 'Name') ? state : withDefaults(state)
}

/** Adds the properties that 26.3 leaves unsaid, if the block is known. */
export function withDefaults(state: BlockState): BlockState {
  const known = defaults().get(state.name)
  if (!known) return state
  return Object.freeze({ name: state.name, properties: Object.freeze({ ...known, ...state.properties }) })
}

/** A state that is among the `old` entries keeps its tag, with whatever a mod has put in it. */
export function paletteTag(format: ChunkFormat, states: BlockState[], old: Tag[]): ListTag {
  const kept = new Map(old.map((entry) => [formatBlockState(stateOfEntry(format, entry)), entry]))
  const entries = states.map((state) => kept.get(formatBlockState(state)) ?? entryOf(format, state))
  return nbt.list(entries.map(unwrapped))
}

function entryOf(format: ChunkFormat, { name, properties }: BlockState): Tag {
  const pairs = Object.entries(properties)
  const tag = nbt.compound(Object.fromEntries(pairs.map(([key, value]) => [key, nbt.string(value)])))
  if (!isSince(format, 'bareStates')) {
    return nbt.compound(
      pairs.length > 0 ? { Name: nbt.string(name), Properties: tag } : { Name: nbt.string(name) },
    )
  }
  const isDefault = pairs.every(([key, value]) => defaults().get(name)?.[key] === value)
  return isDefault ? nbt.string(name) : nbt.compound({ id: nbt.string(name), properties: tag })
}
