import { expect, test } from 'vitest'
import { writeDisconnect } from '../../src/protocol/disconnect.ts'
import { withoutForwardingData } from '../../src/protocol/handshake.ts'
import { isValidName, writeEncryptionRequest, writeLoginStart } from '../../src/protocol/login.ts'
import { loadPacketTable } from '../../src/protocol/packet-table.ts'
import { hex } from '../support/raw-peer.ts'

const RELEASES = `5 47 107 108 109 110 210 315 316 335 338 340 393 401 404 477 480 485 490 498 573 575 578 735 736 751
  753 754 755 756 757 758 759 760 761 762 763 764 765 766 767 768 769 770 771 772 773 774 775 776 777`
const UUID = '069a79f4-44e9-4726-a5be-fca90e38aaf5'
const UUID_BYTES = UUID.replaceAll('-', '')

/** The handlers take a missing name for a packet that the version lacks, so a renamed one must fail here. */
const NEEDED = [
  [5, 'login clientbound', 'disconnect encryption_begin success'],
  [5, 'login serverbound', 'login_start encryption_begin'],
  [5, 'play clientbound', 'kick_disconnect'],
  [47, 'login clientbound', 'compress'],
  [393, 'login clientbound', 'login_plugin_request'],
  [393, 'login serverbound', 'login_plugin_response'],
  [761, 'play serverbound', 'chat_session_update'],
  [762, 'play clientbound', 'bundle_delimiter'],
  [764, 'login serverbound', 'login_acknowledged'],
  [764, 'configuration clientbound', 'disconnect finish_configuration'],
  [764, 'configuration serverbound', 'finish_configuration'],
  [764, 'play clientbound', 'start_configuration'],
  [764, 'play serverbound', 'configuration_acknowledged'],
  [766, 'login clientbound', 'cookie_request'],
  [766, 'login serverbound', 'cookie_response'],
]

test('every release from 1.7.6 to 26.3 has the packets that the proxy acts on', async () => {
  for (const protocol of RELEASES.split(/\s+/).map(Number)) {
    const table = await loadPacketTable(protocol)
    for (const [, where, names] of NEEDED.filter(([since]) => protocol >= since)) {
      const known = Object.keys(table.ids(...where.split(' ')))
      expect(known, `${protocol} ${where}`).toEqual(expect.arrayContaining(names.split(' ')))
    }
  }
})

test.each([
  [764, 0x1b, 0x65, 0x0b],
  [767, 0x1d, 0x69, 0x0c],
  [770, 0x1c, 0x6f, 0x0e],
  [775, 0x20, 0x76, 0x10],
  [776, 0x20, 0x76, 0x10],
  [777, 0x20, 0x78, 0x10],
])('play ids of protocol %i', async (protocol, kick, start, acknowledge) => {
  const table = await loadPacketTable(protocol)
  expect(table.ids('play', 'clientbound')).toMatchObject({
    kick_disconnect: kick,
    start_configuration: start,
  })
  expect(table.ids('play', 'serverbound').configuration_acknowledged).toBe(acknowledge)
  expect(await loadPacketTable(protocol)).toBe(table)
})

test.each([-1, 4, 76, 709, 9999, 0x4000000f])('protocol %i has no table', async (protocol) => {
  expect(await loadPacketTable(protocol)).toBeUndefined()
})

test.each([
  [758, '00 02416c'],
  [759, '00 02416c 00'],
  [760, `00 02416c 00 01 ${UUID_BYTES}`],
  [761, `00 02416c 01 ${UUID_BYTES}`],
  [763, `00 02416c 01 ${UUID_BYTES}`],
  [764, `00 02416c ${UUID_BYTES}`],
])('Login Start in protocol %i', async (protocol, bytes) => {
  expect(writeLoginStart(await loadPacketTable(protocol), 'Al', UUID)).toEqual(hex(bytes))
})

test.each([
  [5, '01 00 0002aabb 0001cc'],
  [47, '01 00 02aabb 01cc'],
  [765, '01 00 02aabb 01cc'],
  [766, '01 00 02aabb 01cc 01'],
])('Encryption Request in protocol %i', async (protocol, bytes) => {
  expect(writeEncryptionRequest(await loadPacketTable(protocol), hex('aabb'), hex('cc'))).toEqual(hex(bytes))
})

test.each([
  [47, 'play', '40 0f 7b2274657874223a22 f09fa594 227d'],
  [764, 'configuration', '01 0f 7b2274657874223a22 f09fa594 227d'],
  [765, 'play', '1b 08 0006 eda0be edb594'],
  [766, 'configuration', '02 08 0006 eda0be edb594'],
])('Disconnect in protocol %i during %s', async (protocol, state, bytes) => {
  expect(writeDisconnect(await loadPacketTable(protocol), state, '🥔')).toEqual(hex(bytes))
})

test('names that offline servers admit are valid, unless they could split, hide or select', () => {
  const valid = ['a', 'Steve_1234567890', '.BedrockUser', 'Игрок', '玩家', 'a&b=c', '@alex']
  const selectors = ['@a', '@r', '@e[type=cow]']
  const invalid = ['', 'Steve_12345678901', 'a b', 'a\nstop', 'a\0', '\x1b[2J', '§cRed', 'a\u202e', 'a\u2028']
  expect([...valid, ...invalid, ...selectors].filter(isValidName)).toEqual(valid)
})

test.each([
  ['example.org', 'example.org'],
  ['example.org\0FML\0', 'example.org\0FML\0'],
  ['example.org\0FML3\0', 'example.org\0FML3\0'],
  ['example.org\0FORGE', 'example.org\0FORGE'],
  [`example.org\0::1\0${UUID_BYTES}\0[]`, 'example.org'],
  [`example.org\0::1\0${UUID_BYTES}\0FML2\0`, 'example.org\0FML2\0'],
])('the host %j without forwarding data', (host, kept) => {
  expect(withoutForwardingData(host)).toBe(kept)
})
