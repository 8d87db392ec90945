import { join } from 'node:path'
import { expect, test } from 'vitest'
import { changeChunks } from '../../src/edit/change/change.ts'
import { parseSelection } from '../../src/edit/selection-csv.ts'
import { findTarget } from '../../src/edit/target.ts'
import { parseChunk } from '../../src/region/stored-chunk.ts'
import { formatBlockState } from '../../src/world/chunk/block-state.ts'
import { Chunk } from '../../src/world/chunk/chunk.ts'
import { undoLastChange } from '../../src/world/undo.ts'
import { copyOfWorld, corpusWorlds, expectedChunks, withCorpus } from '../support/corpus.ts'
import { THIS_THREAD as workers } from '../support/faults.ts'
import { chunkHashes, storedChunks } from '../support/regions.ts'

const FIELDS = `InhabitedTime = 77, Biome = desert, DeleteEntities = true, DeleteSections = 2, FixHeightmaps = true,
  ReplaceBlocks = "'stone|dirt|netherrack'=oak_log[axis=x], bedrock=chest;{id:chest}"`

function finishedChunkOf(name) {
  return expectedChunks(name).find(
    ({ kind, isReadable, status }) => kind === 'region' && isReadable && /^$|full|postprocessed/.test(status),
  )
}

withCorpus('changes to real worlds', () => {
  const names = corpusWorlds().filter((name) => !/^(mcregion|damaged)/.test(name) && finishedChunkOf(name))

  test.each(names)('%s has just the changes asked for, until they are undone', async (name) => {
    const { dimension, x, z } = finishedChunkOf(name)
    const dir = join(copyOfWorld(name), dimension)
    const open = () => {
      const { type, payload } = storedChunks(join(dir, 'region')).get(`${x},${z}`)
      return {
        type: type & 127,
        chunk: new Chunk({ terrain: parseChunk({ compression: type & 127, payload }) }),
      }
    }
    const [hashes, before] = [chunkHashes(join(dir, 'region')), open()]
    const selection = parseSelection(`${x >> 5};${z >> 5};${x};${z}`, '')
    const report = await changeChunks(findTarget(dir), { selection }, FIELDS, { workers, force: true })
    expect(report).toMatchObject({ chunks: 1, problems: [], errors: [] })

    const { type, chunk } = open()
    const wrong = []
    for (let y = chunk.minY; y < chunk.minY + chunk.height; y++) {
      for (let step = 0; step < 16; step++) {
        const at = [x * 16 + step, y, z * 16 + ((step * 7 + y) & 15)]
        const [old, now] = [before.chunk, chunk].map((one) => formatBlockState(one.getBlock(...at)))
        const isRight =
          y >> 4 === 2
            ? now === 'minecraft:air'
            : /^minecraft:(stone|dirt|netherrack)$/.test(old)
              ? now === 'minecraft:oak_log[axis=x]'
              : old === 'minecraft:bedrock'
                ? now.startsWith('minecraft:chest') && chunk.getBlockEntity(...at)
                : now === old
        if (!isRight) wrong.push(`${at}: ${old} became ${now}`)
      }
    }
    expect(wrong).toEqual([])
    expect([type, chunk.getBiome(x * 16, 70, z * 16), chunk.entities()]).toEqual([
      before.type,
      'minecraft:desert',
      [],
    ])
    expect(chunkHashes(join(dir, 'region'))).toEqual({ ...hashes, [`${x},${z}`]: expect.any(String) })
    await undoLastChange(dir, { workers })
    expect(chunkHashes(join(dir, 'region'))).toEqual(hashes)
  })
})
