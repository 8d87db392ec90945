import minecraftData from 'minecraft-data'
import minecraft from 'minecraft-protocol'
import nbt from 'prismarine-nbt'
import { describe, expect, test } from 'vitest'
import { sendMessage, showActionBar, showTitle } from '../../src/plugin/game/notices.ts'
import { sendPluginMessage } from '../../src/plugin/game/plugin-messages.ts'
import { transfer } from '../../src/plugin/game/transfer.ts'
import { loadCodecs } from '../../src/protocol/codecs.ts'
import { CODEC_LOADERS } from '../../src/protocol/generated/index.js'

const RED = { text: 'Hi', color: 'red' }
const NOBODY = '00000000-0000-0000-0000-000000000000'

/** Collects what is sent as bytes. */
async function playerOn(protocol, state = 'play') {
  const codecs = await loadCodecs(protocol)
  const sent = []
  const kicks = []
  const send = (direction) => (state, name, fields) =>
    sent.push({ state, direction, bytes: codecs.byName(state, direction, name).encode(fields) })
  return {
    protocol,
    state,
    sent,
    kicks,
    kick: (reason) => kicks.push(reason),
    sendToClient: send('clientbound'),
    sendToServer: send('serverbound'),
  }
}

/** What minecraft-protocol reads in the packets that `act` sends, with texts as plain data. */
async function parsed(version, act, state = 'play') {
  const player = await playerOn(minecraftData(version).version.version, state)
  act(player)
  return player.sent.map(({ state, direction, bytes }) => {
    const parser = minecraft.createDeserializer({ state, version, isServer: direction === 'serverbound' })
    const { data, metadata } = parser.parsePacketBuffer(bytes)
    expect(metadata.size).toBe(bytes.length)
    for (const key of ['message', 'content', 'text']) {
      const text = data.params[key]
      if (text) data.params[key] = typeof text === 'string' ? JSON.parse(text) : nbt.simplify(text)
    }
    return [data.name, data.params]
  })
}

describe('notices', () => {
  test.for([
    ['1.7', 'chat', { message: RED }],
    ['1.8.8', 'chat', { message: RED, position: 1 }],
    ['1.16.5', 'chat', { message: RED, position: 1, sender: NOBODY }],
    ['1.18.2', 'chat', { message: RED, position: 1, sender: NOBODY }],
    ['1.19', 'system_chat', { content: RED, type: 1 }],
    ['1.19.2', 'system_chat', { content: RED, isActionBar: false }],
    ['1.20.2', 'system_chat', { content: RED, isActionBar: false }],
    ['1.20.4', 'system_chat', { content: RED, isActionBar: false }],
    ['26.1', 'system_chat', { content: RED, isActionBar: false }],
  ])('a message on %s', async ([version, ...packet]) => {
    expect(await parsed(version, (player) => sendMessage(player, RED))).toEqual([packet])
  })

  test.for([
    ['1.7', 'chat', { message: RED }],
    ['1.10.2', 'chat', { message: { text: '§cHi' }, position: 2 }],
    ['1.11.2', 'title', { action: 2, text: RED }],
    ['1.16.5', 'title', { action: 2, text: RED }],
    ['1.17.1', 'action_bar', { text: RED }],
    ['1.20.4', 'action_bar', { text: RED }],
    ['26.1', 'action_bar', { text: RED }],
  ])('an action bar on %s', async ([version, ...packet]) => {
    expect(await parsed(version, (player) => showActionBar(player, RED))).toEqual([packet])
  })

  const subtitle = { text: 'there', color: 'blue' }
  const times = { fadeIn: 10, stay: 5, fadeOut: 20 }
  const inOnePacket = (action) => [
    ['title', { action, ...times }],
    ['title', { action: 1, text: subtitle }],
    ['title', { action: 0, text: RED }],
  ]
  const inThreePackets = [
    ['set_title_time', times],
    ['set_title_subtitle', { text: subtitle }],
    ['set_title_text', { text: RED }],
  ]
  test.for([
    ['1.7', [RED, subtitle].map((message) => ['chat', { message }])],
    ['1.10.2', inOnePacket(2)],
    ['1.11.2', inOnePacket(3)],
    ['1.16.5', inOnePacket(3)],
    ['1.17.1', inThreePackets],
    ['1.20.4', inThreePackets],
    ['26.1', inThreePackets],
  ])('a title on %s', async ([version, packets]) => {
    expect(await parsed(version, (player) => showTitle(player, RED, { subtitle, stay: 5 }))).toEqual(packets)
  })

  test('a title without a subtitle clears the last one', async () => {
    const packets = await parsed('1.17.1', (player) => showTitle(player, RED))
    expect(packets[1]).toEqual(['set_title_subtitle', { text: { text: '' } }])
  })

  test.for([
    [47, 40_000],
    [763, 300_000],
    [775, 70_000],
  ])(
    'protocol %i is not sent a text of %i characters, which would end the connection',
    async ([protocol, length]) => {
      const player = await playerOn(protocol)
      expect(() => sendMessage(player, 'x'.repeat(length))).toThrow(/32767|262144|65535|65,535/)
      expect(player.sent).toEqual([])
    },
  )
})

describe('transfer', () => {
  test.for(['play', 'configuration'])('sends the address in %s from 1.20.5 on', async (state) => {
    expect(await parsed('1.20.6', (player) => transfer(player, 'lobby.example'), state)).toEqual([
      ['transfer', { host: 'lobby.example', port: 25565 }],
    ])
  })

  test('disconnects an older client with the address', async () => {
    const player = await playerOn(765)
    transfer(player, 'lobby.example')
    transfer(player, '::1', 25570)
    expect(player.kicks).toEqual(['Please join lobby.example', 'Please join [::1]:25570'])
  })

  test.for([[''], ['lobby.example:25570'], ['lobby.example', 70_000]])('refuses %j', async (address) => {
    const player = await playerOn(775)
    expect(() => transfer(player, ...address)).toThrow(expect.objectContaining({ code: 'bad-address' }))
  })
})

describe('plugin messages', () => {
  const data = Buffer.from('abc')

  test.for([
    ['1.7', 'play', 'minecraft:brand', 'MC|Brand'],
    ['1.12.2', 'play', 'bungeecord:main', 'BungeeCord'],
    ['1.13.2', 'play', 'BungeeCord', 'bungeecord:main'],
    ['26.1', 'configuration', 'my:channel', 'my:channel'],
  ])('on %s in %s, %s travels as %s', async ([version, state, given, channel]) => {
    for (const direction of ['clientbound', 'serverbound']) {
      const packets = await parsed(
        version,
        (player) => sendPluginMessage(player, direction, given, data),
        state,
      )
      expect(packets).toEqual([['custom_payload', { channel, data }]])
    }
  })

  test.for([
    [340, 'clientbound', 'a-name-of:21-letters.', 1, 'bad-channel'],
    [393, 'clientbound', 'My Channel', 1, 'bad-channel'],
    [775, 'serverbound', 'a:b', 32_768, 'message-too-long'],
    [775, 'clientbound', 'a:b', 2 ** 20 + 1, 'message-too-long'],
    [5, 'clientbound', 'a:b', 32_768, 'message-too-long'],
  ])('protocol %i refuses a %s one on %s of %i bytes', async ([protocol, direction, channel, size, code]) => {
    const player = await playerOn(protocol)
    expect(() => sendPluginMessage(player, direction, channel, Buffer.alloc(size))).toThrow(
      expect.objectContaining({ code }),
    )
  })
})

test('every helper finds its packets in every version', async () => {
  for (const protocol of CODEC_LOADERS.keys()) {
    const player = await playerOn(protocol)
    sendMessage(player, RED)
    showActionBar(player, RED)
    showTitle(player, RED)
    sendPluginMessage(player, 'serverbound', 'minecraft:brand', Buffer.alloc(1))
    transfer(player, 'lobby.example')
    expect(player.sent.length + player.kicks.length, `protocol ${protocol}`).toBe(protocol === 5 ? 5 : 7)
  }
})
