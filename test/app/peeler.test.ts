import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadConfig } from '../../src/app/config/load.ts'
import { Wrapper } from '../../src/app/wrapper.ts'
import { regionFiles, storedChunks } from '../support/regions.ts'
import { wrappedFolder } from '../support/russet-run.ts'
import { chunk, HOME, inFolder, levelDat } from '../support/worlds.ts'
import { eventually, recordingLog } from '../support/wrapped.ts'

const WORLD = inFolder('world', {
  'level.dat': levelDat(),
  ...regionFiles('region', [HOME, chunk(50, 0)]),
})

test.for([
  ['the plugin keep is not loaded', {}, { '.russet/plugins/keep/claims.json': '{}' }],
  ['the server is started with --world', { args: ['--world', 'new'] }, {}],
])('no peel, as %s', async ([reason, server, files]) => {
  const dir = wrappedFolder({ server, peel: { onStart: true } }, { ...WORLD, ...files })
  const log = recordingLog()
  const wrapper = new Wrapper(loadConfig(join(dir, 'russet.yml'), {}).config, log, () => {})
  const ended = wrapper.run()
  await eventually(() => expect(wrapper.parts.cycle.hasServer).toBe(true))
  wrapper.shutDown()
  await ended
  expect(log.lines.join('\n')).toContain(`No peel this time, as ${reason}`)
  expect(storedChunks(join(dir, 'world/region')).size).toBe(2)
})
