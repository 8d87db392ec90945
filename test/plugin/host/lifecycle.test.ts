import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createServerFolder } from '../../../scripts/demo/server-folder.js'
import { runWithPlugins } from '../../support/plugins.ts'
import { storedChunks } from '../../support/regions.ts'
import { eventually, journal } from '../../support/wrapped.ts'

const flightPath = (dir) =>
  [...storedChunks(join(dir, 'world/region')).keys()]
    .filter((chunk) => chunk.endsWith(',0'))
    .map((chunk) => Number.parseInt(chunk, 10))
    .filter((x) => x >= 10 && x <= 25)
    .sort()

function wrapping(setup, config = {}) {
  const source = `import { appendFileSync } from 'node:fs'
    export default { name: 'p', setup(host) { ${setup} } }`
  const prepare = (dir) => createServerFolder(dir, '1.16.5')
  return runWithPlugins(['./p.ts'], { files: { 'p.ts': source }, config, prepare })
}

test('the cycle waits for each lifecycle handler, through a restart, a crash and a shutdown', async () => {
  const { russet, dir } = await wrapping(`
    const note = (line) => appendFileSync(host.dataDir + '/../../../journal.txt', line + '\\n')
    for (const name of ['serverStarting', 'serverStopping', 'serverStopped', 'beforePeel', 'afterPeel']) {
      host.on(name, async ({ reason, chunksRemoved }) => {
        // Long enough for a cycle that did not wait to get ahead.
        await new Promise((done) => setTimeout(done, 200))
        note([name, reason, chunksRemoved > 0 && 'removed'].filter(Boolean).join(' '))
      })
    }
    host.on('serverReady', () => host.runServerCommand('print \\u00a7ready\\nstop'))
    host.on('consoleLine', ({ line }) => line.endsWith('ready stop') && host.log.info('heard it'))`)
  for (const line of ['russet restart now', 'exit 1', 'stop']) {
    await russet.prints('heard it')
    russet.type(line)
  }
  expect(await russet.exited).toBe(0)
  const start = ['serverStarting', 'start', 'print §ready stop']
  expect(journal(dir).map((line) => line.replace(/^start .*/, 'start'))).toEqual([
    ...[
      ...start,
      'serverStopping restart',
      'stop',
      'serverStopped restart',
      'beforePeel',
      'afterPeel removed',
    ],
    ...[...start, 'exit 1', 'serverStopped crash'],
    ...[...start, 'serverStopping shutdown', 'stop', 'serverStopped shutdown'],
  ])
})

test('a protected area stays, with the margin, and only in its dimension', async () => {
  const { dir } = await wrapping(
    `host.on('beforePeel', ({ protect }) => {
      protect('minecraft:overworld', { minX: 15, maxX: 16, minZ: 0, maxZ: 0 })
      protect('the_nether', { minX: 22, maxX: 22, minZ: 0, maxZ: 0 })
    })`,
    { peel: { onStart: true, margin: 1 } },
  )
  expect(flightPath(dir)).toEqual([14, 15, 16, 17])
})

test.for([
  ["throw new Error('disk gone')", 'No peel this time, as the plugin p could not say'],
  ["protect('overwold', { minX: 0, maxX: 0, minZ: 0, maxZ: 0 })", 'to be protected in "overwold"'],
])('nothing is peeled, and the server starts, after %s', async ([code, message]) => {
  const { russet, dir } = await wrapping(`host.on('beforePeel', ({ protect }) => { ${code} })`, {
    peel: { onStart: true },
  })
  await eventually(() => expect(russet.output()).toContain(message))
  expect(flightPath(dir)).toHaveLength(16)
})
