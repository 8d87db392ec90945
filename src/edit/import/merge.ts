// Importing only some sections of a chunk.
import { RussetError } from '../../codec/errors.ts'
import { nbt } from '../../nbt/build.ts'
import { type CompoundTag, childOf, type Tag, valueIn } from '../../nbt/tags.ts'
import { type ChunkFormat, compoundsIn, isFinished } from '../../world/chunk/format.ts'
import { poiSectionsOf } from '../../world/chunk/poi.ts'
import { extentOf, type Section, sectionsOf } from '../../world/chunk/sections.ts'
import { markStale } from '../../world/chunk/stale.ts'
import { BIOME_CELLS, contentListsOf, fillWithAir, removeContents, SECTION_LISTS } from './heights.ts'
import type { WholeChunk } from './whole-chunk.ts'

type IsChosen = (sectionY: number) => boolean

/** Leaves air and biomes where the other sections were. */
export function keepSections(chunk: WholeChunk, isChosen: IsChosen): void {
  const { terrain } = chunk
  const [extent, sections] = [extentOf(terrain), sectionsOf(terrain)]
  setSections(
    terrain,
    sections.filter(({ y }) => isChosen(y)),
  )
  fillWithAir(terrain, extent, sections)
  removeContents(chunk, (y) => !isChosen(y))
  for (const name of SECTION_LISTS) {
    const lists = valueIn(terrain.body, name, 'list') ?? []
    for (const at of lists.keys()) if (!isChosen(at + extent.minY / 16)) lists[at] = nbt.list()
  }
  markStale(terrain)
}

/** Puts what `keepSections` has left of `source` in place of the same sections of `target`. */
export function mergeSections(source: WholeChunk, target: WholeChunk, isChosen: IsChosen): void {
  const [from, to] = [source.terrain, target.terrain]
  refuseMismatch(source, target)
  const floor = extentOf(to).minY / 16
  const kept = sectionsOf(to).filter(({ y }) => !isChosen(y))
  setSections(to, [...kept, ...sectionsOf(from).filter(({ y }) => isChosen(y))])
  mergeContents(source, target, isChosen)
  mergeStacks(from.body, to.body, (at) => isChosen(at + floor))
  mergeStructures(from, to, isChosen)
  markStale(to)
}

function refuseMismatch(source: WholeChunk, target: WholeChunk): void {
  const refuse = (reason: string) => new RussetError('cannot-merge', `sections cannot be merged: ${reason}`)
  // The game upgrades each of the three by its own version, and not always at the same time.
  const rootsOf = ({ terrain, entities, poi }: WholeChunk) => [terrain.root, entities, poi]
  for (const [at, root] of rootsOf(source).entries()) {
    const other = rootsOf(target)[at]
    const [from, to] = [root, other].map((each) => valueIn(each, 'DataVersion', 'int') ?? 0)
    if (root && other && from !== to) throw refuse(`the source has data version ${from} and the target ${to}`)
  }
  if (!isFinished(source.terrain)) throw refuse('the source is not fully generated')
  if (!isFinished(target.terrain)) throw refuse('the target is not fully generated')
}

function setSections({ body, keys }: ChunkFormat, sections: Section[]): void {
  body.value.set(keys.sections, nbt.list(sections.toSorted((a, b) => a.y - b.y).map(({ tag }) => tag)))
}

function mergeContents(source: WholeChunk, target: WholeChunk, isChosen: IsChosen): void {
  removeContents(target, isChosen)
  const incoming = contentListsOf(source).map(([parent, name]) => compoundsIn(parent, name))
  for (const [at, [parent, name]] of contentListsOf(target).entries()) {
    if (incoming[at]?.length)
      parent?.value.set(name, nbt.list([...compoundsIn(parent, name), ...incoming[at]]))
  }
  target.entities ??= source.entities
  const poi = poiSectionsOf(target.poi)
  if (!poi) target.poi = source.poi
  else for (const [y, section] of poiSectionsOf(source.poi)?.value ?? []) poi.value.set(y, section)
}

/** `isChosen` counts from the floor here. */
function mergeStacks(from: CompoundTag, to: CompoundTag, isChosen: IsChosen): void {
  for (const name of SECTION_LISTS) {
    const [incoming = [], own = []] = [from, to].map((body) => valueIn(body, name, 'list'))
    const length = Math.max(incoming.length, own.length)
    const listAt = (at: number) => (isChosen(at) ? incoming : own)[at] ?? nbt.list()
    if (length > 0) to.value.set(name, nbt.list(Array.from({ length }, (_, at) => listAt(at))))
  }
  const [incoming, own] = [from, to].map((body) => valueIn(body, 'Biomes', 'intArray'))
  if (own && own.length > 256 && incoming?.length === own.length) {
    own.set(own.map((biome, at) => (isChosen(Math.floor(at / BIOME_CELLS)) ? incoming[at]! : biome)))
  }
}

/** The target keeps its structures, and gains those of other kinds that reach into the sections. */
function mergeStructures(from: ChunkFormat, to: ChunkFormat, isChosen: IsChosen): void {
  const both = (name: string) =>
    [from, to].map(({ body, keys }) => valueIn(childOf(body, keys.structures), name, 'compound'))
  const [incoming = [], starts] = both(to.keys.structureStarts)
  for (const [id, start] of incoming) {
    const isFree = compoundsIn(starts?.get(id), 'Children').length === 0
    if (isFree && compoundsIn(start, 'Children').some((piece) => reaches(piece, isChosen)))
      starts?.set(id, start)
  }
  const [referred = [], references] = both('References')
  for (const [id, places] of referred) {
    const all = [references?.get(id), places].flatMap((tag) =>
      tag?.type === 'longArray' ? [...tag.value] : [],
    )
    references?.set(id, nbt.longArray(new Set(all)))
  }
}

function reaches(piece: Tag, isChosen: IsChosen): boolean {
  const [, bottom = 0, , , top = -1] = valueIn(piece, 'BB', 'intArray') ?? []
  // A section's y is a byte.
  for (let y = Math.max(bottom >> 4, -128); y <= Math.min(top >> 4, 127); y++) if (isChosen(y)) return true
  return false
}
