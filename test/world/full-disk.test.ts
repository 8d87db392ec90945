import { spawnSync } from 'node:child_process'
import { cpSync, statfsSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { peel } from '../../src/peel/peel.ts'
import { russet } from '../support/cli.ts'
import { copyOf, russetWith, THIS_THREAD, withSteps } from '../support/faults.ts'
import { russetHere } from '../support/in-process.ts'
import {
  allChunks,
  bulkyChunk,
  peeled,
  playedWorld,
  undo,
  undoFiles,
  undone,
} from '../support/played-world.ts'
import { fileHashes } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { makeWorld } from '../support/worlds.ts'

const KIB = 1024

describe.each([
  ['once', (step, at) => step === at],
  ['for good', (step, at) => step >= at],
])('space runs out %s at each write in turn', (_, fails) => {
  async function* attempts(start, work) {
    for (let at = 0; ; at++) {
      const world = copyOf(start)
      let steps = 0
      const onStep = ({ call }) => {
        if (/open|writeFile|fsync|mkdir|link|rename/.test(call) && fails(steps++, at)) {
          throw Object.assign(new Error(`ENOSPC: no space left on device, ${call}`), { code: 'ENOSPC' })
        }
      }
      const errors = await withSteps(onStep, () => work(world).catch((error) => [error]))
      if (steps <= at) return expect(at).toBeGreaterThan(20)
      for (const { message } of errors) expect(message).toContain('no space left')
      yield { world, hasFailed: errors.length > 0, step: `step ${at}` }
    }
  }

  test('a peel says so, loses nothing, and can be finished or undone', async () => {
    const [original, result] = [playedWorld(), await peeled(playedWorld())]
    const run = async (world) =>
      (await peel({ dirs: [world] }, { exact: true, workers: THIS_THREAD })).dimensions[0].errors
    for await (const { world, hasFailed, step } of attempts(original, run)) {
      expect(allChunks(world), step).toMatchObject(allChunks(result))
      if (!hasFailed) expect(fileHashes(world), step).toEqual(fileHashes(result))
      expect(fileHashes(await peeled(copyOf(world))), step).toEqual(fileHashes(result))
      expect(fileHashes(await undone(world)), step).toEqual(fileHashes(original))
    }
  })

  test('an undo says so, and the next one completes', async () => {
    const [original, start] = [playedWorld(), await peeled(playedWorld())]
    for await (const { world, hasFailed, step } of attempts(start, async (dir) => (await undo(dir)).errors)) {
      expect(allChunks(world), step).toMatchObject(allChunks(start))
      expect(hasFailed, step).toBe(true)
      expect(fileHashes(await undone(world)), step).toEqual(fileHashes(original))
    }
  })
})

test.each([
  ['before', '^writeFile .*1.record', 0],
  ['after', '^rename .*entities.r', 1],
])(
  'a region that finds the disk full %s the decision is completed, and can be undone',
  async (_, on, status) => {
    const world = playedWorld()
    expect(await russetWith({ kind: 'fillDisk', on }, ['peel', world, '--exact'])).toMatchObject({ status })
    expect(fileHashes(world)).toEqual(fileHashes(await peeled(playedWorld())))
    expect(fileHashes(await undone(world))).toEqual(fileHashes(playedWorld()))
  },
)

describe('on a small disk of its own', () => {
  /** Regions of 260 KiB, each with 30 chunks that go. All but the first also have two that stay. */
  const largeWorld = () =>
    makeWorld(
      Array.from({ length: 24 * 32 }, (_, x) => bulkyChunk(x, 0, x > 32 && x % 32 < 2 ? 100 : 0, 7900)),
      { 'session.lock': '☃' },
    )

  function diskWith(world, freeBytes, skip) {
    const disk = tempDir()
    const { status } = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=8m', 'tmpfs', disk])
    if (status !== 0) skip('skipped: a tmpfs cannot be mounted here')
    onTestFinished(() => void spawnSync('umount', [disk]))
    cpSync(world, join(disk, 'world'), { recursive: true })
    const free = () => statfsSync(disk).bavail * statfsSync(disk).bsize
    writeFileSync(join(disk, 'filler'), Buffer.alloc(free() - freeBytes))
    return { world: join(disk, 'world'), free, makeRoom: () => truncateSync(join(disk, 'filler')) }
  }

  test('with not a byte free, a peel refuses to go without undo unasked, and --no-undo makes room', async ({
    skip,
  }) => {
    const original = largeWorld()
    const { world, free } = diskWith(original, 0, skip)
    const refused = await russetHere(['peel', world, '--exact'])
    expect(refused.status).toBe(1)
    expect(refused.stderr).toMatch(/undo data cannot be written here \(ENOSPC.*go without undo/)
    expect([fileHashes(world), undoFiles(world)]).toEqual([fileHashes(original), {}])

    const { status, stdout } = await russetHere(['peel', world, '--exact', '--no-undo', '--json'])
    expect(status).toBe(0)
    expect(fileHashes(world)).toEqual(fileHashes(await peeled(original)))
    // The scan index takes a little.
    expect(JSON.parse(stdout).bytesFreedNow - free()).toBeLessThan(16 * KIB)
  })

  test('room for one region is enough for a peel with undo, and for the undo', async ({ skip }) => {
    const original = largeWorld()
    const { world } = diskWith(original, 360 * KIB, skip)
    expect(russet(['peel', world, '--exact', '--threads', '4'])).toMatchObject({ status: 0, stderr: '' })
    expect(Object.keys(allChunks(world))).toHaveLength(45)
    expect(russet(['undo', world])).toMatchObject({ status: 0, stderr: '' })
    expect(fileHashes(world)).toEqual(fileHashes(original))
  })

  test('with less, the peel fails and leaves the world as it was, and succeeds once there is room', async ({
    skip,
  }) => {
    const original = largeWorld()
    const { world, makeRoom } = diskWith(original, 100 * KIB, skip)
    const { status, stderr } = russet(['peel', world, '--exact'])
    expect(status).toBe(1)
    expect(stderr).toMatch(/r\.\d+\.0\.mca: ENOSPC/)
    expect([fileHashes(world), undoFiles(world)]).toEqual([fileHashes(original), {}])
    makeRoom()
    expect(fileHashes(await peeled(world))).toEqual(fileHashes(await peeled(original)))
  })
})
