// The first pass of an import, which reads the source before anything is written.
import { RussetError } from '../../codec/errors.ts'
import { NbtScanner } from '../../nbt/scan.ts'
import { numberIn } from '../../nbt/tags.ts'
import { decompressLazily } from '../../region/compression.ts'
import { parseChunk } from '../../region/stored-chunk.ts'
import { entitiesOf } from '../../world/chunk/entities.ts'
import { formatOf, wantedInBody } from '../../world/chunk/format.ts'
import type { Failure } from '../../world/failure.ts'
import { type RegionResult, type RegionTask, visitRegion } from '../region-task.ts'
import { uuidsOf } from './uuids.ts'

export interface RegionSurvey extends RegionResult {
  /** The highest of the chosen chunks. */
  dataVersion: number
  /** Those of their entities. */
  uuids: Int32Array
}

const scanner = new NbtScanner(wantedInBody((keys) => ({ [keys.entities]: true })))

export default function surveyRegion(task: RegionTask): RegionSurvey | Failure {
  return visitRegion(task, ({ slots: chosen, leftAlone }, reader) => {
    const slots: number[] = []
    const uuids: number[][] = []
    let dataVersion = 0
    for (const slot of chosen) {
      try {
        const terrain = formatOf(scanner.scan(decompressLazily(reader.chunk('region', slot)!)))
        const stored = reader.chunk('entities', slot)
        const entities = stored && parseChunk(stored)
        uuids.push(uuidsOf(entitiesOf(terrain, entities)))
        dataVersion = Math.max(dataVersion, terrain.dataVersion ?? 0, numberIn(entities, 'DataVersion') ?? 0)
        slots.push(slot)
      } catch (error) {
        if (!(error instanceof RussetError)) throw error
        leftAlone.push({ slot, reason: error.message })
      }
    }
    return { slots, leftAlone, dataVersion, uuids: Int32Array.from(uuids.flat()) }
  })
}
