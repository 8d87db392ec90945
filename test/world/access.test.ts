import { spawnSync } from 'node:child_process'
import { chmodSync, chownSync, existsSync, readdirSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { RUSSET, russet } from '../support/cli.ts'
import { withSteps } from '../support/faults.ts'
import { peeled, playedWorld, put, undoFiles, undone } from '../support/played-world.ts'
import { fileHashes } from '../support/regions.ts'
import { chunk, chunksAt, entityChunk, HOME, makeWorld } from '../support/worlds.ts'

const IS_ROOT = process.getuid?.() === 0
const SERVER = { uid: 25565, gid: 25566 }
/** Permissions do not bind root. */
const AS_OWNER = IS_ROOT ? SERVER : {}

const pathsIn = (dir) => ['.', ...readdirSync(dir, { recursive: true }).sort()].map((path) => join(dir, path))
const accessOf = (path) => {
  const { uid, gid, mode } = statSync(path)
  return `${uid}:${gid} ${(mode & 0o777).toString(8)}`
}
const accessIn = (dir) => Object.fromEntries(pathsIn(dir).map((path) => [path, accessOf(path)]))

/** Hands a world and the folder that it is in to a user. */
function owned(world, { uid, gid } = SERVER) {
  if (IS_ROOT) for (const path of pathsIn(dirname(world))) chownSync(path, uid, gid)
  return world
}

function readOnly(...paths) {
  for (const path of paths) chmodSync(path, statSync(path).mode & 0o555)
  const allow = () => {
    for (const path of paths.filter(existsSync)) chmodSync(path, statSync(path).mode | 0o200)
  }
  onTestFinished(allow)
  return allow
}

describe.skipIf(process.platform === 'win32')('modes', () => {
  test('are kept by a peel, and by an undo that brings a file back', async () => {
    const world = playedWorld()
    const modes = {
      'region/r.0.0.mca': 0o664,
      'region/r.1.0.mca': 0o600,
      'region/c.3.0.mcc': 0o640,
      'entities/r.0.0.mca': 0o444,
      'poi/r.0.0.mca': 0o755,
    }
    for (const [path, mode] of Object.entries(modes)) chmodSync(join(world, path), mode)
    const before = accessIn(world)
    expect(before).toMatchObject(accessIn(await peeled(world)))
    expect(accessIn(await undone(world))).toEqual(before)
  })

  test('undo data is as private as the world', async () => {
    const world = playedWorld()
    chmodSync(world, 0o700)
    const [record] = Object.keys(undoFiles(await peeled(world)))
    expect([record, dirname(record)].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0])
  })
})

describe.skipIf(!IS_ROOT)("root at work on a user's world", () => {
  test('keeps each owner, also an unusual one', async () => {
    const world = owned(playedWorld())
    for (const name of ['r.0.0.mca', 'r.1.0.mca']) chownSync(join(world, 'region', name), 111, 222)
    const before = accessIn(world)
    expect(before).toMatchObject(accessIn(await peeled(world)))
    expect(accessIn(await undone(world))).toEqual(before)
  })

  test('hands over what it creates, and the lock before it has its name', async () => {
    const world = owned(makeWorld([HOME]))
    const lock = join(world, 'session.lock')
    const locks = new Set()
    await withSteps(
      () => existsSync(lock) && locks.add(accessOf(lock)),
      () => put(world, { region: [chunk(0, 0)], entities: [entityChunk(0, 0)] }),
    )
    expect([...locks]).toEqual([accessOf(join(world, 'level.dat'))])
    const owners = pathsIn(dirname(world)).map((path) => accessOf(path).split(' ')[0])
    expect([...new Set(owners)]).toEqual(['25565:25566'])
    expect(Object.keys(fileHashes(world)).join()).not.toContain('russet-tmp')
  })

  test('gives restored files to the new owner of a world that has changed hands', async () => {
    const world = owned(await peeled(owned(playedWorld())), { uid: 111, gid: 222 })
    expect(accessOf(join(await undone(world), 'region', 'r.1.0.mca'))).toMatch(/^111:222 /)
  })
})

describe.skipIf(process.platform === 'win32')('without the right to write', () => {
  const canRun = spawnSync(process.execPath, [RUSSET, '--version'], AS_OWNER).status === 0
  const asOwner = (...args) => russet(args, AS_OWNER)
  const userTest = (title, body) =>
    test(title, ({ skip }) => (canRun ? body(skip) : skip('skipped: another user cannot run this build')))

  userTest('a read-only world is refused, and a dry run works', () => {
    const world = owned(playedWorld())
    readOnly(...pathsIn(world))
    expect(asOwner('peel', world, '--exact')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/world: the world cannot be locked \(EACCES/),
    })
    expect(asOwner('peel', world, '--exact', '--dry-run').stdout).toContain('would remove 3 chunks')
    expect(fileHashes(world)).toEqual(fileHashes(playedWorld()))
  })

  userTest(
    'one read-only folder keeps a region from being changed in part, by a peel or an undo',
    async () => {
      const world = owned(playedWorld())
      const allow = readOnly(join(world, 'poi'))
      const failure = { status: 1, stderr: expect.stringMatching(/r\.0\.0\.mca: EACCES.*poi/) }
      expect(asOwner('peel', world, '--exact')).toMatchObject(failure)
      expect([chunksAt(world), chunksAt(world, 'entities')]).toEqual([
        ['0,0', '1,0', '2,0', '3,0'],
        ['0,0', '2,0'],
      ])
      allow()
      const afterPeel = fileHashes(await peeled(world))
      readOnly(join(world, 'poi'))
      expect(asOwner('undo', world)).toMatchObject(failure)
      expect(fileHashes(world)).toEqual(afterPeel)
      allow()
      expect(fileHashes(await undone(world))).toEqual(fileHashes(playedWorld()))
    },
  )

  userTest('a read-only folder around the world takes --no-undo', () => {
    const world = owned(playedWorld())
    readOnly(dirname(world))
    expect(asOwner('peel', world, '--exact').stderr).toMatch(/\.russet.*undo data cannot be written here/)
    expect(chunksAt(world)).toHaveLength(5)
    expect(asOwner('peel', world, '--exact', '--no-undo').status).toBe(0)
    expect(chunksAt(world)).toHaveLength(2)
  })

  userTest("a user who cannot keep the files' owner changes nothing", (skip) => {
    if (!IS_ROOT) skip('skipped: it takes root to be two users')
    const world = owned(playedWorld(), { uid: 111, gid: SERVER.gid })
    for (const path of pathsIn(dirname(world))) chmodSync(path, statSync(path).isFile() ? 0o664 : 0o775)
    expect(asOwner('peel', world, '--exact').stderr).toContain("run Russet as the world's owner")
    expect(fileHashes(world)).toEqual(fileHashes(playedWorld()))
  })
})
