import { childOf, type Tag, valueIn } from '../../nbt/tags.ts'
import { type ChunkFormat, isSince } from '../../world/chunk/format.ts'
import { namesOfStructure, SPELLINGS } from '../query/names.ts'
import { type Draft, leftAlone } from './draft.ts'

/** In chunks. The game drops a reference to a start that is farther away. */
const MAX_REACH = 8

/** Forgets the structures, and leaves their blocks. A family takes its variants along, but not the other way. */
export function deleteStructures({ format }: Draft, names: string[]): void {
  for (const list of ['References', format.keys.structureStarts]) {
    const entries = structuresIn(format, list)
    for (const id of entries.keys()) {
      const own = SPELLINGS.Structures(id)
      if (namesOfStructure(id).some((name) => own.startsWith(name) && names.includes(name)))
        entries.delete(id)
    }
  }
}

/** Points each reference that is out of reach at the chunk itself. */
export function fixStructureReferences({ format, position }: Draft): void {
  const own = (BigInt(position.z) << 32n) | BigInt.asUintN(32, BigInt(position.x))
  const isNear = (packed: bigint) =>
    Math.abs(Number(BigInt.asIntN(32, packed)) - position.x) <= MAX_REACH &&
    Math.abs(Number(packed >> 32n) - position.z) <= MAX_REACH
  for (const tag of structuresIn(format, 'References').values()) {
    if (tag.type === 'longArray') tag.value = tag.value.map((packed) => (isNear(packed) ? packed : own))
  }
}

function structuresIn(format: ChunkFormat, list: string): Map<string, Tag> {
  if (!isSince(format, 'status')) throw leftAlone('chunks do not list their structures before 1.13')
  return valueIn(childOf(format.body, format.keys.structures), list, 'compound') ?? new Map()
}
