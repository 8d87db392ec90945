// The fields that say how far a chunk is generated. The game generates anew a chunk whose status it does not know.
import { nbt } from '../../nbt/build.ts'
import { childOf, valueIn } from '../../nbt/tags.ts'
import { isAir } from '../../world/chunk/block-state.ts'
import { blockNamesOf } from '../../world/chunk/blocks.ts'
import {
  type ChunkFormat,
  isBeingDeepened,
  isSince,
  statusKeyOf,
  statusOf,
} from '../../world/chunk/format.ts'
import { sectionsOf } from '../../world/chunk/sections.ts'
import { SPELLINGS } from '../query/names.ts'
import { type Draft, leftAlone } from './draft.ts'
import type { FieldValues } from './fields.ts'

const ONLY_IN_1_13 =
  /^(base|carved|liquid_carved|decorated|lighted|mobs_spawned|finalized|fullchunk|postprocessed)$/
/** What an upgrade to 1.18 notes as the goal of a chunk that was finished. */
const FINISHED_GOAL = /^(heightmaps|spawn|full)$/

export function setStatus(draft: Draft, { id, isLiteral }: FieldValues['Status']): void {
  const { format } = draft
  requireStatus(format)
  if (!isLiteral && !isKnownTo(format, id)) throw leftAlone(`its version of the game has no status ${id}`)
  if (statusOf(format) === undefined && !draft.isForced) draft.skip('it has no Status; --force adds it')
  else if (isLiteral) format.body.value.set(statusKeyOf(format), nbt.string(id))
  else writeStatus(format, id)
}

/** From 1.18 even an empty chunk has sections, so it takes blocks to show that the status is wrong. */
export function fixStatus({ format }: Draft): void {
  requireStatus(format)
  // A chunk that waits for its terrain below zero is rightly empty.
  if (statusOf(format) !== 'minecraft:empty' || isBeingDeepened(format)) return
  const hasBlocks = sectionsOf(format).some((section) => !blockNamesOf(format, section).every(isAir))
  if (hasBlocks) writeStatus(format, 'full')
}

export function preventRetrogen({ format }: Draft): void {
  if (!isSince(format, 'containers')) throw leftAlone('PreventRetrogen needs a chunk from 1.18 or later')
  const retrogen = childOf(format.body, 'below_zero_retrogen')
  if (!retrogen) return
  const goal = SPELLINGS.Status(valueIn(retrogen, 'target_status', 'string') ?? 'full')
  format.body.value.delete('below_zero_retrogen')
  writeStatus(format, FINISHED_GOAL.test(goal) ? 'full' : goal)
}

function requireStatus(format: ChunkFormat): void {
  if (!isSince(format, 'status')) throw leftAlone('chunks have no status before 1.13')
}

function isKnownTo(format: ChunkFormat, id: string): boolean {
  if (id === 'empty' || id === 'full') return true
  if (!isSince(format, 'statusFull')) return ONLY_IN_1_13.test(id)
  const absent = [
    ...(isSince(format, 'namespacedStatus') ? ['liquid_carvers', 'heightmaps'] : ['initialize_light']),
    ...(isSince(format, 'terrainStatus') ? ['noise', 'surface', 'carvers'] : ['terrain']),
  ]
  return !ONLY_IN_1_13.test(id) && !absent.includes(id)
}

function writeStatus(format: ChunkFormat, id: string): void {
  const name = id === 'full' && !isSince(format, 'statusFull') ? 'postprocessed' : id
  const prefix = isSince(format, 'namespacedStatus') && !name.includes(':') ? 'minecraft:' : ''
  format.body.value.set(statusKeyOf(format), nbt.string(prefix + name))
}
