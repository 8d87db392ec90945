import { defineSingleton } from 'russet/plugin'
import { expect, onTestFinished, test, vi } from 'vitest'
import { PluginHost } from '../../../src/plugin/host/plugin-host.ts'
import { kitWith } from '../../support/plugin-kit.ts'

const never = () => new Promise(() => {})
const fail = () => {
  throw new Error('oops')
}

async function failOften(kit) {
  for (let count = 0; count < 20; count++) await kit.emit('consoleLine', { line: '' })
}

test('handlers run in their order, each after the last has finished, and a monitor changes nothing', async () => {
  const add = (word) => async (event) => {
    await new Promise(setImmediate)
    event.status.description += word
  }
  const kit = await kitWith((host) => {
    host.on('status', add(' monitor'), { order: 'monitor' })
    host.on('status', add(' last'), { order: 'last' })
    host.on('status', add(' normal'))
    host.on('status', add(' first'), { order: 'first' })
    host.on('status', add(' gone'))()
    host.on('login', ({ deny }) => deny('no'), { order: 'monitor' })
  })
  expect((await kit.status()).description).toBe('A Minecraft Server first normal last')
  await kit.join('Ann')
  expect(kit.logs).toEqual([expect.stringContaining('a monitor cannot change anything')])
})

test.for([
  ['preLogin', ({ deny }) => deny({ text: 'Closed' }), 'Closed'],
  ['login', ({ deny }) => deny(''), 'You may not join'],
  ['preLogin', fail, 'could not be checked'],
  ['login', async () => fail(), 'could not be checked'],
  ['login', never, 'could not be checked'],
])('%s denies: case %#', async ([event, handler, message]) => {
  const kit = await kitWith((host) => host.on(event, handler, { timeout: 5 }))
  await expect(kit.join('Ann')).rejects.toThrow(message)
})

test('a visitor who makes a guard fail does not get it switched off', async () => {
  const kit = await kitWith((host) => host.on('login', ({ name }) => name === 'Odd' && fail()))
  for (let count = 0; count < 25; count++) await expect(kit.join('Odd')).rejects.toThrow()
  expect((await kit.join('Ann')).player.isOnline).toBe(true)
})

test('nor can they fill the log, which says once a minute that it leaves failures out', async () => {
  vi.useFakeTimers({ toFake: ['performance'] })
  onTestFinished(() => vi.useRealTimers())
  const kit = await kitWith((host) => host.on('status', fail))
  for (let count = 0; count < 500; count++) await kit.status()
  expect(kit.logs).toHaveLength(51)
  expect(kit.logs.at(-1)).toMatch('mine keeps failing')
  vi.advanceTimersByTime(60_000)
  await kit.status()
  expect(kit.logs.at(-1)).toMatch('oops')
})

test('a login waits for the first plugins to load, since the port opens before they do', async () => {
  const host = new PluginHost({ log: console, isOperator: () => false })
  onTestFinished(() => host.close())
  const answers = [host.hooks.preLogin({ name: 'Ann' }), host.hooks.login({ name: 'Ann' })]
  await new Promise(setImmediate)
  const setup = ({ on }) =>
    ['preLogin', 'login'].forEach((name) => void on(name, ({ deny }) => deny('Closed')))
  await host.load([{ definition: { name: 'guard', setup }, files: [], services: new Set() }])
  expect(await Promise.all(answers)).toEqual(['Closed', 'Closed'])
})

test('a plugin message goes on as the handler that failed had found it', async () => {
  const kit = await kitWith((host) => {
    host.on('pluginMessage', (message) => {
      message.data = Buffer.from('edited')
    })
    host.on('pluginMessage', async (message) => {
      message.data.fill('x')
      message.drop()
      fail()
    })
  })
  const ann = await kit.join('Ann')
  const sent = { channel: 'a:b', data: Buffer.from('plain') }
  expect(await ann.serverbound('play', 'custom_payload', sent)).toMatchObject([
    { fields: { data: Buffer.from('edited') } },
  ])
})

test('a plugin that keeps failing is switched off with its dependents, and what they guarded stays shut', async () => {
  const Bank = defineSingleton('bank', (scope) => scope.onDispose(() => scope.log.info('closed')))
  const guard = (host) => {
    host.on('login', () => {})
    host.on('beforePeel', () => {})
  }
  const heard = vi.fn()
  const kit = await kitWith(
    (host) => {
      host.provide(Bank)
      host.on('consoleLine', fail)
    },
    { name: 'guard', dependsOn: ['mine'], setup: guard },
    { name: 'bystander', setup: (host) => host.on('consoleLine', heard) },
  )
  const ann = await kit.join('Ann')
  await failOften(kit)
  await failOften(kit)
  await vi.waitFor(() => expect(() => ann.player.get(Bank)).toThrow('mine, which is switched off'))
  expect(kit.logs.slice(19)).toEqual([
    'error: The plugin mine failed in the event consoleLine: oops',
    expect.stringMatching(/mine is switched off .* failed 20 times within a minute$/),
    expect.stringMatching(/guard is switched off .* depends on mine.*nobody can log in.*nothing is peeled/),
    'info: [mine] closed',
  ])
  expect(heard).toHaveBeenCalledTimes(40)
  await expect(kit.join('Bob')).rejects.toThrow('could not be checked')
  expect((await kit.beforePeel()).skipReason).toContain('the plugin guard')
})

test('losing a plugin that only looks on shuts nothing', async () => {
  const kit = await kitWith((host) => {
    host.on('login', () => {}, { order: 'monitor' })
    host.on('beforePeel', () => {}, { order: 'monitor' })
    host.onStart(fail)
  })
  expect(kit.logs.at(-1)).toMatch(/switched off .* could not start$/)
  await kit.join('Ann')
  expect(await kit.beforePeel()).toEqual({ areas: [] })
})

test.for([
  ['beforePeel', ({ skip }) => skip('not today'), 'called it off: not today'],
  ['beforePeel', fail, 'mine could not say which chunks'],
  ['beforePeel', never, 'mine could not say which chunks'],
  ['beforePeel', ({ protect }) => protect('overworld', { x: 1, z: 1 }), 'mine could not say which chunks'],
  ['serverStopped', never, 'mine has not done its work in serverStopped'],
])('%s calls the peel off: case %#', async ([event, handler, reason]) => {
  const kit = await kitWith((host) => host.on(event, handler, { timeout: 5 }))
  await kit.emit('serverStopped', { reason: 'restart' })
  expect((await kit.beforePeel()).skipReason).toContain(reason)
})

test('an area may have its corners either way round, and cannot come late', async () => {
  let late
  const kit = await kitWith((host) =>
    host.on('beforePeel', ({ protect }) => {
      late = () => protect('the_end', { minX: 4, maxX: -1.5, minZ: 0, maxZ: Infinity })
      late()
    }),
  )
  expect(await kit.beforePeel()).toEqual({
    areas: [{ dimension: 'the_end', area: { minX: -2, maxX: 4, minZ: 0, maxZ: Infinity } }],
  })
  expect(late).toThrow('the peel has begun')
})

test('operators have permissions unless a handler says otherwise, or cannot say', async () => {
  const kit = await kitWith((host) =>
    host.on('permission', (event) => {
      if (event.permission === 'flipped') event.isGranted = !event.isGranted
      if (event.permission === 'broken') fail()
      return event.permission === 'async' ? Promise.resolve() : undefined
    }),
  )
  const held = ({ player }) =>
    ['plain', 'flipped', 'broken', 'async'].filter((it) => player.hasPermission(it))
  expect(held(await kit.join('Op', { isOperator: true }))).toEqual(['plain'])
  expect(held(await kit.join('Ann'))).toEqual(['flipped'])
})

test('plugin messages can be changed, and a change of state is told', async () => {
  const kit = await kitWith((host) => {
    host.on('stateChange', ({ state }) => host.log.info(state))
    host.on('pluginMessage', (event) => void Object.assign(event, { data: Buffer.from(event.channel) }))
  })
  const ann = await kit.join('Ann')
  const [{ fields }] = await ann.clientbound('configuration', 'custom_payload', {
    channel: 'a:b',
    data: Buffer.of(),
  })
  expect([String(fields.data), ...kit.logs]).toEqual(['a:b', 'info: [mine] configuration'])
})

test.for([5, 47, 340, 759, 760, 761, 765, 766, 775])(
  'the kit plays a client of protocol %i',
  async (protocol) => {
    const kit = await kitWith((host) =>
      host.command({
        name: 'bye',
        run({ player, reply }) {
          reply({ text: 'Bye', color: 'red' })
          player.kick('Gone')
        },
      }),
    )
    const op = await kit.join('Op', { protocol, isOperator: true })
    await op.command('bye')
    expect([op.messages, op.kickReason, op.player.isOnline]).toEqual([['Bye'], 'Gone', false])
  },
)

test('a server command is one line', async () => {
  const kit = await kitWith((host) => host.runServerCommand('say hi\r\nop Mallory\u0085stop\u2028\u001b[A'))
  expect(kit.serverCommands).toEqual(['say hi op Mallory stop [A'])
})

test.for([
  [(host) => host.on('joined', () => {}), 'there is no event "joined"'],
  [(host) => host.on('join', () => {}, { order: 'early' }), 'there is no order "early"'],
  [(host) => host.on('login'), 'the handler must be a function'],
  [(host) => host.setInterval(() => {}, 2 ** 31), 'at most 24 days'],
  [(host) => host.get(undefined), 'expected a service'],
])('misuse fails the setup: case %#', async ([setup, message]) => {
  await expect(kitWith(setup)).rejects.toThrow(message)
})
