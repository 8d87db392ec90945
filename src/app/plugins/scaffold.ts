import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join, resolve } from 'node:path'
import { UsageError } from '../../codec/errors.ts'
import { PLUGIN_NAME } from '../../plugin/host/definition.ts'

const require = createRequire(import.meta.url)
const MANIFEST = require.resolve('../../../package.json')

/** Makes a new folder with a plugin that is named after it, and returns its path. */
export function createPlugin(path: string): string {
  const dir = resolve(path)
  const name = basename(dir)
  if (!PLUGIN_NAME.pattern.test(name))
    throw new UsageError('bad-plugin-name', `${PLUGIN_NAME.rule}, not ${JSON.stringify(name)}`)
  if (existsSync(dir) || mkdirSync(dir, { recursive: true }) === undefined)
    throw new UsageError('plugin-exists', 'this folder exists already; choose another name', { place: dir })
  const files = {
    'index.ts': pluginSource(name),
    'index.test.ts': TEST_SOURCE,
    'package.json': asJson(manifestOf(name)),
    'tsconfig.json': asJson({ compilerOptions: COMPILER_OPTIONS }),
    '.gitignore': 'node_modules\n',
  }
  for (const [file, contents] of Object.entries(files)) writeFileSync(join(dir, file), contents)
  return dir
}

function manifestOf(name: string): object {
  const ours = require(MANIFEST).devDependencies
  return {
    name: `russet-plugin-${name.toLowerCase()}`,
    version: '0.1.0',
    type: 'module',
    main: 'index.ts',
    scripts: { test: 'tsc && vitest run --testTimeout 30000' },
    devDependencies: {
      '@types/node': ours['@types/node'],
      // The types of the very Russet that will run it.
      russet: `file:${dirname(MANIFEST)}`,
      typescript: ours.typescript,
      vitest: ours.vitest,
    },
  }
}

function asJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`
}

const COMPILER_OPTIONS = {
  target: 'es2023',
  module: 'nodenext',
  types: ['node'],
  strict: true,
  noEmit: true,
  allowImportingTsExtensions: true,
  skipLibCheck: true,
}

function pluginSource(name: string): string {
  return `import { definePlugin, defineScoped, z } from 'russet/plugin'

// One instance for each player. It hears only that player's packets, and ends when they leave.
const Swings = defineScoped('swings', (scope) => {
  const swings = { count: 0 }
  scope.onServerbound('play', 'arm_animation', () => {
    swings.count++
  })
  return swings
})

export default definePlugin({
  name: '${name}',
  config: z.object({ greeting: z.string().default('Welcome') }),
  setup(host) {
    host.provide(Swings)
    host.on('join', ({ player }) => player.sendMessage(\`\${host.config.greeting}, \${player.name}!\`))
    host.command({
      name: 'swings',
      permission: false,
      run: ({ player, reply }) => reply(\`Swings so far: \${player.get(Swings).count}\`),
    })
  },
})
`
}

const TEST_SOURCE = `import { testPlugin } from 'russet/plugin/testing'
import { expect, onTestFinished, test } from 'vitest'
import plugin from './index.ts'

test('greets a player and counts their swings', async () => {
  const kit = await testPlugin(plugin, { config: { greeting: 'Hello' } })
  onTestFinished(() => kit.close())
  const alex = await kit.join('Alex')
  await alex.serverbound('play', 'arm_animation', { hand: 0 })
  await alex.command('swings')
  expect(alex.messages).toEqual(['Hello, Alex!', 'Swings so far: 1'])
})
`
