import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inflateRawSync } from 'node:zlib'
import nbt from 'prismarine-nbt'
import { expect, test } from 'vitest'
import { decompress } from '../../src/region/compression.ts'
import { undoLastChange } from '../../src/world/undo.ts'
import { CORPUS, copyOfWorld, corpusWorlds, expectedChunks, withCorpus } from '../support/corpus.ts'
import { everyNth } from '../support/long.ts'
import { chunkHashes, fileHashes, inflated, sha1, storedChunks } from '../support/regions.ts'
import { sharedPeeler } from '../support/worlds.ts'

/** Their chunks lack only a checksum byte, so a peel may judge them by their tag. */
const JUDGED_BY_TAG = ['short-length', 'tiny-1.13.1']

const peel = sharedPeeler()

withCorpus('peel --exact on real worlds', () => {
  test.for(corpusWorlds().flatMap((name) => thresholdsFor(name).map((ticks) => [name, ticks])))(
    '%s at %i ticks',
    async ([name, ticks]) => {
      const original = join(CORPUS, 'worlds', name)
      const world = copyOfWorld(name)
      const report = await peel(world, { allDimensions: true, exact: true, minInhabited: ticks })
      expect(report.failed).toBe(false)

      const rows = expectedChunks(name)
      let removed = 0
      for (const dimension of new Set(rows.map((row) => row.dimension))) {
        const own = rows.filter((row) => row.dimension === dimension)
        const doomed = await doomedIn(join(original, dimension), own, name, ticks)
        removed += doomed.size
        for (const kind of ['region', 'entities', 'poi']) {
          const before = Object.entries(chunkHashes(join(original, dimension, kind)))
          const folder = join(world, dimension, kind)
          expect(chunkHashes(folder)).toEqual(Object.fromEntries(before.filter(([at]) => !doomed.has(at))))
          const survivors = own.filter(
            (row) => row.kind === kind && row.isReadable && !doomed.has(`${row.x},${row.z}`),
          )
          if (name !== 'mcregion-bravo') expectReadable(folder, survivors)
        }
      }
      expect(report.chunksRemoved).toBe(removed)

      if (ticks !== thresholdsFor(name).at(-1)) return
      if (removed > 0) await undoLastChange(world, { workers: peel.workers })
      expect(fileHashes(world)).toEqual(fileHashes(original))
    },
  )
})

/** The second only where it removes more. */
function thresholdsFor(name) {
  return expectedChunks(name).some(({ inhabitedTime }) => inhabitedTime > 0 && inhabitedTime <= 100)
    ? [0, 100]
    : [0]
}

async function doomedIn(dir, rows, name, ticks) {
  const forced = await forcedIn(dir)
  const terrain = storedChunks(join(dir, 'region'))
  const timeOf = (row) =>
    JUDGED_BY_TAG.includes(name)
      ? counterDespiteChecksum(terrain.get(`${row.x},${row.z}`))
      : row.inhabitedTime
  const young = rows.filter((row) => row.kind === 'region' && timeOf(row) <= ticks)
  return new Set(young.map(({ x, z }) => `${x},${z}`).filter((at) => !forced.includes(at)))
}

async function forcedIn(dir) {
  const path = ['data/chunks.dat', 'data/minecraft/chunk_tickets.dat']
    .map((file) => join(dir, file))
    .find(existsSync)
  if (!path) return []
  const { Forced = [], tickets = [] } = nbt.simplify((await nbt.parse(readFileSync(path))).parsed).data
  return [...Forced.map(([z, x]) => `${x},${z}`), ...tickets.map(({ chunk_pos }) => chunk_pos.join())]
}

function counterDespiteChecksum({ payload }) {
  const [high, low] = nbt.simplify(nbt.parseUncompressed(inflateRawSync(payload.subarray(2)))).Level
    .InhabitedTime
  return high * 2 ** 32 + (low >>> 0)
}

function expectReadable(folder, rows) {
  const chunks = storedChunks(folder)
  // Their stored bytes have all been compared already.
  for (const row of everyNth(rows, 10)) {
    const chunk = chunks.get(`${row.x},${row.z}`)
    const bytes = chunk.type === 4 ? decompress({ compression: 4, payload: chunk.payload }) : inflated(chunk)
    expect(sha1(bytes)).toBe(row.sha1)
    expect(nbt.parseUncompressed(bytes, 'big', { noArraySizeCheck: true }).type).toBe('compound')
  }
}
