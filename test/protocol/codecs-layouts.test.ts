// Literal bytes for what no capture and no other library covers: corrections, and the newest releases.
import { expect, test } from 'vitest'
import { isPacketName, loadCodecs } from '../../src/protocol/index.ts'
import { hex } from '../support/raw-peer.ts'

const UUID = '069a79f4-44e9-4726-a5be-fca90e38aaf5'
const UUID_BYTES = UUID.replaceAll('-', '')
const ONE = '3ff0000000000000'
const ONES = { x: 1, y: 1, z: 1 }
const TEXT = '08 0001 61'
const TAG = { type: 'string', value: 'a' }
const EMPTY = { type: 'compound', value: new Map() }

async function expectLayout(protocol, where, bytes, fields) {
  const codec = (await loadCodecs(protocol)).byName(...where.split(' '))
  const packet = Buffer.concat([Buffer.of(codec.id), hex(bytes)])
  const decoded = codec.decode(packet)
  expect(decoded).toMatchObject(fields)
  expect(codec.encode(decoded)).toEqual(packet)
}

test.each([
  [763, 'play clientbound world_border_lerp_size', `${ONE} ${ONE} 8080808020`, { speed: 2n ** 33n }],
  [
    763,
    'play clientbound entity_metadata',
    '01 09 17 01 0161 0000004000001001 ff',
    { metadata: [{ value: { dimensionName: 'a', location: ONES } }] },
  ],
  [
    766,
    'play clientbound entity_metadata',
    '01 09 17 00 08 1a 00 ff',
    { metadata: [{ value: 0 }, { value: 0 }] },
  ],
  [
    767,
    'play clientbound entity_metadata',
    '01 08 1a 00 02 03 0161 ff',
    { metadata: [{ value: { variantData: { width: 2, height: 3 } } }] },
  ],
  [
    768,
    'play clientbound explosion',
    `${ONE.repeat(3)} 01 ${ONE.repeat(3)} 00 01`,
    { playerKnockback: ONES },
  ],
  [
    769,
    'play clientbound player_info',
    `80 01 ${UUID_BYTES} 01`,
    { action: { update_hat: true }, data: [{ showHat: true }] },
  ],
  [
    775,
    'play clientbound move_minecart',
    `01 01 ${ONE.repeat(6)} 40 c0 3f800000`,
    { steps: [{ position: ONES, yaw: 64, pitch: -64, weight: 1 }] },
  ],
  [771, 'configuration serverbound custom_click_action', `0161 04 ${TEXT}`, { nbt: TAG }],
  [771, 'play serverbound custom_click_action', '0161 01 00', { nbt: undefined }],
  [
    776,
    'login clientbound success',
    `${'00'.repeat(16)} 0161 00 ${UUID_BYTES}`,
    { username: 'a', sessionId: UUID },
  ],
  [
    776,
    'play clientbound teams',
    `0161 02 ${TEXT.repeat(3)} 01 00 010c 01`,
    { nameTagVisibility: 'never', formatting: 12, flags: { friendly_fire: true } },
  ],
  [
    776,
    'play clientbound set_cursor_item',
    '01 05 01 00 4e 06 01 00 00',
    { contents: { components: [{ type: 'sulfur_cube_content', data: { itemId: 6 } }] } },
  ],
  [
    777,
    'play clientbound login',
    `00000001 00 00 14 0a 0a 000100 00 0161 ${'00'.repeat(8)} 01 00 0000 00 00 3f 01 00`,
    { worldState: { gamemode: 'creative' }, onlineMode: true, enforcesSecureChat: false },
  ],
  [
    777,
    'play clientbound declare_commands',
    '01 02 00 0161 3d 00',
    { nodes: [{ extraNodeData: { parser: 'minecraft:uuid' } }] },
  ],
])('protocol %i, %s', expectLayout)

test.each([
  [766, 'potion_contents', '01 05 00 00', { potionId: 5 }],
  [
    766,
    'food',
    '04 3f800000 00 3f800000 01 07 01 14 000101 00 3f800000',
    { effects: [{ effect: { id: 7 } }] },
  ],
  [767, 'food', '04 3f800000 00 3f800000 01 01 05 00 00 00', { usingConvertsTo: { itemId: 5 } }],
  [
    767,
    'written_book_content',
    `0161 00 0161 00 01 ${TEXT} 01 ${TEXT} 01`,
    { pages: [{ filteredContent: TAG }] },
  ],
  [
    767,
    'can_break',
    '01 00 01 01 0161 00 00 01 0132 00 01',
    { predicates: [{ properties: [{ value: { maxValue: '2' } }] }] },
  ],
  [
    770,
    'can_break',
    '01 000000 00 01 02 0a00',
    { predicates: [{ components: { partialMatchers: [{ id: 2, predicate: EMPTY }] } }] },
  ],
  [
    774,
    'can_break',
    '01 000000 00 01 01 02 0a00',
    { predicates: [{ components: { partialMatchers: [{ isPredicateType: true }] } }] },
  ],
  [773, 'bees', '01 0b 0a00 02 03', { bees: [{ type: 11, minTicksInHive: 3 }] }],
  [775, 'damage_resistant', '00 0161', { name: 'a' }],
  [775, 'jukebox_playable', '03', { songId: 2 }],
  [775, 'chicken/variant', '00', 0],
])('protocol %i, the item component %s', async (protocol, type, bytes, data) => {
  const setSlot = (await loadCodecs(protocol)).byName('play', 'clientbound', 'set_slot')
  const item = { itemCount: 1, itemId: 5, components: [], removeComponents: [{ type }] }
  const typeId = setSlot.encode({ windowId: 0, stateId: 0, slot: 0, item }).toString('hex').slice(-2)
  const fields = { item: { components: [{ type, data }] } }
  await expectLayout(
    protocol,
    'play clientbound set_slot',
    `00 00 0000 01 05 01 00 ${typeId} ${bytes}`,
    fields,
  )
})

test.each([
  ['configuration clientbound', { post_effects: 0x0a, transfer: 0x0c, code_of_conduct: 0x14 }],
  [
    'play clientbound',
    {
      keep_alive: 0x2d,
      login: 0x32,
      held_item_slot: 0x6b,
      system_chat: 0x7c,
      transfer: 0x84,
      show_dialog: 0x8f,
    },
  ],
  [
    'play serverbound',
    { keep_alive: 0x1c, punch: 0x2e, held_item_slot: 0x36, spectate: 0x40, custom_click_action: 0x44 },
  ],
])('the %s ids of 26.3', async (where, ids) => {
  const codecs = await loadCodecs(777)
  expect(Object.values(ids).map((id) => codecs.byId(...where.split(' '), id).name)).toEqual(Object.keys(ids))
})

test('a packet whose layout is not known, in whole or in part, has only a name and an id', async () => {
  const codecs = await loadCodecs(777)
  for (const name of ['swing_animation', 'rel_entity_move', 'set_slot', 'entity_metadata']) {
    const codec = codecs.byName('play', 'clientbound', name)
    expect(codec.hasLayout).toBe(false)
    expect(() => codec.decode(Buffer.of(codec.id))).toThrow(
      expect.objectContaining({ code: 'unknown-layout' }),
    )
  }
})

test('names are known without a version, and a version knows only its own', async () => {
  expect(
    ['chat', 'system_chat', 'punch', 'constructor'].map((name) => isPacketName('play', 'clientbound', name)),
  ).toEqual([true, true, false, false])
  expect((await loadCodecs(47)).byName('play', 'clientbound', 'system_chat')).toBeUndefined()
  expect(await loadCodecs(778)).toBeUndefined()
})
