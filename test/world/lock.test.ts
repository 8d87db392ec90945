import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { openWorld } from '../../src/world/layout.ts'
import { lockWorlds } from '../../src/world/lock.ts'
import { russet } from '../support/cli.ts'
import { withSteps } from '../support/faults.ts'
import { HAS_JDK } from '../support/java.ts'
import { peeled, playedWorld, undo, undoFiles, undone } from '../support/played-world.ts'
import { fileHashes } from '../support/regions.ts'
import { writeFiles } from '../support/temp.ts'
import { watchProcess } from '../support/watched-process.ts'
import { chunksAt, inFolder, levelDat } from '../support/worlds.ts'

/** Takes the lock as the game does, and holds it until its input ends. */
const LOCKER = `
import java.nio.channels.FileChannel;
import java.nio.file.*;

public class Locker {
  public static void main(String[] args) throws Exception {
    Path path = Paths.get(args[0], "session.lock");
    try (FileChannel file = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      System.out.println(file.tryLock() == null ? "refused" : "locked");
      System.in.read();
    }
  }
}`

describe.skipIf(!HAS_JDK)('with a Java process', () => {
  let classes
  beforeAll(() => {
    classes = mkdtempSync(join(tmpdir(), 'russet-test-'))
    writeFileSync(join(classes, 'Locker.java'), LOCKER)
    expect(spawnSync('javac', ['Locker.java'], { cwd: classes }).status).toBe(0)
  })
  afterAll(() => rmSync(classes, { recursive: true }))

  const javaTries = (world) =>
    spawnSync('java', ['-cp', classes, 'Locker', world], { encoding: 'utf8' }).stdout.trim()
  async function javaHolds(world) {
    const java = watchProcess(['java', '-cp', classes, 'Locker', world])
    await java.prints(/locked/)
    return () => {
      java.signal('SIGKILL')
      return java.exited
    }
  }

  test('its lock stops a peel and an undo, until it dies', async () => {
    const world = playedWorld()
    const refusal = {
      status: 1,
      stderr: `russet: ${world}: the world is in use (its session.lock is held); stop the server first\n`,
    }
    let stop = await javaHolds(world)
    expect(russet(['peel', world, '--exact'])).toMatchObject(refusal)
    expect([chunksAt(world).length, undoFiles(world)]).toEqual([5, {}])
    await stop()
    const afterPeel = fileHashes(await peeled(world))

    stop = await javaHolds(world)
    expect(russet(['undo', world])).toMatchObject(refusal)
    expect(await undo(world, { dryRun: true })).toMatchObject({ chunksRestored: 3 })
    expect(fileHashes(world)).toEqual(afterPeel)
    await stop()
    expect(fileHashes(await undone(world))).toEqual(fileHashes(playedWorld()))
  })

  test.each([
    ['a peel', playedWorld, peeled],
    ['an undo', () => peeled(playedWorld()), undone],
  ])('it cannot have the lock at the first or last step of %s, and can afterwards', async (_, make, work) => {
    const world = await make()
    rmSync(join(world, 'session.lock'))
    const answers = []
    await withSteps(
      ({ call, path }) => {
        const isFirst = call === 'open' && path.includes('.mca.') && answers.length === 0
        if (isFirst || (call === 'fsync' && path.endsWith('poi'))) answers.push(javaTries(world))
      },
      () => work(world),
    )
    expect(answers.length).toBeGreaterThan(1)
    expect([...new Set(answers), javaTries(world)]).toEqual(['refused', 'locked'])
  })

  test("its lock on one of Bukkit's worlds stops the peel of all, and leaves the others unlocked", async () => {
    const world = playedWorld()
    writeFiles(
      dirname(world),
      inFolder('world_nether', { 'level.dat': levelDat(), 'DIM-1/region/r.0.0.mca': '' }),
    )
    await javaHolds(`${world}_nether`)
    await expect(peeled(dirname(world))).rejects.toMatchObject({
      code: 'world-locked',
      place: `${world}_nether`,
    })
    expect([chunksAt(world).length, javaTries(world)]).toEqual([5, 'locked'])
  })
})

test('one Russet keeps another out, and what is in the lock file stays', async () => {
  const world = playedWorld({ 'session.lock': 'a timestamp' })
  const unlock = lockWorlds([openWorld(world)], 'write')
  expect(russet(['peel', world, '--exact']).stderr).toContain('the world is in use')
  await expect(peeled(world)).rejects.toMatchObject({ code: 'world-locked' })
  unlock()
  expect(readFileSync(join(await peeled(world), 'session.lock'), 'utf8')).toBe('a timestamp')
})

test('a dimension that links to another world does not lock Russet out of that one', () => {
  const [world, other] = [playedWorld(), playedWorld()]
  symlinkSync(other, join(world, 'DIM7'), 'junction')
  expect(() => lockWorlds([world, other].map(openWorld), 'write')()).not.toThrow()
})

describe.skipIf(process.platform !== 'linux')('a process with a region file open', () => {
  async function holdOpen(world) {
    const script =
      'fs.openSync(process.argv[1], "r+"); console.log("open " + process.pid); process.stdin.resume()'
    const holder = watchProcess([process.execPath, '-e', script, join(world, 'region', 'r.0.0.mca')])
    const [, pid] = await holder.prints(/open (\d+)\n/)
    return { ...holder, pid }
  }

  test.each([
    ['of 1.15', { 'level.dat': levelDat({ DataVersion: 2230 }) }],
    ['of 1.7', { 'level.dat': levelDat({ DataVersion: undefined }) }],
    ['whose version is unknown', { 'level.dat': 'damaged' }],
  ])('is taken for the server of a world %s', async (_, files) => {
    const world = playedWorld(files)
    // The process knows the file by a path outside the world, as one in a container does.
    renameSync(join(world, 'region'), join(dirname(world), 'region'))
    symlinkSync(join(dirname(world), 'region'), join(world, 'region'))
    const { pid, signal, exited } = await holdOpen(world)
    const lock = () => lockWorlds([openWorld(world)], 'write')()
    expect(lock).toThrow(`process ${pid} has its region files open`)
    signal('SIGTERM')
    await exited
    expect(lock).not.toThrow()
  })

  test('stops the peel of that world only, and of none from 1.16 on', async () => {
    const old = { 'level.dat': levelDat({ DataVersion: 1343 }) }
    const [held, other, modern] = [playedWorld(old), playedWorld(old), playedWorld()]
    await Promise.all([held, modern].map(holdOpen))
    await expect(peeled(held)).rejects.toMatchObject({ code: 'world-locked' })
    expect([held, await peeled(other), await peeled(modern)].map((world) => chunksAt(world).length)).toEqual([
      5, 2, 2,
    ])
  })
})

test('where the addon has no build, a peel says so and changes nothing', () => {
  const world = playedWorld()
  const { status, stderr } = russet(['peel', world], { env: { ...process.env, NODE_OPTIONS: '--no-addons' } })
  expect(stderr).toMatch(/^russet: .*the world cannot be locked .*Linux with glibc/)
  expect([status, chunksAt(world).length]).toEqual([1, 5])
})
