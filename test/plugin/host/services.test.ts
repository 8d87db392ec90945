import { defineScoped, defineSingleton, defineTransient } from 'russet/plugin'
import { expect, onTestFinished, test, vi } from 'vitest'
import { kitWith } from '../../support/plugin-kit.ts'

/** Each service notes when it is made and disposed. */
function noting(notes, define, name, use = () => {}) {
  return define(name, (scope) => {
    const label = scope.player ? `${name} of ${scope.player.name}` : name
    use(scope)
    notes.push(`+${label}`)
    scope.onDispose(async () => void notes.push(`-${label}`))
    return { label }
  })
}

test('services are lazy unless provided, and are disposed before what they use', async () => {
  const notes = []
  const Store = noting(notes, defineSingleton, 'store')
  const Wallet = noting(notes, defineScoped, 'wallet', (scope) => scope.get(Store))
  const Shop = noting(notes, defineScoped, 'shop', (scope) => scope.get(Wallet))
  const Lazy = noting(notes, defineScoped, 'lazy')
  const kit = await kitWith((host) => {
    host.provide(Shop)
    host.on('leave', ({ player }) => void notes.push(`${player.get(Wallet).label} at leave`))
  })
  const [ann, bob] = [await kit.join('Ann'), await kit.join('Bob')]
  expect(ann.player.get(Lazy)).toBe(ann.player.get(Lazy))
  expect(ann.player.get(Store)).toBe(bob.player.get(Store))
  expect(notes.splice(0).join()).toBe(
    '+store,+wallet of Ann,+shop of Ann,+wallet of Bob,+shop of Bob,+lazy of Ann',
  )
  await ann.leave()
  expect(notes.splice(0).join()).toBe('wallet of Ann at leave,-lazy of Ann,-shop of Ann,-wallet of Ann')
  await kit.close()
  expect(notes.join()).toBe('wallet of Bob at leave,-shop of Bob,-wallet of Bob,-store')
})

test('a transient service is new each time, and ends with the scope that asked', async () => {
  const notes = []
  const Ticket = noting(notes, defineTransient, 'ticket')
  const Pair = defineScoped('pair', (scope) => [scope.get(Ticket), scope.get(Ticket)])
  const ann = await (await kitWith(() => {})).join('Ann')
  expect(new Set([...ann.player.get(Pair), ann.player.get(Ticket)]).size).toBe(3)
  await ann.leave()
  expect(notes.filter((note) => note === '-ticket of Ann')).toHaveLength(3)
})

test("a player's scope hears only of that player and the server, unless it asks for all", async () => {
  const Heard = defineScoped('heard', (scope) => {
    const heard = []
    scope.on('join', ({ player }) => void heard.push(`own ${player.name}`))
    scope.on('join', ({ player }) => void heard.push(`all ${player.name}`), { allPlayers: true })
    scope.on('login', ({ name }) => void heard.push(`login ${name}`))
    scope.on('serverReady', () => void heard.push('ready'))
    return heard
  })
  const kit = await kitWith((host) => host.provide(Heard))
  const ann = await kit.join('Ann')
  await kit.join('Bob')
  await kit.emit('serverReady', {})
  expect(ann.player.get(Heard)).toEqual(['own Ann', 'all Ann', 'all Bob', 'ready'])
})

test('timers end with their scope, and whatever is started after its end ends at once', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'clearTimeout', 'clearInterval'] })
  onTestFinished(() => vi.useRealTimers())
  const [tick, disposed] = [vi.fn(), vi.fn()]
  const clock = (scope) => {
    scope.setInterval(tick, 1000)
    scope.setTimeout(tick, 5000)
    scope.onDispose(disposed)
  }
  const [Early, Late] = [defineScoped('early', clock), defineScoped('late', clock)]
  const ann = await (await kitWith((host) => host.provide(Early))).join('Ann')
  vi.advanceTimersByTime(2000)
  await ann.leave()
  ann.player.get(Late)
  expect([tick.mock.calls.length, disposed.mock.calls.length, vi.getTimerCount()]).toEqual([2, 2, 0])
})

test('a cycle, and a singleton that asks for a scoped service, name the chain', async () => {
  const Hen = defineScoped('hen', (scope) => scope.get(Egg))
  const Egg = defineScoped('egg', (scope) => scope.get(Hen))
  const Helper = defineTransient('helper', (scope) => scope.get(Hen))
  const Farm = defineSingleton('farm', (scope) => scope.get(Helper))
  const { player } = await (await kitWith(() => {})).join('Ann')
  expect(() => player.get(Hen)).toThrow('hen -> egg -> hen')
  await expect(kitWith((host) => host.provide(Farm))).rejects.toThrow(
    'farm (singleton) -> helper (transient) -> hen (scoped)',
  )
})

test('a service that fails at join is undone and logged, and a failing disposer stops no other', async () => {
  const undone = vi.fn()
  const Broken = defineScoped('broken', (scope) => {
    scope.onDispose(undone)
    scope.onDispose(() => Promise.reject(new Error('stuck')))
    throw new Error('no')
  })
  const kit = await kitWith((host) => host.provide(Broken))
  await kit.join('Ann')
  expect(undone).toHaveBeenCalledOnce()
  expect(kit.logs).toEqual([
    'error: The plugin mine failed in the service broken: no',
    'error: The plugin mine failed in disposal: stuck',
  ])
})

test('plugins are set up after those they depend on, and share their services', async () => {
  const Bank = defineSingleton('bank', (scope) => scope.log.info('open'))
  const shop = { name: 'shop', dependsOn: ['mine'], setup: (host) => host.get(Bank) ?? host.log.info('open') }
  const kit = await kitWith((host) => host.provide(Bank), shop)
  expect(kit.logs).toEqual(['info: [mine] open', 'info: [shop] open'])
})

test.for([
  [{ a: ['b'], b: ['a'] }, 'plugins depend on each other: a -> b -> a'],
  [{ a: ['absent'] }, 'the plugin a depends on absent'],
  [{ Mine: [] }, 'two plugins are called mine'],
])('refuses %j', async ([plugins, message]) => {
  const others = Object.entries(plugins).map(([name, dependsOn]) => ({ name, dependsOn, setup() {} }))
  await expect(kitWith(() => {}, ...others)).rejects.toThrow(message)
})
