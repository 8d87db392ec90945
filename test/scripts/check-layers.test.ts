import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { tempDir } from '../support/temp.ts'

// Not through npx, which may add warnings of its own.
const check = (files) =>
  spawnSync(
    process.execPath,
    ['node_modules/jiti/lib/jiti-cli.mjs', 'scripts/check-layers.ts', tempDir(files)],
    { encoding: 'utf8' },
  )

test('imports that point down the layers pass', () => {
  expect(check({ 'region/deep/a.ts': "import { b } from '../../nbt/b.ts'" }).status).toBe(0)
})

test('each import against the layers is named', () => {
  const { status, stderr } = check({
    'nbt/a.ts': "import type {\n  B,\n} from '../world/b.ts'",
    'proxy/b.ts': "await import('../server/c.ts')",
    'protocol/c.ts': "import net from 'node:net'",
    'misc/d.ts': '',
  })
  expect(status).toBe(1)
  expect(stderr.trim().split('\n').sort()).toEqual([
    'misc/d.ts: misc is not a known layer',
    'nbt/a.ts: nbt may not import ../world/b.ts',
    'protocol/c.ts: protocol may not import node:net',
    'proxy/b.ts: proxy may not import ../server/c.ts',
  ])
})
