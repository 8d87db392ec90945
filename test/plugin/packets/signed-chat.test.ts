import { describe, expect, test } from 'vitest'
import { startIntercepting } from '../../support/intercepting.ts'

const SIGNATURE = Buffer.alloc(256, 1)
const UUID = '069a79f4-44e9-4726-a5be-fca90e38aaf5'
const SEEN = [{ messageSender: UUID, messageSignature: SIGNATURE }]
const KNOWN = { isAuthenticated: true, isKnownByAccount: true }
const CHAINED = ['1.19.2', '1.19.3', '1.20.4', '1.21.1', '1.21.5', '26.1']

/** With the fields of all versions, of which each takes its own. */
function typed(version, name, { isSigned = false, count = 0 } = {}) {
  const none = ['1.19', '1.19.2'].includes(version) ? Buffer.alloc(0) : undefined
  const lastSeen = {
    offset: count,
    messageCount: count,
    acknowledged: Buffer.alloc(3),
    previousMessages: count ? SEEN : [],
    checksum: 1,
  }
  const signatures = {
    signature: isSigned ? SIGNATURE : none,
    argumentSignatures: isSigned ? [{ argumentName: 'message', signature: SIGNATURE }] : [],
  }
  return [
    name,
    {
      message: 'hi',
      command: 'hi',
      timestamp: 1n,
      salt: 2n,
      signedPreview: false,
      ...lastSeen,
      ...signatures,
    },
  ]
}

function shown(version, isSigned) {
  const isNbt = !version.startsWith('1.19')
  const sender = { senderUuid: UUID, networkName: isNbt ? { type: 'string', value: 'Alex' } : '"Alex"' }
  const type = ['1.21.1', '1.21.5', '26.1'].includes(version) ? { chatType: 1 } : 1
  const { signature } = typed(version, '', { isSigned })[1]
  const message = { plainMessage: 'hi', timestamp: 1n, salt: 2n, previousMessages: [], filterType: 0 }
  return ['player_chat', { globalIndex: 0, index: 0, type, signature, ...sender, ...message }]
}

const drop = (packet) => packet.drop()
const rewrite = ({ fields }) => Object.assign(fields, { message: 'ho', command: 'ho', plainMessage: 'ho' })

/** What arrives of one packet under a handler, and why the handler failed if it did. */
async function outcome(version, sent, handler, account = KNOWN) {
  const { plugin, join, failures } = await startIntercepting(version, { account })
  const { client, server } = await join()
  const [from, to] = sent[0] === 'player_chat' ? [server, client] : [client, server]
  plugin.onPacket((packet) => (packet.name === sent[0] ? handler(packet) : undefined))
  from.write(sent, ['close_window', { windowId: 0 }])
  const arrived = []
  while (arrived.at(-1)?.[0] !== 'close_window') arrived.push(...(await to.read(1)))
  return { arrived: arrived.slice(0, -1), failure: failures[0] }
}

async function expectRefused(version, sent, handler, why) {
  const { arrived, failure } = await outcome(version, sent, handler)
  expect(failure).toMatch(why)
  expect(arrived).toEqual((await outcome(version, sent, () => {})).arrived)
}

test('on 1.19, signed chat can be dropped but not edited', async () => {
  const signed = typed('1.19', 'chat_message', { isSigned: true })
  expect(await outcome('1.19', signed, drop)).toEqual({ arrived: [] })
  await expectRefused('1.19', signed, rewrite, 'cannot be edited: it is signed')
})

describe.each(CHAINED)('on %s', (version) => {
  const command = CHAINED.indexOf(version) < 3 ? 'chat_command' : 'chat_command_signed'
  const acknowledgement = [
    'message_acknowledgement',
    version === '1.19.2' ? { previousMessages: SEEN } : { count: 3 },
  ]

  test.each(['chat_message', command])('a signed %s can be neither dropped nor edited', async (name) => {
    for (const handler of [drop, rewrite])
      await expectRefused(version, typed(version, name, { isSigned: true }), handler, 'chain of signed chat')
  })

  test.each(['chat_message', command])(
    'an unsigned %s can, and what it acknowledged still arrives',
    async (name) => {
      const sent = typed(version, name, { count: 3 })
      expect(await outcome(version, sent, drop)).toEqual({ arrived: [acknowledgement] })
      expect(await outcome(version, typed(version, name), drop)).toEqual({ arrived: [] })
      const replace = (packet) => packet.replace('held_item_slot', { slotId: 1 })
      expect((await outcome(version, sent, replace)).arrived).toEqual([
        acknowledgement,
        ['held_item_slot', { slotId: 1 }],
      ])
      const [[, edited]] = (await outcome(version, sent, rewrite)).arrived
      expect(edited.message ?? edited.command).toBe('ho')
      const forget = ({ fields }) =>
        Object.assign(fields, { offset: 0, messageCount: 0, previousMessages: [] })
      await expectRefused(version, sent, forget, 'only the client can')
    },
  )

  test('signatures do not bind where the server was never given the key', async () => {
    const sent = typed(version, 'chat_message', { isSigned: true })
    expect(await outcome(version, sent, drop, { isAuthenticated: true })).toEqual({ arrived: [] })
  })

  test('an acknowledgement cannot be dropped', async () => {
    await expectRefused(version, acknowledgement, drop, 'signed chat depends on it')
  })

  test("another player's signed message can only be decorated", async () => {
    for (const handler of [drop, rewrite])
      await expectRefused(version, shown(version, true), handler, 'it is signed')
    const decorate = ({ fields }) => Object.assign(fields, { unsignedChatContent: fields.networkName })
    const [[, fields]] = (await outcome(version, shown(version, true), decorate)).arrived
    expect(fields.unsignedChatContent).toEqual(fields.networkName)
  })

  test('an unsigned one can be edited, and dropped unless the client counts them', async () => {
    const sent = shown(version, false)
    expect((await outcome(version, sent, rewrite)).arrived[0][1].plainMessage).toBe('ho')
    if (CHAINED.indexOf(version) < 4) expect(await outcome(version, sent, drop)).toEqual({ arrived: [] })
    else await expectRefused(version, sent, drop, 'the client counts')
  })
})

test('from 1.20.5 a plugin can run a command as the player, and chat only as an offline one', async () => {
  const chat = typed('1.21.1', 'chat_message')
  const known = await (await startIntercepting('1.21.1', { account: KNOWN })).join()
  expect(() => known.player.sendToServer('play', ...chat)).toThrow('only the client can sign')
  known.player.sendToServer('play', 'chat_command', { command: 'spawn' })
  expect(await known.server.read(1)).toEqual([['chat_command', { command: 'spawn' }]])
  const offline = await (await startIntercepting('1.21.1')).join()
  offline.player.sendToServer('play', ...chat)
  expect(await offline.server.names(1)).toEqual(['chat_message'])
})
