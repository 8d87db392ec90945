import { RussetError } from '../codec/errors.ts'
import { FACTS } from '../edit/query/facts.ts'
import { SPELLINGS } from '../edit/query/names.ts'
import type { NumberFact } from '../edit/query/query.ts'
import { loadScript, runScript } from '../edit/query/script.ts'
import type { RegionReader } from '../edit/region-reader.ts'
import type { RegionResult } from '../edit/region-task.ts'
import { parseNbt } from '../nbt/binary.ts'
import { getTag } from '../nbt/path.ts'
import { NbtScanner } from '../nbt/scan.ts'
import type { Tag } from '../nbt/tags.ts'
import { decompress, decompressLazily } from '../region/compression.ts'
import { SLOTS } from '../region/coordinates.ts'
import { blockNamesOf, readBlocks } from '../world/chunk/blocks.ts'
import type { ChunkFormat } from '../world/chunk/format.ts'
import { sectionsOf } from '../world/chunk/sections.ts'
import { COLUMNS, Columns, scanTerrain } from './columns.ts'
import { eachChunk } from './draw-region.ts'
import { MAX_HEIGHT } from './look.ts'
import type { Measure } from './overlay.ts'

type Meter = (slot: number) => number | undefined

/** A value for each slot of a region, which is NaN where there is no chunk or it does not say. */
export function measureRegion(
  reader: RegionReader,
  slots: number[],
  measure: Measure,
): RegionResult & { values: Float64Array } {
  const values = new Float64Array(SLOTS).fill(Number.NaN)
  const meter = meterOf(reader, measure)
  const result = eachChunk(reader, slots, (slot) => {
    const value = meter(slot)
    if (Number.isFinite(value)) values[slot] = value!
  })
  return { ...result, values }
}

function meterOf(reader: RegionReader, measure: Measure): Meter {
  const terrainAt = (slot: number) => scanTerrain(reader.chunk('region', slot)!)
  switch (measure.type) {
    case 'AverageHeight':
      return (slot) => averageHeightOf(terrainAt(slot))
    case '#Blocks':
      return (slot) => countBlocks(terrainAt(slot), measure.names)
    case 'Path':
      return (slot) => {
        const chunk = reader.chunk(measure.store, slot)
        const tag = chunk && getTag(parseNbt(decompress(chunk)).tag, measure.parts)
        return tag && numberOfTag(tag, measure.isSize)
      }
    case 'Script': {
      const script = loadScript(measure.path)
      return (slot) => numberOfAnswer(runScript(script, reader, slot))
    }
    default:
      return factMeter(reader, measure.type)
  }
}

function factMeter(reader: RegionReader, name: NumberFact): Meter {
  const { wanted, inTerrain, inFiles } = FACTS[name]
  const scanner = wanted && new NbtScanner(wanted)
  return (slot) => {
    const source = scanner && decompressLazily(reader.chunk('region', slot)!)
    const root = source && scanner.scan(source, (found) => inTerrain!(found, false) !== undefined)
    const own = root ? inTerrain!(root, true) : 0
    return (own !== undefined && inFiles ? inFiles(reader, slot, own) : own) as number | undefined
  }
}

/** Of the highest block in each column that has one. */
function averageHeightOf(format: ChunkFormat): number {
  const columns = new Columns(format, MAX_HEIGHT)
  const heights = Array.from({ length: COLUMNS }, (_, column) =>
    columns.firstSeen(column, { view: 'surface', height: MAX_HEIGHT }),
  ).filter((y) => y >= columns.bottom)
  return heights.reduce((sum, y) => sum + y, 0) / heights.length
}

function countBlocks(format: ChunkFormat, names: string[]): number {
  let count = 0
  for (const section of sectionsOf(format)) {
    const isCounted = blockNamesOf(format, section).map((name) => names.includes(SPELLINGS.Palette(name)))
    if (!isCounted.includes(true)) continue
    for (const index of readBlocks(format, section)!.indices) if (isCounted[index]) count++
  }
  return count
}

function numberOfTag({ value }: Tag, isSize: boolean): number | undefined {
  if (typeof value !== 'object') return isSize || typeof value === 'string' ? undefined : Number(value)
  if (!isSize) return undefined
  return value instanceof Map ? value.size : value.length
}

function numberOfAnswer(answer: unknown): number | undefined {
  if (answer === undefined) return undefined
  if (['number', 'bigint', 'boolean'].includes(typeof answer)) return Number(answer)
  throw new RussetError('bad-script', 'the script must return a number or undefined, and at once')
}
