// The examples of the pages that have only one.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { testPlugin } from 'russet/plugin/testing'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { startAdmin } from '../support/admin.ts'
import { select } from '../support/choosing.ts'
import { compileOutside, examplesIn } from '../support/examples.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, levelDat, makeWorld } from '../support/worlds.ts'

test("the libraries' first script and the plugin with commands compile and run", async () => {
  const project = compileOutside([
    ...examplesIn('docs/libraries.md'),
    ...examplesIn('docs/plugin-commands.md'),
  ])
  const world = makeWorld([chunk(0, 0), chunk(40, 0)], { 'level.dat': levelDat({ LevelName: 'Home' }) })
  const output = execFileSync(process.execPath, [join(project, '0.mjs'), world], { encoding: 'utf8' })
  expect(output).toBe('Home\nminecraft:overworld 2\n')

  const kit = await testPlugin((await import(join(project, '1.mjs'))).default)
  onTestFinished(() => kit.close())
  const alex = await kit.join('Alex')
  await alex.command('roll 2')
  await alex.command('roll 1')
  expect(alex.messages[0]).toMatch(/^You rolled [12]$/)
  expect(alex.messages[1]).toContain('sides must be a whole number from 2 to 100, not "1".')
})

test("the query's script chooses the chunks with a sign", async () => {
  const script = join(tempDir({ 'signs.ts': examplesIn('docs/queries.md')[0] }), 'signs.ts')
  const holding = (x, id) => chunk(x, 0, 0, { block_entities: [{ id }] })
  const world = makeWorld([holding(0, 'minecraft:sign'), holding(1, 'minecraft:chest')])
  expect(await select(world, { script })).toMatchObject({ chunks: 1, chunksLeftAlone: 0 })
})

test("the admin API's WebSocket example gets the console", async () => {
  const { server, token } = await startAdmin()
  const [, code] = /```js\n(.*?)```/s.exec(readFileSync('docs/admin-api.md', 'utf8'))
  const source = `${code.replace('127.0.0.1:25580', new URL(server.url).host)}return socket`
  const socket = new Function('WebSocket', 'token', source)(WebSocket, token)
  onTestFinished(() => socket.terminate())
  const topics = []
  socket.on('message', (data) => topics.push(JSON.parse(data).type))
  await vi.waitFor(() => expect(topics).toContain('console'), 20_000)
})
