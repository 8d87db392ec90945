import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { regionFiles } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { watchProcess } from '../support/watched-process.ts'
import { chunk, chunksAt, HOME, inFolder, levelDat } from '../support/worlds.ts'
import { FAKE_SERVER } from '../support/wrapped.ts'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const ODD = 'Mön 世界 #1 100% %41'

test('runs, loads plugins and peels with spaces, letters and URL signs in every path', async () => {
  const settings = {
    listen: '127.0.0.1:0',
    admin: { listen: 'off' },
    proxy: { identity: 'none' },
    server: { command: FAKE_SERVER },
    peel: { onStart: true },
    plugins: ['maintenance', `./${ODD}.ts`],
  }
  const dir = tempDir(
    inFolder(ODD, {
      'russet.yml': JSON.stringify(settings),
      'server.properties': `level-name=${ODD}`,
      [`${ODD}.ts`]: "import { name } from './name.ts'\nexport default { name, setup() {} }",
      'name.ts': "export const name = 'mine'",
      ...inFolder(ODD, { 'level.dat': levelDat(), ...regionFiles('region', [HOME, chunk(900, 900)]) }),
    }),
  )
  const install = join(dir, `install ${ODD}`)
  for (const name of ['dist', 'plugins', 'package.json'])
    cpSync(join(ROOT, name), join(install, name), { recursive: true })
  symlinkSync(join(ROOT, 'node_modules'), join(install, 'node_modules'), 'junction')

  const main = join(install, 'dist/cli/main.js')
  const russet = watchProcess([process.execPath, main, 'run', '-c', join(dir, ODD, 'russet.yml')])
  await russet.prints('The server is ready')
  expect(russet.output()).toContain('Plugins: maintenance, mine')
  expect(russet.output()).toContain('removed 1 of 2 chunks')
  expect(chunksAt(join(dir, ODD, ODD))).toEqual([])
})
