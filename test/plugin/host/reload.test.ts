import { readFileSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import { expect, test } from 'vitest'
import { join, kickMessage, next, startClient, startServer } from '../../support/minecraft-protocol.ts'
import { runWithPlugins } from '../../support/plugins.ts'
import { runIn } from '../../support/russet-run.ts'
import { writeFiles } from '../../support/temp.ts'

const VERSION = '1.16.5'

/** Every slot becomes `slot`, through a service that is made at join. */
const forcing = (slot, more = '') => `import { defineScoped } from 'russet/plugin'
const Force = defineScoped('force', (scope) => {
  scope.onServerbound('play', 'held_item_slot', ({ fields }) => { fields.slotId += ${slot} })
})
export default { name: 'force', async setup(host) {
  host.provide(Force)
  host.command({ name: 'force', run() {} })
  host.onStart(() => host.log.info('start ${slot}'))
  host.onDispose(async () => { await new Promise(setImmediate); host.log.info('end ${slot}') })
  ${more}
} }`

async function playing(source, options = {}) {
  const backend = await startServer(VERSION)
  const running = await runWithPlugins(['./p.ts'], { backend, ...options, files: { 'p.ts': source } })
  const { client, remote } = await join(running.port, backend)
  const slot = async () => {
    client.write('held_item_slot', { slotId: 0 })
    return (await next(remote, 'held_item_slot')).slotId
  }
  return { ...running, backend, client, remote, slot }
}

test('a reload swaps plugins under a player, and one that fails keeps the old', async () => {
  const { russet, dir, slot } = await playing(forcing(1))
  expect(await slot()).toBe(1)
  for (const broken of ['export default {', forcing(4, "throw new Error('no')")]) {
    writeFiles(dir, { 'p.ts': broken })
    russet.type('russet plugins reload')
    await russet.prints('The reload failed')
    expect(await slot()).toBe(1)
  }
  // Under another name, with the same command.
  writeFiles(dir, { 'p.ts': forcing(2).replace("name: 'force', async", "name: 'renamed', async") })
  russet.type('russet plugins reload')
  await russet.prints('The plugins are reloaded. Plugins: renamed')
  expect(await slot()).toBe(2)
  russet.type('stop')
  expect(await russet.exited).toBe(0)
  expect(russet.output().match(/(start|end) \d/g)).toEqual(['start 1', 'end 4', 'end 1', 'start 2', 'end 2'])
})

test('during reloads each packet meets the plugin exactly once', async () => {
  const { russet, slot } = await playing(forcing(1, 'await new Promise((done) => setTimeout(done, 10))'))
  for (let count = 0; count < 10; count++) russet.type('russet plugins reload')
  const slots = new Set()
  while ((russet.output().match(/are reloaded/g)?.length ?? 0) < 10) slots.add(await slot())
  expect([...slots]).toEqual([1])
})

test('watchPlugins follows the plugin through a mistake, and russet.yml too', async () => {
  const { russet, dir, slot } = await playing(forcing(1), { config: { watchPlugins: true } })
  writeFiles(dir, { 'p.ts': 'export default {' })
  await russet.prints('The reload failed')
  writeFiles(dir, { 'p.ts': forcing(2) })
  await russet.prints('start 2')
  expect(await slot()).toBe(2)
  writeFiles(dir, { 'russet.yml': readFileSync(joinPath(dir, 'russet.yml'), 'utf8').replace('"./p.ts"', '') })
  await russet.prints('Plugins: none')
  expect(await slot()).toBe(0)
})

test('a login that is being checked during a reload is checked again by the new plugins', async () => {
  const backend = await startServer(VERSION)
  const source = `export default { name: 'p', setup(host) {
    host.on('login', () => {
      if (globalThis.hasWaited) return
      globalThis.hasWaited = true
      host.log.info('waiting')
      return new Promise((done) => host.onDispose(done))
    }, { timeout: 25000 })
    host.on('login', ({ deny }) => deny('Closed'))
  } }`
  const { russet, port } = await runWithPlugins(['./p.ts'], {
    backend,
    run: runIn,
    files: { 'p.ts': source },
  })
  const kicked = kickMessage(startClient(port, VERSION))
  await russet.prints('waiting')
  russet.type('russet plugins reload')
  expect(await kicked).toBe('Closed')
})

test('stray errors are traced to their plugin, which is switched off while the player plays on', async () => {
  const strays = `host.on('join', () => {
    setInterval(() => {}, 1000)
    Promise.reject('anonymous')
    setTimeout(() => { throw new Error('thrown') })
    for (let count = 0; count < 19; count++) Promise.reject(new Error('rejected'))
  })`
  const { russet, slot } = await playing(forcing(1, strays), { run: runIn })
  await russet.prints("Nothing caught this error, which may be a plugin's: anonymous")
  await russet.prints(/The plugin force failed in .*: thrown \(.*p\.ts:13\)/)
  await russet.prints('The plugin force is switched off')
  expect(await slot()).toBe(0)
  russet.type('russet plugins')
  await russet.prints('Plugins: force (switched off)'.replace(/[()]/g, '.'))
  russet.type('russet plugins reload')
  await russet.prints('The plugins are reloaded')
  expect(await slot()).toBe(1)
  // In spite of the interval that the plugin has left running.
  russet.type('stop')
  expect(await russet.exited).toBe(0)
})
