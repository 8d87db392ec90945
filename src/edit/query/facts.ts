// What each filter looks at in a chunk of any version. Undefined is always "not known", and never zero or none.

import { RussetError } from '../../codec/errors.ts'
import type { Wanted } from '../../nbt/scan.ts'
import { NbtScanner } from '../../nbt/scan.ts'
import { type CompoundTag, childOf, numberIn, type Tag, valueIn } from '../../nbt/tags.ts'
import { decompressLazily } from '../../region/compression.ts'
import { chunkAt } from '../../region/coordinates.ts'
import { EXTERNAL_FLAG } from '../../region/region-image.ts'
import { biomeNamesOf, wantedForBiomeNames } from '../../world/chunk/biomes.ts'
import { blockNamesOf, wantedForBlockNames } from '../../world/chunk/blocks.ts'
import { entitiesOf, entityIdsOf } from '../../world/chunk/entities.ts'
import {
  type ChunkFormat,
  type ChunkKeys,
  formatOf,
  isFinished,
  isSince,
  statusOf,
  wantedInBody,
} from '../../world/chunk/format.ts'
import { sectionsOf } from '../../world/chunk/sections.ts'
import { hasAge, inhabitedTimeIn } from '../../world/chunk-summary.ts'
import { STORES } from '../../world/layout.ts'
import type { RegionReader } from '../region-reader.ts'
import { namesOfStatus, namesOfStructure, SPELLINGS } from './names.ts'
import type { NameFact, NumberFact } from './query.ts'

export type Value = number | string[]

interface Fact<T extends Value> {
  /** The tags of the terrain that `inTerrain` reads. */
  wanted?: Wanted
  /** Whether nearly all of a chunk comes before its answer. */
  isDeep?: boolean
  /** Asked again as more tags arrive, until it answers. It must not answer what a later tag could change. */
  inTerrain?(root: CompoundTag, isWhole: boolean): T | undefined
  /** Completes what the terrain said, if anything, from headers and other files. */
  inFiles?(reader: RegionReader, slot: number, own: T): T | undefined
}

/** The `Border` of an unfinished chunk, as in MCA Selector: more than any count of neighbours. */
const BEYOND_BORDER = 9
const ENTITY = { id: true, Passengers: true } as const
const entityScanner = new NbtScanner({ Entities: ENTITY })

const NUMBER_FACTS: Record<NumberFact, Fact<number>> = {
  Timestamp: { inFiles: (reader, slot) => reader.header().timestamp(slot) >>> 0 || undefined },
  Compression: { inFiles: compressionOf },
  DataVersion: { wanted: { DataVersion: true }, inTerrain: (root) => numberIn(root, 'DataVersion') },
  InhabitedTime: {
    wanted: wantedInBody(() => ({ InhabitedTime: true })),
    inTerrain: (root, isWhole) => (isWhole || hasAge(root) ? inhabitedTimeIn(root) : undefined),
  },
  yPos: numberTag('yPos'),
  LastUpdate: numberTag('LastUpdate'),
  LightPopulated: numberTag('isLightOn', 'LightPopulated'),
  Border: {
    ...inBody(
      () => ({ Status: true, TerrainPopulated: true }),
      (format) => {
        if (!statusOf(format) && !childOf(format.body, 'TerrainPopulated')) return undefined
        return isFinished(format) ? 0 : BEYOND_BORDER
      },
    ),
    inFiles: (reader, slot, own) => own || absentNeighboursOf(reader, slot),
  },
  '#TileEntities': {
    ...inBody(
      (keys) => ({ [keys.blockEntities]: {} }),
      ({ body, keys }) => valueIn(body, keys.blockEntities, 'list')?.length,
    ),
    inFiles(reader, slot, own) {
      reader.refuseSidecar(slot)
      return own
    },
  },
  '#ProtoEntities': ownEntities((entities, areWaiting) => (areWaiting ? entities.length : 0)),
  '#Entities': {
    ...ownEntities((entities, areWaiting) => (areWaiting ? 0 : entities.length)),
    inFiles: (reader, slot, own) => own + storedEntities(reader, slot).length,
  },
}

const NAME_FACTS: Record<NameFact, Fact<string[]>> = {
  Status: inBody(
    () => ({ Status: true }),
    (format) => {
      const status = statusOf(format)
      return status === undefined ? undefined : namesOfStatus(status)
    },
  ),
  Palette: {
    ...inBody(wantedForBlockNames, (format) => {
      if (!valueIn(format.body, format.keys.sections, 'list')) return undefined
      const names = new Set<string>()
      for (const section of sectionsOf(format))
        for (const name of blockNamesOf(format, section)) names.add(name)
      return Array.from(names, SPELLINGS.Palette)
    }),
    isDeep: true,
  },
  Biome: {
    ...inBody(wantedForBiomeNames, (format) => {
      const names = biomeNamesOf(format)
      return names.size > 0 ? Array.from(names, SPELLINGS.Biome) : undefined
    }),
    isDeep: true,
  },
  Structures: inBody(
    (keys) => ({ [keys.structures]: { References: true } }),
    ({ body, keys }) => {
      const references = valueIn(childOf(body, keys.structures), 'References', 'compound')
      // Old versions list every structure, with no starts for those that are not there.
      const isThere = ([, starts]: [string, Tag]) => starts.type === 'longArray' && starts.value.length > 0
      return references && [...references].filter(isThere).flatMap(([name]) => namesOfStructure(name))
    },
  ),
  Entities: {
    ...ownEntities((entities) => entityIdsOf(entities)),
    inFiles: (reader, slot, own) =>
      [...own, ...entityIdsOf(storedEntities(reader, slot))].map(SPELLINGS.Entities),
  },
}

export const FACTS: Record<NumberFact | NameFact, Fact<Value>> = { ...NUMBER_FACTS, ...NAME_FACTS }

/** Until a coordinate has shown which compound is the chunk's body, a tag may be a mod's namesake. */
function inBody<T extends Value>(
  wanted: (keys: ChunkKeys) => Wanted,
  read: (format: ChunkFormat, isWhole: boolean) => T | undefined,
): Fact<T> {
  return {
    wanted: wantedInBody(wanted),
    inTerrain(root, isWhole) {
      const format = formatOf(root)
      const isBody = format.body.value.has('zPos') || format.body.value.has('xPos')
      return isBody || isWhole ? read(format, isWhole) : undefined
    },
  }
}

function numberTag(...names: string[]): Fact<number> {
  return inBody(
    () => Object.fromEntries(names.map((name) => [name, true])),
    ({ body }) => names.map((name) => numberIn(body, name)).find((value) => value !== undefined),
  )
}

/** From 1.17 the game writes no list for a finished chunk, and those of an unfinished one wait to be spawned. */
function ownEntities<T extends Value>(read: (entities: Tag[], areWaiting: boolean) => T): Fact<T> {
  const fact = inBody(
    (keys) => ({ Status: true, [keys.entities]: ENTITY }),
    (format, isWhole) => {
      const hasFolder = isSince(format, 'entitiesFolder')
      if (!isWhole || !(hasFolder || valueIn(format.body, format.keys.entities, 'list'))) return undefined
      return read(entitiesOf(format, undefined), hasFolder && !isFinished(format))
    },
  )
  return { ...fact, isDeep: true }
}

function storedEntities(reader: RegionReader, slot: number): Tag[] {
  reader.refuseSidecar(slot)
  const chunk = reader.chunk('entities', slot)
  const entities = chunk ? valueIn(entityScanner.scan(decompressLazily(chunk)), 'Entities', 'list') : []
  if (!entities) throw new RussetError('bad-chunk', 'its chunk in the entities folder has no Entities')
  return entities
}

/** NaN, which equals nothing, if the three stores differ. */
function compressionOf(reader: RegionReader, slot: number): number {
  const chunks = STORES.flatMap((store) => reader.chunk(store, slot) ?? [])
  const types = new Set(
    chunks.map(({ compression, isExternal }) => compression + (isExternal ? EXTERNAL_FLAG : 0)),
  )
  return types.size === 1 ? [...types][0]! : Number.NaN
}

function absentNeighboursOf(reader: RegionReader, slot: number): number {
  const { x, z } = chunkAt(reader.region, slot)
  return [-1, 0, 1].flatMap((dx) => [-1, 0, 1].filter((dz) => !reader.hasTerrainAt(x + dx, z + dz))).length
}
