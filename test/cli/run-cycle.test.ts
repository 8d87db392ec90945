import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createServerFolder } from '../../scripts/demo/server-folder.js'
import { storedChunks } from '../support/regions.ts'
import { readyInProcess } from '../support/run-in-process.ts'
import { readyIn, runIn, wrappedFolder } from '../support/russet-run.ts'
import { journal } from '../support/wrapped.ts'

// Chunks of the generated world: players have spent an hour in the first, and no time in the second.
const OUTPOST = '30,0'
const WILDERNESS = '40,0'

const chunksIn = (dir) => [...storedChunks(join(dir, 'world/region')).keys()]
const peelsOf = (russet) => russet.output().match(/Peeling the worlds/g)?.length ?? 0
const stateIn = (dir) => JSON.parse(readFileSync(join(dir, '.russet/state.json'), 'utf8'))

async function restartAndStop(russet) {
  russet.type('russet restart now')
  await russet.prints('The server is ready')
  russet.type('stop')
  return russet.exited
}

test('a schedule restarts the server, also when the peel fails', async () => {
  const dir = wrappedFolder({ restart: { schedule: '* * * * * *', warnings: [] } })
  const russet = await readyInProcess(dir)
  await russet.prints('The peel failed')
  await russet.prints('The server is ready')
  expect(journal(dir).slice(0, 3).join()).toMatch(/^start .*,stop,start /)
  expect(stateIn(dir).lastPeel).toBeUndefined()
})

test('a restart peels by the configured threshold', async () => {
  const dir = wrappedFolder({ peel: { minInhabited: '2h' } })
  await createServerFolder(dir, '1.16.5')
  const russet = await readyInProcess(dir)
  expect(chunksIn(dir)).toContain(OUTPOST)
  expect(await restartAndStop(russet)).toBe(0)
  expect(chunksIn(dir)).not.toContain(OUTPOST)
})

test('peels on start, with a cool-down that outlasts Russet', async () => {
  const dir = wrappedFolder({ peel: { onStart: true, coolDown: '1h' } })
  await createServerFolder(dir, '1.16.5')
  expect(chunksIn(dir)).toContain(WILDERNESS)
  const first = await readyInProcess(dir)
  expect(chunksIn(dir)).not.toContain(WILDERNESS)
  expect(chunksIn(dir)).toContain(OUTPOST)
  await restartAndStop(first)
  expect(peelsOf(first)).toBe(1)
  const second = await readyInProcess(dir)
  expect(second.output()).toContain('peel.coolDown has')
  expect(peelsOf(second)).toBe(0)
})

test('a signal as a peel begins ends cleanly, with the inhabited land in place', async () => {
  const dir = wrappedFolder({ peel: { onStart: true } })
  await createServerFolder(dir, '1.16.5')
  const russet = runIn(dir)
  await russet.prints('Peeling the worlds')
  russet.signal('SIGTERM')
  expect(await russet.exited).toBe(0)
  expect(russet.output()).not.toContain('ERROR')
  expect(chunksIn(dir)).toContain(OUTPOST)
})

test('peel.enabled turns every peel off', async () => {
  const russet = await readyInProcess(wrappedFolder({ peel: { enabled: false, onStart: true } }))
  expect(await restartAndStop(russet)).toBe(0)
  expect(peelsOf(russet)).toBe(0)
})

test('a crash brings the server back with no peel', async () => {
  const russet = await readyInProcess(wrappedFolder())
  russet.type('exit 1')
  await russet.prints('The server crashed: it exited with status 1')
  await russet.prints('The server is ready')
  expect(peelsOf(russet)).toBe(0)
})

test('there is no peel after a kill, not even in the next run', async () => {
  const dir = wrappedFolder({
    server: { args: ['--ignore-stop'], stopTimeout: '200ms' },
    peel: { onStart: true },
  })
  const first = await readyIn(dir)
  expect(await restartAndStop(first)).toBe(1)
  expect(peelsOf(first)).toBe(1)
  expect(peelsOf(await readyInProcess(dir))).toBe(0)
})

test('a damaged state file costs one peel and no more', async () => {
  const russet = await readyInProcess(
    wrappedFolder({ peel: { onStart: true } }, { '.russet/state.json': '{"vers' }),
  )
  expect(russet.output()).toContain('state.json is unreadable')
  expect(peelsOf(russet)).toBe(0)
  await restartAndStop(russet)
  expect(peelsOf(russet)).toBe(1)
})
