import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { peel } from '../../src/peel/peel.ts'
import { copyOf, russetWith, statesDuring, THIS_THREAD, withSteps } from '../support/faults.ts'
import { everyNth } from '../support/long.ts'
import {
  allChunks,
  contentsOf,
  external,
  peeled,
  playedWorld,
  put,
  serverSaves,
  undone,
} from '../support/played-world.ts'
import { fileHashes } from '../support/regions.ts'
import { chunk, entityChunk, poiChunk } from '../support/worlds.ts'

// A long run starts dozens of processes for a sweep.
const SWEEP = { timeout: 240_000 }
/** Into both regions, but not into every file that an interrupted swap may have left to do. */
const PLAY = {
  region: [chunk(0, 0, 1000), chunk(33, 0, 40)],
  entities: [entityChunk(0, 0, [{ id: 'minecraft:pig' }]), entityChunk(33, 0)],
}
const PUTS = {
  region: [external(chunk(0, 0, 7)), external(chunk(1, 0, 8)), chunk(3, 0, 9), external(chunk(4, 0, 3))],
  entities: [{ x: 0, z: 0 }, entityChunk(4, 0)],
  poi: [{ x: 3, z: 0 }, poiChunk(4, 0)],
}

test('a peel that is killed at any step can be finished or undone', SWEEP, async () => {
  const outcomes = await outcomesOfPeel()
  for await (const [world, step] of killedAtEachStep(playedWorld(), ['peel', '--exact'], peeled)) {
    await expectPeelFinishes(world, outcomes, step)
    await expectUndoRestores(world, outcomes, step)
  }
})

test('a peel without undo that is killed at any step can be finished', SWEEP, async () => {
  const outcomes = await outcomesOfPeel()
  const command = ['peel', '--exact', '--no-undo']
  for await (const [world, step] of killedAtEachStep(playedWorld(), command, (dir) =>
    peeled(dir, { undoExpiry: 0 }),
  )) {
    await expectPeelFinishes(world, outcomes, step)
  }
})

test('an undo that is killed at any step can be finished, or the world peeled again', SWEEP, async () => {
  const outcomes = await outcomesOfPeel()
  for await (const [world, step] of killedAtEachStep(await peeled(playedWorld()), ['undo'], undone)) {
    await expectUndoRestores(world, outcomes, step)
    await expectPeelFinishes(world, outcomes, step)
  }
})

test('the recovery from a kill can be killed too, also after a server has run', SWEEP, async () => {
  const outcomes = await outcomesOfPeel()
  const start = playedWorld()
  const halfDone = (await statesDuring(start, () => peeled(start))).filter(
    (world) => allChunks(world)['region 2,0'] === undefined && allChunks(world)['entities 2,0'],
  )
  expect(halfDone).toHaveLength(1)
  for (const hasPlayed of [false, true]) {
    const world = hasPlayed ? played(halfDone[0]) : copyOf(halfDone[0])
    const states = await statesDuring(world, () => put(world, {}))
    const expected = outcomes[hasPlayed ? 'played' : 'untouched']
    for (const [step, state] of states.entries()) {
      expect(contentsOf(await peeled(copyOf(state))), `step ${step}`).toEqual(contentsOf(expected.peeled))
      expect(contentsOf(await undone(state)), `step ${step}`).toEqual(contentsOf(expected.original))
    }
  }
})

test(
  'at each step of a put and of its undo, every chunk is old or new, and undo restores it',
  SWEEP,
  async () => {
    const [original, world] = [playedWorld(), playedWorld()]
    const states = await statesDuring(world, () => put(world, PUTS))
    const versions = [allChunks(original), allChunks(world)]
    states.push(...(await statesDuring(world, () => undone(world))))
    // An external file is replaced before its region, which holds the time of the save.
    const data = (hash) => hash?.split(' ').at(-1)
    const play = { region: [chunk(9, 0, 40)], entities: [entityChunk(9, 0)] }
    expect(states.length).toBeGreaterThan(40)
    for (const [step, state] of states.entries()) {
      const chunks = allChunks(state)
      for (const at of versions.flatMap(Object.keys)) {
        expect(
          versions.map((version) => data(version[at])),
          `${at}, step ${step}`,
        ).toContain(data(chunks[at]))
      }
      expect(contentsOf(await undone(played(state, play))), `step ${step}`).toEqual(
        contentsOf(played(original, play)),
      )
      expect(fileHashes(await undone(state)), `step ${step}`).toEqual(fileHashes(original))
    }
  },
)

test('a peel into an output folder that is killed at any step is completed by the next', SWEEP, async () => {
  const outputOf = (world) => join(dirname(world), 'output')
  const copy = (world) =>
    peel({ worldDirs: [world], outputDirs: [outputOf(world)] }, { exact: true, workers: THIS_THREAD })
  const world = playedWorld()
  const states = await statesDuring(world, () => copy(world))
  expect(allChunks(outputOf(world))).toEqual(allChunks(await peeled(playedWorld())))
  for (const [step, state] of states.entries()) {
    await copy(state)
    expect(fileHashes(outputOf(state)), `step ${step}`).toEqual(fileHashes(outputOf(world)))
  }
})

/**
 * What a kill leaves at each step, copied from one run of `inProcess`. The command also gets a real SIGKILL before
 * some of the steps that move or remove a file, and in a long run before each.
 */
async function* killedAtEachStep(start, [command, ...flags], inProcess) {
  const [states, moves] = [[], []]
  const copied = copyOf(start)
  await withSteps(
    ({ call }) => {
      if (/^(rename|link|rm)$/.test(call)) moves.push(moves.length)
      if (/open|writeFile|mkdir|rename|link|rm/.test(call)) states.push(copyOf(copied))
    },
    () => inProcess(copied),
  )
  expect(Math.min(moves.length, states.length - moves.length)).toBeGreaterThan(8)
  for (const [step, world] of states.entries()) yield [world, `step ${step}`]

  const killedAt = (at, world) =>
    russetWith({ kind: 'kill', at, on: '^(rename|link|rm) ' }, [command, world, ...flags])
  for (const at of everyNth(moves, 5)) {
    const world = copyOf(start)
    expect(await killedAt(at, world)).toMatchObject({ signal: 'SIGKILL' })
    yield [world, `SIGKILL ${at}`]
  }
  // The command takes no step that the copies lack.
  expect(await killedAt(moves.length, copyOf(start))).toMatchObject({ status: 0, stderr: '' })
}

/** The worlds that come about when nothing is interrupted. */
async function outcomesOfPeel() {
  const untouched = { original: playedWorld(), peeled: await peeled(playedWorld()) }
  expect(Object.keys(allChunks(untouched.peeled))).toEqual(['region 0,0', 'region 1,0', 'entities 0,0'])
  return { untouched, played: { original: played(untouched.original), peeled: played(untouched.peeled) } }
}

async function expectPeelFinishes(world, outcomes, step) {
  // What is there is as it was, and what was to stay is there.
  expect(allChunks(outcomes.untouched.original), step).toMatchObject(allChunks(world))
  expect(allChunks(world), step).toMatchObject(allChunks(outcomes.untouched.peeled))
  expect(fileHashes(await peeled(copyOf(world))), step).toEqual(fileHashes(outcomes.untouched.peeled))
  expect(contentsOf(await peeled(played(world))), step).toEqual(contentsOf(outcomes.played.peeled))
}

async function expectUndoRestores(world, { untouched, played: afterPlay }, step) {
  expect(fileHashes(await undone(copyOf(world))), step).toEqual(fileHashes(untouched.original))
  expect(fileHashes(await undone(await peeled(copyOf(world)))), step).toEqual(fileHashes(untouched.original))
  expect(contentsOf(await undone(played(world))), step).toEqual(contentsOf(afterPlay.original))
}

function played(world, saves = PLAY) {
  const copy = copyOf(world)
  serverSaves(copy, saves)
  return copy
}
