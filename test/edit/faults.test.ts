import { describe, expect, test } from 'vitest'
import { changeChunks } from '../../src/edit/change/change.ts'
import { deleteChunks } from '../../src/edit/delete.ts'
import { exportChunks } from '../../src/edit/export.ts'
import { importChunks } from '../../src/edit/import/import.ts'
import { swapChunks } from '../../src/edit/import/swap.ts'
import { findTarget } from '../../src/edit/target.ts'
import { copyOf, statesDuring, THIS_THREAD, withSteps } from '../support/faults.ts'
import { allChunks, external, playedWorld, undone } from '../support/played-world.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { chunk, entityChunk, makeWorld } from '../support/worlds.ts'

const options = { workers: THIS_THREAD, overwrite: true }
const source = () =>
  findTarget(
    makeWorld([external(chunk(2, 0, 1)), chunk(32, 0, 2)], regionFiles('entities', [entityChunk(32, 0, [])])),
  )
const paste = (target, x) => importChunks(target, {}, target, { ...options, offset: { x } })
const noSpace = () => Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' })

// Each prepares what it needs, so that only its own steps are watched.
const TOOLS = {
  delete: () => (target) => deleteChunks(target, { query: 'xPos > 2' }, options),
  change: () => (target) =>
    changeChunks(target, { query: 'xPos > 2' }, 'InhabitedTime = 7, DeleteEntities = true', options),
  export:
    (from = source()) =>
    (target) =>
      exportChunks(from, {}, target.dimension.dir, options),
  import: () => (target) => paste(target, 30),
  swap: () => (target) => swapChunks(target, { x: 2, z: 0 }, { x: 32, z: 0 }, options),
}

describe.each(Object.keys(TOOLS))('%s', (name) => {
  test('can be undone after a kill at any step', async () => {
    const [run, world] = [TOOLS[name](), playedWorld()]
    const before = fileHashes(world)
    const states = await statesDuring(world, () => run(findTarget(world)), /writeFile|rename|link|rm/)
    expect(states.length).toBeGreaterThan(8)
    expect(fileHashes(world)).not.toEqual(before)
    for (const [step, state] of [...states, world].entries()) {
      expect(fileHashes(await undone(state)), `step ${step}`).toEqual(before)
    }
  })

  test('says so when the disk fills up at any step, and can be undone', async () => {
    const [run, start] = [TOOLS[name](), playedWorld()]
    const before = fileHashes(start)
    for (let at = 0; ; at++) {
      const world = copyOf(start)
      let steps = 0
      const onStep = ({ call }) => {
        if (/writeFile|rename/.test(call) && steps++ >= at) throw noSpace()
      }
      const { errors } = await withSteps(onStep, () =>
        run(findTarget(world)).catch((error) => ({ errors: [error] })),
      )
      if (steps <= at) return expect(at).toBeGreaterThan(8)
      expect(errors[0]?.message, `step ${at}`).toContain('no space left')
      expect(fileHashes(await undone(world)), `step ${at}`).toEqual(before)
    }
  })
})

test('a paste stops before it overwrites chunks whose copies failed', async () => {
  const world = makeWorld([chunk(0, 0, 1), chunk(32, 0, 2)])
  const before = allChunks(world)
  const onStep = ({ call, path }) => {
    if (call === 'writeFile' && path.includes('r.2.0.mca')) throw noSpace()
  }
  const report = await withSteps(onStep, () => paste(findTarget(world), 32))
  expect(report).toMatchObject({ chunks: 0, interrupted: true, errors: [{ code: 'ENOSPC' }] })
  expect(allChunks(world)).toEqual(before)
})
