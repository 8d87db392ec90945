import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { loadCodecs } from '../../src/protocol/index.ts'
import { hex } from '../support/raw-peer.ts'

const play = async (protocol, direction, name) => (await loadCodecs(protocol)).byName('play', direction, name)
const packetOf = (codec, ...parts) =>
  Buffer.concat([Buffer.of(codec.id), ...parts.map((part) => (typeof part === 'string' ? hex(part) : part))])

describe('editing', () => {
  test('a count follows the list that it counts', async () => {
    const codec = await play(767, 'clientbound', 'set_slot')
    const fields = codec.decode(packetOf(codec, '00 00 0000 01 05 00 00'))
    fields.item.components.push({ type: 'damage', data: 9 })
    expect(codec.encode(fields)).toEqual(packetOf(codec, '00 00 0000 01 05 01 00 03 09'))
  })

  test('a flag can be cleared, and bits without a name stay', async () => {
    const codec = await play(770, 'serverbound', 'flying')
    const fields = codec.decode(packetOf(codec, '83'))
    fields.flags.onGround = false
    expect(codec.encode(fields)).toEqual(packetOf(codec, '82'))
  })

  test('neither decoding nor an edit touches the packet', async () => {
    const payload = await play(763, 'serverbound', 'custom_payload')
    const packet = packetOf(payload, '0161 aabb')
    payload.decode(packet).data.fill(0)
    expect(packet).toEqual(packetOf(payload, '0161 aabb'))
  })

  test("1.7's compressed NBT keeps its bytes until it is changed", async () => {
    const codec = await play(5, 'serverbound', 'set_creative_slot')
    const gzipped = gzipSync(hex('0a 0003 746167 01 0001 61 07 00'), { level: 0 })
    const packet = packetOf(codec, '0000 0001 01 0000', Buffer.of(0, gzipped.length), gzipped)
    const fields = codec.decode(packet)
    expect(codec.encode(fields)).toEqual(packet)
    fields.item.nbtData.value.set('a', { type: 'byte', value: 8 })
    expect(codec.decode(codec.encode(fields)).item.nbtData).toEqual({
      type: 'compound',
      name: 'tag',
      value: new Map([['a', { type: 'byte', value: 8 }]]),
    })
  })

  test('a velocity that was rounded to a smaller scale keeps its bytes', async () => {
    const codec = await play(773, 'clientbound', 'entity_velocity')
    const packet = codec.encode({ entityId: 1, velocity: { x: 2.00001, y: 0, z: 0 } })
    expect(codec.decode(packet).velocity.x).toBeLessThanOrEqual(2)
    expect(codec.encode(codec.decode(packet))).toEqual(packet)
  })

  test.each([
    ['held_item_slot', {}, 'field slotId: expected a whole number, not undefined'],
    ['held_item_slot', { slotId: 40_000 }, /field slotId: .*out of range/],
    ['keep_alive', { keepAliveId: 1 }, 'field keepAliveId: expected a 64-bit bigint, not 1'],
    ['spectate', { target: 'Steve' }, "field target: expected a UUID, not 'Steve'"],
    ['chat_command', { command: 'a'.repeat(40_000) }, 'field command: 40000 characters'],
    [
      'query_block_nbt',
      { transactionId: 1, location: { x: 0, y: 5000, z: 0 } },
      'field location: expected a number from -2048 to 2047',
    ],
    ['change_gamemode', { mode: 'godlike' }, "field mode: expected a name such as 'survival'"],
  ])('a wrong %s is refused: %#', async (name, fields, message) => {
    const codec = await play(775, 'serverbound', name)
    expect(() => codec.encode(fields)).toThrow(message)
    expect(() => codec.encode(fields)).toThrow(`protocol 775, serverbound play packet ${name}, field`)
  })
})

describe('limits', () => {
  const bomb = gzipSync(Buffer.alloc(3 * 2 ** 20))
  const bombLength = Buffer.of(bomb.length >> 8, bomb.length & 0xff)

  test.each([
    ['truncated', 767, 'position', ['0000']],
    ['trailing-bytes', 767, 'held_item_slot', ['0001 00']],
    ['bad-varint', 767, 'teleport_confirm', ['ffffffffff01']],
    ['bad-length', 767, 'edit_book', ['00 ffffffff07']],
    ['bad-length', 767, 'edit_book', ['00 ffffffff0f']],
    ['bad-length', 767, 'chat_command', ['808002', Buffer.alloc(32_768, 'a')]],
    ['too-many-values', 767, 'edit_book', ['00 808040', Buffer.alloc(2 ** 20 + 1)]],
    [
      'too-many-values',
      763,
      'set_creative_slot',
      ['0000 01 01 01 09 0000 0a 00100000', Buffer.alloc(2 ** 20)],
    ],
    ['bad-nbt', 763, 'set_creative_slot', ['0000 01 01 01', '0a0000'.repeat(600)]],
    ['too-deep', 767, 'set_creative_slot', ['0000', '01 01 01 00 1e 01'.repeat(5000)]],
    ['bad-compression', 5, 'set_creative_slot', ['0000 0001 01 0000', bombLength, bomb]],
  ])('%s in protocol %i, %s', async (code, protocol, name, parts) => {
    const codec = await play(protocol, 'serverbound', name)
    const place = expect.stringMatching(`^protocol ${protocol}, serverbound play packet ${name}, byte \\d+$`)
    expect(() => codec.decode(packetOf(codec, ...parts))).toThrow(expect.objectContaining({ code, place }))
  })

  test("a codec refuses another packet's bytes", async () => {
    const codec = await play(767, 'serverbound', 'held_item_slot')
    expect(() => codec.decode(hex('00 0001'))).toThrow(expect.objectContaining({ code: 'unexpected-packet' }))
  })
})
