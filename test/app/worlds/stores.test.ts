import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { History } from '../../../src/app/worlds/history.ts'
import { IdleWorkers } from '../../../src/app/worlds/idle-workers.ts'
import { ChangeQueue } from '../../../src/app/worlds/queue.ts'
import { findTarget } from '../../../src/edit/target.ts'
import { TileStore } from '../../../src/map/tile-store.ts'
import { tempDir } from '../../support/temp.ts'
import { chunk, makeWorld } from '../../support/worlds.ts'

test('the queue is bounded, and a file from a newer Russet is set aside unused', () => {
  const newer = '{"version":2,"changes":[]}'
  const dir = tempDir({ 'world-queue.json': newer })
  const warn = vi.fn()
  const queue = new ChangeQueue(dir, warn)
  const peel = { request: { kind: 'peel' }, description: 'peel', chunks: 0, seeds: {} }
  for (let count = 0; count < 100; count++) queue.add(peel)
  expect(() => queue.add(peel)).toThrow('no room')
  expect(new ChangeQueue(dir, warn).waiting).toHaveLength(100)
  expect(warn).toHaveBeenCalledOnce()
  expect(readFileSync(join(dir, 'world-queue.json.unreadable'), 'utf8')).toBe(newer)
})

test('the history of sizes stays small, and keeps its first and last', () => {
  const history = new History(tempDir(), expect.unreachable)
  const size = (hour) => ({ time: new Date(hour * 3_600_000).toISOString(), bytes: hour })
  for (let hour = 0; hour < 1000; hour += 50)
    history.addSizes(...Array.from({ length: 50 }, (_, at) => size(hour + at)))
  const { sizes } = history.content
  expect(sizes.length).toBeLessThanOrEqual(400)
  expect([sizes[0], sizes.at(-1)]).toEqual([size(0), size(999)])
})

test('a tile that all have given up on is not drawn, and idle threads end', async () => {
  const regions = [0, 1, 2, 3].map((x) => ({ x, z: 0 }))
  const target = findTarget(makeWorld(regions.map(({ x }) => chunk(x * 32, 0))))
  const workers = new IdleWorkers(1)
  const drawn = []
  const store = new TileStore(target, { workers, onDrawn: (_, { x }) => drawn.push(x) })
  const gone = AbortSignal.abort()
  const pool = await workers.use(async (pool) => pool)
  const close = vi.spyOn(pool, 'close')
  const tiles = await Promise.allSettled([
    ...regions.map((region) => store.tile(region, 32, {}, region.x === 0 ? undefined : gone)),
    store.tile(regions[3], 16),
  ])
  expect(drawn.sort()).toEqual([0, 3])
  expect([tiles[1].status, tiles[4].status]).toEqual(['rejected', 'fulfilled'])

  vi.useFakeTimers({ toFake: ['setTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  await workers.use(async () => {})
  expect(close).not.toHaveBeenCalled()
  vi.runAllTimers()
  vi.useRealTimers()
  expect(close).toHaveBeenCalledOnce()
  await workers.close()
})
