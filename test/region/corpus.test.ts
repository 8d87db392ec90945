import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ByteReader } from '../../src/codec/byte-reader.ts'
import { readNamedTag } from '../../src/nbt/binary.ts'
import { decompress, decompressLazily } from '../../src/region/compression.ts'
import { slotOf } from '../../src/region/coordinates.ts'
import { readRegion } from '../../src/region/region-folder.ts'
import { readAge, readSummary } from '../../src/world/chunk-summary.ts'
import { CORPUS, corpusWorlds, expectedChunks, withCorpus } from '../support/corpus.ts'
import { sha1 } from '../support/regions.ts'

withCorpus('real regions read as an independent reader found them', () => {
  test.for(corpusWorlds().filter((name) => name !== 'mcregion-bravo'))('%s', (name) => {
    const regions = new Map()
    for (const row of expectedChunks(name)) {
      const folder = join(CORPUS, 'worlds', name, row.dimension, row.kind)
      const position = { x: row.x >> 5, z: row.z >> 5 }
      const key = `${folder} ${position.x} ${position.z}`
      if (!regions.has(key)) regions.set(key, readRegion(folder, position))
      const read = () => regions.get(key).chunk(slotOf(row.x, row.z))
      if (!row.isReadable) {
        expect(() => readNamedTag(new ByteReader(decompress(read())))).toThrow()
        continue
      }
      const chunk = read()
      const lazy = decompressLazily(chunk)
      lazy.fill(Number.POSITIVE_INFINITY)
      expect(sha1(lazy.output.subarray(0, lazy.length))).toBe(row.sha1)
      expect(sha1(decompress(chunk))).toBe(row.sha1)
      expect(chunk.compression + (chunk.isExternal ? 128 : 0)).toBe(row.compression)
      expect(readAge(chunk).inhabitedTime).toBe(row.inhabitedTime)
      expect(readSummary(chunk).inhabitedTime).toBe(row.inhabitedTime)
    }
  })
})
