import { describe, expect, test } from 'vitest'
import { eventually } from '../support/wrapped.ts'
import { commandsOn } from './command-rig.ts'

const VERSIONS = ['1.7', '1.12.2', '1.19', '1.19.2', '1.19.4', '26.1']
const echo = {
  name: 'echo',
  permission: false,
  args: { times: { type: 'integer', min: 1, max: 3 }, words: 'text' },
  run: ({ args, reply }) => reply(args.words.repeat(args.times)),
}
const showArgs = ({ args, reply }) => reply(JSON.stringify({ ...args, who: args.who?.name }))

test.for(VERSIONS)(
  "on %s a command is answered by the proxy, and the server's still reach it",
  async (version) => {
    const rig = await commandsOn(version)
    rig.register(echo)
    const steve = await rig.join('Steve')
    expect(await steve.ask('/echo 2 a  b')).toBe('a  ba  b')
    steve.client.chat('/echoes')
    await eventually(() => expect(steve.heardByServer).toEqual(['echoes']))
  },
)

test('arguments are read by type, and a mistake is named along with the usage', async () => {
  const rig = await commandsOn('1.16.5')
  const args = {
    who: 'player',
    size: { type: 'number', min: 0 },
    mode: ['fast', 'slow'],
    loud: { type: 'boolean', optional: true },
  }
  rig.register({ name: 'set', description: 'Sets it', permission: false, args, run: showArgs })
  rig.register(echo)
  const steve = await rig.join('Steve')
  expect(await steve.ask('/SET steve  .5 FAST')).toBe('{"who":"Steve","size":0.5,"mode":"fast"}')
  expect(await steve.ask('/set Steve 2 slow false ')).toBe(
    '{"who":"Steve","size":2,"mode":"slow","loud":false}',
  )

  const usage = 'Usage: /set <who> <size> <fast|slow> [loud] - Sets it'
  for (const [line, mistake] of [
    ['/set', 'who is missing.'],
    ['/set Alex 1 fast', 'who must be a player who is online, not "Alex".'],
    ['/set Steve -1 fast', 'size must be a number of 0 or more, not "-1".'],
    ['/set Steve 0x10 fast', 'size must be a number of 0 or more, not "0x10".'],
    ['/set Steve 1 quick', 'mode must be one of fast, slow, not "quick".'],
    ['/set Steve 1 fast yes', 'loud must be true or false, not "yes".'],
    ['/set Steve 1 fast true and more', '"and more" is more than this command takes.'],
  ]) {
    expect(await steve.ask(line, 2)).toBe(`${mistake}\n${usage}`)
  }
  expect(await steve.ask('/echo 1.5 a', 2)).toContain('times must be a whole number from 1 to 3, not "1.5".')
})

test('commands are for operators unless they say otherwise, and so is each subcommand', async () => {
  const rig = await commandsOn('1.16.5')
  const say = (name, permission) =>
    rig.register({ name, permission, run: ({ reply }) => reply(`ran ${name}`) })
  say('secret')
  say('home list', false)
  say('home wipe')
  const [op, steve] = [await rig.join('Op'), await rig.join('Steve')]

  expect(await op.ask('/secret')).toBe('ran secret')
  expect(await op.ask('/home wipe')).toBe('ran home wipe')
  expect(await op.ask('/home', 2)).toBe('Usage: /home list\nUsage: /home wipe')
  steve.client.chat('/secret')
  expect(await steve.ask('/home wipe')).toBe('You may not use /home wipe.')
  expect(await steve.ask('/home')).toBe('Usage: /home list')
  expect(await steve.ask('/home list')).toBe('ran home list')
  await eventually(() => expect(steve.heardByServer).toEqual(['secret']))
  expect(rig.permissionsAsked).toEqual(new Set(['command.secret', 'command.home.wipe']))
})

test('a command that fails is reported, one that hangs holds nothing up, and a flood is cut off', async () => {
  const rig = await commandsOn('1.16.5')
  let hanging = 0
  rig.register({ name: 'fail', run: () => Promise.reject(new Error('no luck')) })
  rig.register({ name: 'hang', run: () => new Promise(() => hanging++) })
  const op = await rig.join('Op')
  expect(await op.ask('/fail')).toBe("/fail failed. The server's log says why.")
  expect(rig.failures).toEqual(['/fail: no luck'])

  for (let count = 0; count < 200; count++) op.client.chat('/hang')
  op.client.chat('/list')
  await eventually(() => expect(op.heardByServer).toEqual(['list']))
  await eventually(() => expect(op.messages).toContain('Too many commands. Wait a few seconds.'))
  expect(hanging).toBeLessThan(100)
})

test('what a consumed command acknowledged still reaches the server, and a signed one is left alone', async () => {
  const rig = await commandsOn('1.19.4')
  rig.register(echo)
  const steve = await rig.join('Steve')
  const seen = []
  steve.remote.removeAllListeners('message_acknowledgement').removeAllListeners('chat_command')
  steve.remote.on('message_acknowledgement', ({ count }) => seen.push(count))
  steve.remote.on('chat_command', ({ command }) => seen.push(command))
  const fields = { timestamp: 1n, salt: 0n, messageCount: 3, acknowledged: Buffer.alloc(3) }
  steve.client.write('chat_command', { ...fields, command: 'echo 1 plain', argumentSignatures: [] })
  const argumentSignatures = [{ argumentName: 'words', signature: Buffer.alloc(256) }]
  steve.client.write('chat_command', { ...fields, command: 'echo 1 signed', argumentSignatures })
  await eventually(() => expect(seen).toEqual([3, 'echo 1 signed']))
  await eventually(() => expect(steve.messages).toEqual(['plain']))
})

test('a line with characters that the game forbids in chat is left to the server, which refuses it', async () => {
  const rig = await commandsOn('1.16.5')
  rig.register(echo)
  const steve = await rig.join('Steve')
  const lines = ['echo 1 §cred', 'echo 1 two\nlines', 'echo 1 \x7f']
  for (const line of lines) steve.client.write('chat', { message: `/${line}` })
  expect(await steve.ask('/echo 1 Grüße 🥔')).toBe('Grüße 🥔')
  await eventually(() => expect(steve.heardByServer).toEqual(lines))
})

describe('registering', () => {
  test.for([
    [{ name: '/home' }, /has no slash/],
    [{ name: 'Home' }, /lower-case/],
    [{ args: { a: 'string' } }, /the type of a must be/],
    [{ args: { a: [] } }, /the type of a must be/],
    [{ args: { a: 'text', b: 'word' } }, /b follows a/],
    [{ args: { a: { type: 'word', optional: true }, b: 'word' } }, /b must be optional/],
    [{ args: { a: { type: 'integer', min: 2, max: 1 } } }, /above its max/],
    [{ name: 'echo' }, /the plugin first already has the command \/echo/],
  ])('refuses %j', async ([command, message]) => {
    const rig = await commandsOn('1.16.5')
    rig.register(echo, rig.owner('first'))
    expect(() => rig.register({ name: 'home', run() {}, ...command })).toThrow(message)
  })

  test("a reloaded plugin's command takes over once it is active, and the last one leaves no subscription", async () => {
    const rig = await commandsOn('1.16.5')
    const [old, next] = [rig.owner('same'), Object.assign(rig.owner('same'), { isActive: false })]
    const removeOld = rig.register({ name: 'which', run: ({ reply }) => reply('old') }, old)
    const removeNext = rig.register({ name: 'which', run: ({ reply }) => reply('next') }, next)
    const op = await rig.join('Op')
    expect(await op.ask('/which')).toBe('old')
    ;[old.isActive, next.isActive] = [false, true]
    expect(await op.ask('/which')).toBe('next')
    removeOld()
    expect(rig.bus.everyone.subscriptions.size).toBeGreaterThan(0)
    removeNext()
    expect(rig.bus.everyone.subscriptions.size).toBe(0)
  })
})

describe('completion', () => {
  async function rigWithHomes(version) {
    const rig = await commandsOn(version)
    const place = { type: 'word', suggest: async (player) => [`${player.name}s-hut`, 'lake'] }
    rig.register({ name: 'home', permission: false, args: { place, who: 'player' }, run() {} })
    rig.register({ name: 'home list', permission: false, run() {} })
    rig.register({ name: 'home lock', run() {} })
    return rig
  }

  test.for(['1.7', '1.8.8', '1.12.2'])(
    "on %s names join the server's, and arguments are the proxy's",
    async (version) => {
      const steve = await (await rigWithHomes(version)).join('Steve')
      steve.remote.on('tab_complete', () => steve.remote.write('tab_complete', { matches: ['/help'] }))
      expect(await steve.complete('/h')).toEqual({ matches: ['/help', '/home'] })
      expect(await steve.complete('/time s')).toEqual({ matches: ['/help'] })
      expect(await steve.complete('/home l')).toEqual({ matches: ['list', 'lake'] })
      expect(await steve.complete('/home lake st')).toEqual({ matches: ['Steve'] })
      expect(await steve.complete('/home list ')).toEqual({ matches: [] })
    },
  )

  test('a flood of requests is left to the server, which has a guard against spam', async () => {
    const rig = await commandsOn('1.16.5')
    let [answered, passed] = [0, 0]
    const suggest = () => [`${++answered}`]
    rig.register({ name: 'home', permission: false, args: { place: { type: 'word', suggest } }, run() {} })
    const steve = await rig.join('Steve')
    steve.remote.on('tab_complete', () => passed++)
    for (let count = 0; count < 500; count++)
      steve.client.write('tab_complete', { text: '/home ', transactionId: count })
    await eventually(() => expect(answered + passed).toBe(500))
    expect(answered).toBeLessThanOrEqual(200)
  })

  test.for(['1.13.2', '26.1'])('on %s the answer says which part it replaces', async (version) => {
    const steve = await (await rigWithHomes(version)).join('Steve')
    expect(await steve.complete('/home st')).toEqual({
      transactionId: 7,
      start: 6,
      length: 2,
      matches: [{ match: 'Steves-hut' }],
    })
  })
})
