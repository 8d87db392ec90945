import { expect, test } from 'vitest'
import { loginToPlay, packet, startRawServer, varInt } from '../../support/raw-peer.ts'
import { runIn, wrappedFolder } from '../../support/russet-run.ts'
import { eventually } from '../../support/wrapped.ts'

// 1.16.5, in bytes, since a library's client takes ten times as long to join.
const PROTOCOL = 754
const ARM_ANIMATION = packet(0x2c, varInt(0))

// Whatever the host still holds of a scope, a timer, a handler or a module keeps one of these objects alive.
const PLUGIN = `import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { definePlugin, defineScoped, defineSingleton, defineTransient } from 'russet/plugin'

const watched = (globalThis.watched ??= { plugin: [], scope: [], player: [] })
function watch(kind, scope) {
  const state = { scope }
  const touch = () => void state.scope
  watched[kind].push(new WeakRef(state))
  scope.setInterval(touch, 1e6)
  scope.setTimeout(touch, 1e6)
  scope.onDispose(touch)
  for (const options of [{}, { allPlayers: true }]) {
    scope.onServerbound('play', 'chat', touch, options)
    for (const event of ['leave', 'pluginMessage', 'consoleLine']) scope.on(event, touch, options)
  }
  scope.onPacket(touch)
  return state
}
const Single = defineSingleton('single', (scope) => watch('plugin', scope))
const Part = defineTransient('part', (scope) => watch('scope', scope))
const Session = defineScoped('session', (scope) => [scope.get(Part), scope.get(Single)])

export default definePlugin({ name: 'probe', setup(host) {
  watch('plugin', host)
  host.provide(Session)
  host.command({ name: 'probe', run() {} })
  host.on('join', ({ player }) => void watched.player.push(new WeakRef(player)))
  host.onServerbound('play', 'arm_animation', () => {
    setFlagsFromString('--expose-gc')
    runInNewContext('gc')()
    const count = (refs) => refs.filter((ref) => ref.deref()).length + ' of ' + refs.length
    host.log.info(JSON.stringify({
      ...Object.fromEntries(Object.entries(watched).map(([kind, refs]) => [kind, count(refs)])),
      timers: process.getActiveResourcesInfo().filter((it) => it === 'Timeout').length,
      listeners: process.eventNames().reduce((sum, name) => sum + process.listenerCount(name), 0),
    }))
  })
} })`

test('1,000 joins and leaves and 100 reloads leave no scope, timer or listener behind', async () => {
  const backend = await startRawServer()
  const config = {
    server: { command: undefined, address: `127.0.0.1:${backend.port}` },
    proxy: { mode: 'inspect', onlineMode: false },
    plugins: ['./probe.ts'],
  }
  const russet = runIn(wrappedFolder(config, { 'probe.ts': PLUGIN }))
  const port = Number((await russet.prints(/Listening on 127\.0\.0\.1:(\d+)\D/))[1])
  const statusProbe = await backend.accept()
  statusProbe.socket.destroy()
  const join = (name) => loginToPlay(port, backend, PROTOCOL, { name })
  const stays = await join('Stays')
  const alive = async () => {
    stays.client.send(ARM_ANIMATION)
    return JSON.parse((await russet.prints(/\[probe\] (.*)\n/))[1])
  }
  const before = await alive()
  expect(before).toMatchObject({ plugin: '2 of 2', scope: '1 of 1', player: '1 of 1' })

  for (let round = 0; round < 100; round++) {
    const visits = []
    for (let index = 0; index < 10; index++) visits.push(await join(`P${round}_${index}`))
    // Ended from either side, and racing with the reload.
    for (const { client } of visits.slice(5)) client.socket.destroy()
    russet.type('russet plugins reload')
    for (const { remote } of visits.slice(0, 5)) remote.socket.destroy()
    await russet.prints('The plugins are reloaded')
    for (const { client } of visits) client.socket.destroy()
  }
  // These leave with no reload to clear up after them.
  for (let index = 0; index < 10; index++) (await join(`Last${index}`)).client.socket.destroy()

  await eventually(async () => {
    const after = await alive()
    expect(after).toMatchObject({ plugin: '2 of 202', player: '1 of 1011', listeners: before.listeners })
    expect(after.scope).toMatch(/^1 of \d{4}$/)
    expect(after.timers).toBeLessThanOrEqual(before.timers)
  })
  expect(russet.output()).not.toContain('ERROR')
}, 120_000)
