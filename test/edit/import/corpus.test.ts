import { join } from 'node:path'
import { expect, test } from 'vitest'
import { exportChunks } from '../../../src/edit/export.ts'
import { importChunks } from '../../../src/edit/import/import.ts'
import { addChunk, emptySelection } from '../../../src/edit/selection.ts'
import { findTarget } from '../../../src/edit/target.ts'
import { formatSnbt, walkTags } from '../../../src/nbt/index.ts'
import { parseChunk } from '../../../src/region/stored-chunk.ts'
import { Chunk } from '../../../src/world/chunk/chunk.ts'
import { undoLastChange } from '../../../src/world/undo.ts'
import { CORPUS, expectedChunks, withCorpus } from '../../support/corpus.ts'
import { THIS_THREAD as workers } from '../../support/faults.ts'
import { chunkHashes, fileHashes, storedChunks } from '../../support/regions.ts'
import { tempDir } from '../../support/temp.ts'

const STORES = ['region', 'entities', 'poi']
const WORLDS =
  `vanilla-1.7.10 tiny-1.9.4 forge-1.12.2 vanilla-1.13 vanilla-1.14.4 tiny-1.15.2 tiny-1.16.5 vanilla-1.17.1
  forced-1.18-snapshot tiny-1.18.1 tiny-1.20.4 bench-1.21.3 lz4-1.21.11 played-26.1`.split(/\s+/)

/** An export of a few chunks, first of all those with entities and those that were lived in. */
async function sampleOf(name) {
  const source = findTarget(join(CORPUS, 'worlds', name))
  const rows = expectedChunks(name).filter(
    ({ dimension }) => join(source.world.root, dimension) === source.dimension.dir,
  )
  const selection = emptySelection()
  for (const store of STORES) {
    const own = rows.filter(({ kind }) => kind === store)
    for (const at of own.sort((a, b) => b.inhabitedTime - a.inhabitedTime).slice(0, 4))
      addChunk(selection, at)
  }
  const dir = join(tempDir(), 'sample')
  expect((await exportChunks(source, { selection }, dir, { workers })).chunks).toBeGreaterThan(0)
  return dir
}

async function imported(from, options) {
  const dir = join(tempDir(), 'imported')
  const report = await importChunks(findTarget(from), {}, dir, { workers, undoExpiry: 0, ...options })
  expect(report).toMatchObject({ chunksLeftAlone: 0, errors: [] })
  return dir
}

const tagsIn = (dir, store) =>
  new Map(
    [...storedChunks(join(dir, store))].map(([at, { type, payload }]) => [
      at,
      parseChunk({ compression: type & 127, payload }),
    ]),
  )

/** Without the UUIDs of entities, and the last digits of doubles, which adding and subtracting rounds. */
function comparable(root) {
  for (const { path, tag } of walkTags(root)) {
    if (tag.type === 'double') tag.value = Math.round(tag.value * 1e6) / 1e6 + 0
    if (tag.type === 'compound' && tag.value.has('Pos') && path.length > 0) {
      for (const key of ['UUID', 'UUIDMost', 'UUIDLeast']) tag.value.delete(key)
    }
  }
  return formatSnbt(root)
}

withCorpus('importing real chunks', () => {
  test.each(WORLDS)('%s comes back the same, with and without an offset', async (name) => {
    const sample = await sampleOf(name)
    const same = await imported(sample)
    const back = await imported(await imported(sample, { offset: { x: 37, z: -70 } }), {
      offset: { x: -37, z: 70 },
    })
    for (const store of STORES) {
      expect(chunkHashes(join(same, store))).toEqual(chunkHashes(join(sample, store)))
      const [now, old] = [back, sample].map(
        (dir) => new Map([...tagsIn(dir, store)].map(([at, root]) => [at, comparable(root)])),
      )
      expect(now).toEqual(old)
    }
  })

  test.each(WORLDS)('%s is raised in place, and undo restores it', async (name) => {
    const dir = await sampleOf(name)
    const [before, old] = [fileHashes(dir), tagsIn(dir, 'region')]
    const options = { workers, offset: { x: 1, y: 2 }, overwrite: true }
    expect(await importChunks(findTarget(dir), {}, findTarget(dir), options)).toMatchObject({
      chunks: old.size,
    })
    const now = tagsIn(dir, 'region')
    for (const root of old.values()) {
      const from = new Chunk({ terrain: root })
      const to = new Chunk({ terrain: now.get(`${from.x + 1},${from.z}`) })
      const column = (chunk, rise) =>
        Array.from(
          { length: 160 },
          (_, y) => chunk.getBlock(chunk.x * 16 + 3, from.minY + y + rise, chunk.z * 16 + 5).name,
        )
      expect(column(to, 32)).toEqual(column(from, 0))
      expect(column(to, 0).slice(0, 32)).toEqual(Array(32).fill('minecraft:air'))
    }
    await undoLastChange(dir, { workers })
    expect(fileHashes(dir)).toEqual(before)
  })
})
