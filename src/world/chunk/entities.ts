// Entities and block entities. From 1.17 a finished chunk has its entities in a chunk of the `entities` folder.
import { nbt } from '../../nbt/build.ts'
import { type CompoundTag, numberIn, type Tag, valueIn } from '../../nbt/tags.ts'
import { type ChunkFormat, compoundsIn } from './format.ts'

/** Those in the terrain chunk, then those in the entities chunk. Riders are inside what they ride. */
export function entitiesOf(
  format: ChunkFormat | undefined,
  entitiesRoot: CompoundTag | undefined,
): CompoundTag[] {
  const inTerrain = format ? compoundsIn(format.body, format.keys.entities) : []
  return [...inTerrain, ...compoundsIn(entitiesRoot, 'Entities')]
}

/** The ids of these entities and of their riders, as stored: `Zombie` before 1.11, then `minecraft:zombie`. */
export function entityIdsOf(entities: Tag[]): string[] {
  return entities.flatMap((entity) => {
    const id = valueIn(entity, 'id', 'string')
    const riders = entityIdsOf(compoundsIn(entity, 'Passengers'))
    return id === undefined ? riders : [id, ...riders]
  })
}

export function blockEntitiesOf({ body, keys }: ChunkFormat): CompoundTag[] {
  return compoundsIn(body, keys.blockEntities)
}

/** For a block entity or a scheduled tick. */
export function isAt(tag: Tag, x: number, y: number, z: number): boolean {
  return numberIn(tag, 'y') === y && numberIn(tag, 'x') === x && numberIn(tag, 'z') === z
}

export function appendTo(parent: CompoundTag, name: string, element: CompoundTag): void {
  parent.value.set(name, nbt.list([...compoundsIn(parent, name), element]))
}

/** Takes the compounds that match out of a list, and tells how many. */
export function removeFrom(
  parent: CompoundTag | undefined,
  name: string,
  matches: (element: CompoundTag) => boolean,
): number {
  const all = valueIn(parent, name, 'list') ?? []
  const kept = all.filter((element) => element.type !== 'compound' || !matches(element))
  if (kept.length < all.length) parent!.value.set(name, nbt.list(kept))
  return all.length - kept.length
}
