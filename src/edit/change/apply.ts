// What each field does to a chunk.
import { nbt } from '../../nbt/build.ts'
import { type Tag, valueIn } from '../../nbt/tags.ts'
import { COMPRESSION } from '../../region/compression.ts'
import { EXTERNAL_FLAG } from '../../region/region-image.ts'
import { biomeNamesOf, fillBiome } from '../../world/chunk/biomes.ts'
import { canBlend, markForBlending } from '../../world/chunk/blending.ts'
import { isSince } from '../../world/chunk/format.ts'
import { updateOldHeightmaps } from '../../world/chunk/old-heightmaps.ts'
import { extentOf } from '../../world/chunk/sections.ts'
import { markStale, markUnlit } from '../../world/chunk/stale.ts'
import { STORES } from '../../world/layout.ts'
import { deleteEntities, deleteSections, replaceBlocks } from './blocks.ts'
import { type Draft, leftAlone } from './draft.ts'
import type { Field, FieldValues } from './fields.ts'
import { runScript } from './script.ts'
import { fixStatus, preventRetrogen, setStatus } from './status.ts'
import { deleteStructures, fixStructureReferences } from './structures.ts'

const ACTIONS: { [Name in keyof FieldValues]: (draft: Draft, value: FieldValues[Name]) => void } = {
  InhabitedTime: (draft, ticks) => setTag(draft, 'InhabitedTime', nbt.long(ticks)),
  LastUpdate: (draft, ticks) => setTag(draft, 'LastUpdate', nbt.long(ticks)),
  Timestamp(draft, seconds) {
    draft.timestamp = seconds
  },
  DataVersion: setDataVersion,
  LightPopulated: setLightPopulated,
  Compression: setCompression,
  Status: setStatus,
  Biome: setBiome,
  ReplaceBlocks: replaceBlocks,
  DeleteEntities: (draft) => deleteEntities(draft, () => true),
  DeleteSections: deleteSections,
  DeleteStructureReference: deleteStructures,
  FixStatus: fixStatus,
  FixHeightmaps: fixHeightmaps,
  FixStructureReferences: fixStructureReferences,
  PreventRetrogen: preventRetrogen,
  ForceBlend: forceBlend,
  Custom: runScript,
  Script: runScript,
}

/** Throws a RussetError if the chunk is to be left alone. */
export function applyField<Name extends keyof FieldValues>(draft: Draft, { name, value }: Field<Name>): void {
  ACTIONS[name](draft, value)
}

function setTag(draft: Draft, name: string, tag: Tag, parent = draft.format.body): void {
  if (parent.value.has(name) || draft.isForced) parent.value.set(name, tag)
  else draft.skip(`it has no ${name}; --force adds it`)
}

function setDataVersion(draft: Draft, version: number): void {
  for (const store of STORES) {
    const root = draft.root(store)
    if (root) setTag(draft, 'DataVersion', nbt.int(version), root)
  }
}

function setLightPopulated(draft: Draft, isLit: number): void {
  const { format } = draft
  const isRenamed = isSince(format, 'lightEngine')
  if (isSince(format, 'status') && !isRenamed) throw leftAlone('chunks of 1.13 have no flag for their light')
  if (!isRenamed && !isLit) markUnlit(format)
  else setTag(draft, isRenamed ? 'isLightOn' : 'LightPopulated', nbt.byte(isLit))
  // Paper goes by this tag, and not by the flag.
  if (!isLit) format.body.value.delete('starlight.light_version')
}

/** The game that opens the world may be newer than the one that last saved the chunk, hence `--force`. */
function setCompression(draft: Draft, compression: number): void {
  const isLz4 = (compression & ~EXTERNAL_FLAG) === COMPRESSION.lz4
  const isAlwaysRead = compression === COMPRESSION.gzip || compression === COMPRESSION.zlib
  if (!isAlwaysRead && !draft.isForced && !isSince(draft.format, isLz4 ? 'lz4' : 'externalChunks')) {
    throw leftAlone(
      `the game cannot read this compression before ${isLz4 ? '1.20.5' : '1.15'}; --force uses it`,
    )
  }
  draft.compression = compression
}

function setBiome(draft: Draft, biome: string): void {
  const { format } = draft
  const numbers = valueIn(format.body, 'Biomes', 'intArray') ?? valueIn(format.body, 'Biomes', 'byteArray')
  // This one leaves the biomes to the generator.
  if (biome === 'numeric:-1' && !isSince(format, 'containers')) numbers?.fill(-1)
  else if (draft.isForced || numbers?.length || biomeNamesOf(format).size > 0) fillBiome(format, biome)
  else draft.skip('it has no biomes; --force adds them')
}

/** From 1.14 the game works out the missing ones when it loads the chunk, and it knows its mods' blocks. */
function fixHeightmaps({ format }: Draft): void {
  if (isSince(format, 'lightEngine')) valueIn(format.body, 'Heightmaps', 'compound')?.clear()
  else updateOldHeightmaps(format)
}

function forceBlend(draft: Draft): void {
  const { format } = draft
  if (!isSince(format, 'blending')) throw leftAlone('ForceBlend needs a chunk from 1.19 or later')
  if (extentOf(format).minY >= 0) throw leftAlone('ForceBlend is for the overworld, which goes below y 0')
  if (canBlend(format)) {
    markForBlending(format)
    markStale(format)
  } else draft.skip('it is not fully generated, so there is nothing to blend with')
}
